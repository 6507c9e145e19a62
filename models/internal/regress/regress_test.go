package regress

import (
	"math"
	"testing"
)

func TestCollinearColumnsAddNothing(t *testing.T) {
	// Sxy = 4, Sxx = Syy = 5.
	y, x := []float64{1, 3, 2, 4}, []float64{1e-9, 2e-9, 3e-9, 4e-9}
	fit := Project(y, []float64{7, 7, 7, 7}, x, []float64{3, 5, 7, 9}, make([]float64, 4))
	if fit.Rank != 2 || math.Abs(fit.RSquared()-0.64) > 1e-14 || math.Abs(fit.Residual-1.8) > 1e-14 {
		t.Errorf("got %+v with R² %v", fit, fit.RSquared())
	}
}
