// Package diagnostics describes a sample and tests it: for normality, a unit
// root, autocorrelation, ARCH effects, uniform transforms and correlation.
//
// Each test returns a [report.Test]. None changes its input, and none depends
// on the data's units.
package diagnostics

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tailbook/tailbook/models/internal/check"
)

func wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("diagnostics: %w", err)
}

// standardised checks a sample and returns a copy with mean 0 and mean square 1.
func standardised(name string, x []float64, need int) ([]float64, error) {
	if err := check.Sample(name, x, need); err != nil {
		return nil, wrap(err)
	}
	// Scaling by a power of two is exact, and keeps squares from overflowing.
	_, exponent := math.Frexp(floats.Norm(x, math.Inf(1)))
	z := make([]float64, len(x))
	for i, v := range x {
		z[i] = math.Ldexp(v, -exponent)
	}
	floats.AddConst(-stat.Mean(z, nil), z)
	floats.AddConst(-stat.Mean(z, nil), z) // what rounding left, when the mean dwarfs the spread
	floats.Scale(math.Sqrt(float64(len(z))/floats.Dot(z, z)), z)
	return z, nil
}

// normalTail is P(Z > z), exact far into the tail.
func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// polynomial evaluates c[0] + c[1]·x + c[2]·x² + ….
func polynomial(x float64, c ...float64) float64 {
	sum := 0.0
	for i := len(c) - 1; i >= 0; i-- {
		sum = sum*x + c[i]
	}
	return sum
}
