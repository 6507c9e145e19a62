// Package ageweighted is an example of a plugin: historical simulation in which
// a day's weight falls geometrically with its age.
package ageweighted

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Spec chooses the model.
type Spec struct {
	// Decay is the weight of a day relative to the next, in (0, 1]. Zero means 0.99.
	Decay float64
}

func (s Spec) decay() float64 { return cmp.Or(s.Decay, 0.99) }

// String names the model in tables.
func (s Spec) String() string { return fmt.Sprintf("Age-weighted (%g)", s.decay()) }

// A Result is a distribution of tomorrow's loss.
type Result struct {
	spec      Spec
	scenarios []scenario // the worst first
}

type scenario struct {
	loss, weight float64
	age          int
}

// Fit weights each of the returns, which come oldest first.
func Fit(ctx context.Context, returns []float64, spec Spec) (*Result, error) {
	decay := spec.decay()
	switch {
	case !(decay > 0 && decay <= 1):
		return nil, fmt.Errorf("ageweighted: Decay is %g; it must be in (0, 1]", decay)
	case len(returns) == 0:
		return nil, errors.New("ageweighted: there are no returns")
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	r := &Result{spec: spec}
	weight, total := 1.0, 0.0
	for i, x := range slices.Backward(returns) {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("ageweighted: returns[%d] is %g; drop or mend it", i, x)
		}
		r.scenarios = append(r.scenarios, scenario{loss: -x, weight: weight, age: len(returns) - i})
		total += weight
		weight *= decay
	}
	for i := range r.scenarios {
		r.scenarios[i].weight /= total
	}
	slices.SortStableFunc(r.scenarios, func(a, b scenario) int { return cmp.Compare(b.loss, a.loss) })
	return r, nil
}

// VaR gives the least loss that is exceeded with a weight of at most 1 - level.
func (r *Result) VaR(level float64) (float64, error) {
	quantile, _, err := r.tail(level)
	return quantile, err
}

// ES gives the mean loss over the worst 1 - level of the weight.
func (r *Result) ES(level float64) (float64, error) {
	_, mean, err := r.tail(level)
	return mean, err
}

func (r *Result) tail(level float64) (quantile, mean float64, err error) {
	if !(level > 0.5 && level < 1) {
		return 0, 0, fmt.Errorf("ageweighted: level is %g; it must be a confidence such as 0.99", level)
	}
	const rounding = 1e-12 // so that ten weights of 0.001 do not exceed 0.01
	left := 1 - level
	for _, s := range r.scenarios {
		quantile = s.loss
		mean += min(s.weight, left) * s.loss
		if left -= s.weight; left < -rounding {
			break
		}
	}
	return quantile, mean / (1 - level), nil
}
