package evt

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbook/tailbook/models/internal/check"
	"github.com/tailbook/tailbook/models/internal/optim"
)

// An Interval is an estimate with its confidence interval. High is +Inf where the data set no upper limit.
type Interval struct {
	Value, Low, High float64
	Confidence       float64
}

// String gives the estimate, then the interval.
func (i Interval) String() string {
	return fmt.Sprintf("%.5g (%.4g%%: %.5g to %.5g)", i.Value, 100*i.Confidence, i.Low, i.High)
}

// zScore is the half-width of a two-sided normal interval, in standard errors.
func zScore(confidence float64) float64 { return distuv.UnitNormal.Quantile((1 + confidence) / 2) }

// likelihoodDrop returns how far a log-likelihood may fall inside a profile interval.
func likelihoodDrop(confidence, xi float64) (float64, error) {
	if err := check.Level(confidence); err != nil {
		return 0, fmt.Errorf("the interval's %w", err)
	}
	if xi <= irregularShape {
		return 0, fmt.Errorf("there is no profile-likelihood interval: the shape is %.3g, and at or below −0.5 "+
			"the likelihood ratio is not chi-squared", xi)
	}
	z := zScore(confidence)
	return z * z / 2, nil
}

// crossing walks from a point where f is positive towards limit, in steps that double, and returns where f first
// reaches zero, or limit if it never does.
func crossing(f func(float64) float64, from, step, limit float64) (float64, error) {
	for from != limit {
		to := from + step
		if (to-limit)*step > 0 {
			to = limit
		}
		if !(f(to) > 0) {
			return optim.Root(f, from, to, 1e-10)
		}
		from, step = to, 2*step
	}
	return limit, nil
}

// lowest minimises a function that may have more than one dip between lo and hi.
func lowest(f func(float64) float64, lo, hi float64) float64 {
	const cells = 8
	width := (hi - lo) / cells
	at, least := lo, math.Inf(1)
	for i := range cells {
		x := lo + (float64(i)+0.5)*width
		if v := f(x); v < least {
			at, least = x, v
		}
	}
	_, least = optim.MinimumFrom(f, max(lo, at-width), at, min(hi, at+width), 1e-6)
	return least
}
