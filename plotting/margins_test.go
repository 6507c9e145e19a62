package plotting

import (
	"math"
	"strings"
	"testing"

	"github.com/tailbook/tailbook/models/caviar"
	"github.com/tailbook/tailbook/models/margins"
	"github.com/tailbook/tailbook/models/series"
)

func TestVolatilityDrawsEachFit(t *testing.T) {
	dates, err := series.Weekdays("2020-01-01", 4)
	if err != nil {
		t.Fatal(err)
	}
	returns := &series.Series{Name: "r", Dates: dates, Values: []float64{1, -2, 0.5, 1}}
	g, err := margins.Evaluate(returns.Values, margins.Spec{ARCH: 1}, map[string]float64{"omega": 96, "alpha1": 1})
	if err != nil {
		t.Fatal(err)
	}
	f := Volatility(returns, g)
	if svg, err := f.SVG(); err != nil || !strings.Contains(string(svg), "ARCH(1), normal") || f.y.high != 10 {
		t.Errorf("the volatility peaks at %g, want 10; error %v", f.y.high, err)
	}
	if Volatility(returns.Head(3), g).Err() == nil || Volatility(returns, nil).Err() == nil {
		t.Error("a fit to other days was drawn")
	}
	if Volatility(returns.Scale(100), g).Err() == nil || Volatility(returns.Losses(), g).Err() != nil {
		t.Error("only the units of the returns should matter, not their sign")
	}
}

func TestNewsImpactRisesWithTheFall(t *testing.T) {
	returns := make([]float64, 100)
	returns[0] = 1
	q, err := caviar.Evaluate(returns, caviar.Spec{Model: caviar.Asymmetric}, map[string]float64{"beta1": 2, "beta2": 0, "beta3": 0, "beta4": 1})
	if err != nil {
		t.Fatal(err)
	}
	f := NewsImpact(q)
	if _, err := f.SVG(); err != nil || f.y.low != 2 || math.Abs(f.y.high-(2-f.x.low)) > 1e-12 {
		t.Errorf("the curve spans %g to %g from a return of %g; error %v", f.y.low, f.y.high, f.x.low, err)
	}
	if NewsImpact().Err() == nil || NewsImpact(nil).Err() == nil {
		t.Error("a curve was drawn from nothing")
	}
}
