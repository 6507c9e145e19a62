package portfolio

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/tailbook/tailbook/models/internal/parallel"
	"github.com/tailbook/tailbook/models/internal/stream"
	"github.com/tailbook/tailbook/models/progress"
	"github.com/tailbook/tailbook/models/series"
)

// A law is a set of equally likely scenarios of the assets' returns. They are
// never stored: the seed replays them.
type law struct {
	count  int
	random bool // whether the scenarios are draws, and so have a simulation error
	// day gives one day of a scenario: returns, or innovations if there are margins.
	day func(rng *rand.Rand, scenario, day int, values []float64)
}

func historicalLaw(a assets, spec Spec) law {
	return law{a.days() - spec.Horizon + 1, false, func(_ *rand.Rand, scenario, day int, returns []float64) {
		for j, column := range a.columns {
			returns[j] = column[scenario+day]
		}
	}}
}

func newLaw(model Model, spec Spec) law {
	if spec.Method == FilteredHistorical {
		var residuals [][]float64
		for _, m := range model.Margins {
			residuals = append(residuals, m.Residuals())
		}
		return residualLaw(residuals, spec)
	}
	draw := model.Copula.Sampler()
	var quantiles []func(float64) float64
	for _, m := range model.Margins {
		quantiles = append(quantiles, m.Innovations())
	}
	return law{spec.Draws, true, func(rng *rand.Rand, _, _ int, z []float64) {
		draw(rng, z)
		for j, quantile := range quantiles {
			z[j] = quantile(z[j])
		}
	}}
}

// residualLaw takes each past day once for a horizon of one day, and otherwise
// draws days with replacement.
func residualLaw(residuals [][]float64, spec Spec) law {
	days := len(residuals[0])
	l := law{days, spec.Horizon > 1, func(rng *rand.Rand, row, _ int, z []float64) {
		if spec.Horizon > 1 {
			row = rng.IntN(days)
		}
		for j, column := range residuals {
			z[j] = column[row]
		}
	}}
	if l.random {
		l.count = spec.Draws
	}
	return l
}

// blockSize keeps a block to about a millisecond, so that cancelling is prompt.
func (r *Result) blockSize() int { return max(16384/(r.spec.Horizon*len(r.Model.Names)), 1) }

// replay shows visit each scenario's returns over the horizon, ready to weight.
// One block's calls come in order, from one goroutine.
func (r *Result) replay(ctx context.Context, visit func(block, scenario int, returns []float64)) error {
	dim, horizon := len(r.Model.Names), r.spec.Horizon
	task := progress.Start(ctx, "Scenarios", int64(r.law.count))
	defer task.Finish()
	return parallel.Blocks(ctx, r.law.count, r.blockSize(), func(block, lo, hi int) error {
		defer task.Add(int64(hi - lo))
		rng := stream.New(r.spec.Seed, block)
		values, days := make([]float64, dim), make([]float64, dim*horizon)
		var paths []func([]float64)
		for _, m := range r.Model.Margins {
			paths = append(paths, m.Paths())
		}
		for i := lo; i < hi; i++ {
			for day := range horizon {
				r.law.day(rng, i, day, values)
				for j, v := range values {
					days[j*horizon+day] = v
				}
			}
			for j := range values {
				path := days[j*horizon:][:horizon]
				if paths != nil {
					paths[j](path)
				}
				values[j] = total(path)
			}
			r.spec.simplify(values)
			for j, v := range values {
				if !(math.Abs(v) <= math.MaxFloat64) {
					return fmt.Errorf("a scenario gives %s a return of %v: check the units, and that its volatility does not explode", r.Model.Names[j], v)
				}
			}
			visit(block, i, values)
		}
		return nil
	})
}

// weighed returns a copy of r with the losses of its spec's weights.
func (r Result) weighed(ctx context.Context) (*Result, error) {
	r.Warnings = append(r.spec.weightWarnings(), r.Warnings...)
	if r.spec.Method == Normal {
		return &r, ctx.Err()
	}
	r.losses = make([]float64, r.law.count)
	if err := r.replay(ctx, func(_, i int, returns []float64) {
		r.losses[i] = -floats.Dot(r.spec.Weights, returns)
	}); err != nil {
		return nil, wrap(err)
	}
	return &r, nil
}

// Reweigh returns the risk of other weights, in the same scenarios.
func (r *Result) Reweigh(ctx context.Context, weights []float64) (*Result, error) {
	other := *r
	other.spec.Weights, other.Warnings = weights, r.Warnings[len(r.spec.weightWarnings()):]
	var err error
	if other.spec, err = other.spec.resolve(len(r.Model.Names)); err != nil {
		return nil, wrap(err)
	}
	return other.weighed(ctx)
}

// Scenarios returns each asset's simple return over the horizon, with one row
// for each scenario. [MinES] and the other choosers of weights take it.
func (r *Result) Scenarios(ctx context.Context) (*series.Frame, error) {
	if r.spec.Method == Normal {
		return nil, wrap(errClosedForm)
	}
	columns := make([]series.Column, len(r.Model.Names))
	if r.law.count > maxValues/len(columns) {
		return nil, fmt.Errorf("portfolio: %d scenarios of %d assets would take over 2 GiB: use fewer Draws", r.law.count, len(columns))
	}
	for j, name := range r.Model.Names {
		columns[j] = series.Column{Name: name, Values: make([]float64, r.law.count)}
	}
	if err := r.replay(ctx, func(_, i int, returns []float64) {
		for j, x := range returns {
			columns[j].Values[i] = x
		}
	}); err != nil {
		return nil, wrap(err)
	}
	return series.NewFrame(nil, columns...)
}
