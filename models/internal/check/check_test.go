package check

import (
	"math"
	"strings"
	"testing"
)

func TestRefusalsNameTheCause(t *testing.T) {
	for want, err := range map[string]error{
		"returns[1] is NaN":           Sample("returns", []float64{1, math.NaN()}, 2),
		"returns[0] is -Inf":          Sample("returns", []float64{math.Inf(-1), 1}, 2),
		"got 2, need at least 3":      Sample("returns", []float64{1, 2}, 3),
		"is constant":                 Sample("returns", []float64{0.3, math.Nextafter(0.3, 1)}, 2),
		"every value is 0":            Sample("returns", []float64{0, 0}, 2),
		"x has 2 values and y has 3":  SameLength("x", 2, "y", 3),
		"u[1] is 1,":                  Uniforms("u", []float64{0.5, 1}),
		"threshold is NaN":            Number("threshold", math.NaN()),
		"mean 0.99?":                  Level(0.01),
		"mean 0.999?":                 Level(99.9),
		"mean 0.95?":                  Level(5),
		"level NaN is not":            Level(math.NaN()),
		"level 0 is not a confidence": Level(0),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestGoodInputPasses(t *testing.T) {
	for i, err := range []error{Sample("x", []float64{1e-300, 2e-300}, 2), Level(0.99), Level(0.5), Uniforms("u", []float64{1e-300})} {
		if err != nil {
			t.Errorf("case %d: %v", i, err)
		}
	}
}
