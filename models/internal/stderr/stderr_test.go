package stderr

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// normal is the negative log-likelihood of 100 values with the given mean and
// standard deviation, whose estimates have errors sd/√100 and sd/√200.
func normal(mean, sd float64) func(x, grad []float64) float64 {
	return func(x, grad []float64) float64 {
		d := x[0] - mean
		squares := (sd*sd + d*d) / (x[1] * x[1])
		copy(grad, []float64{100 * d / (x[1] * x[1]), 100 * (1 - squares) / x[1]})
		return 100 * (math.Log(x[1]) + squares/2)
	}
}

func TestNormalSampleInAnyUnits(t *testing.T) {
	for _, sd := range []float64{1e-7, 1, 1e7} {
		f := normal(0, sd)
		got, warnings := FromHessian(Hessian(func(x []float64) float64 { return f(x, nil) }, []float64{0, sd}))
		floats.Scale(1/sd, got)
		if warnings != nil || !floats.EqualApprox(got, []float64{0.1, math.Sqrt(0.005)}, 1e-5) {
			t.Errorf("sd %g: got %v, %v", sd, got, warnings)
		}
	}
}

func TestBothHessiansAgreeWithTheClosedForm(t *testing.T) {
	f, x, want := normal(0, 1), []float64{1, 1}, []float64{100, -200, -200, 500}
	for _, got := range [][]float64{HessianFromGradient(f, x), Hessian(func(x []float64) float64 { return f(x, nil) }, x)} {
		if !floats.EqualApprox(got, want, 1e-4) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestNoFiguresAreMadeUp(t *testing.T) {
	for _, hess := range [][]float64{{1, 2, 2, 1}, {1, 1, 1, 1}, {-1, 0, 0, 1}, {0, 0, 0, 1}, {1, math.NaN(), math.NaN(), 1}} {
		if errs, warnings := FromHessian(hess); len(warnings) != 1 || !math.IsNaN(errs[0]) || !math.IsNaN(errs[1]) {
			t.Errorf("%v: got %v, %v", hess, errs, warnings)
		}
	}
}

func TestSandwich(t *testing.T) {
	outer := make([]float64, 4)
	AddOuter(outer, []float64{2, 4})
	if got, ok := Sandwich([]float64{2, 0, 0, 8}, outer); !ok || !floats.EqualApprox(got, []float64{1, 0.5, 0.5, 0.25}, 1e-12) {
		t.Errorf("got %v, %v", got, ok)
	}
}
