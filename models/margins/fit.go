package margins

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailbook/tailbook/models/internal/check"
	"github.com/tailbook/tailbook/models/internal/optim"
)

// Fit estimates spec by maximum likelihood on returns, oldest first and in any
// units. It fails if the search does not converge. An estimate on a bound is a
// warning in the result.
func Fit(ctx context.Context, returns []float64, spec Spec) (*Result, error) {
	spec, err := spec.resolve()
	if err != nil {
		return nil, wrap(err)
	}
	return fit(ctx, returns, spec, nil)
}

// Refit is [Fit] with the same spec, started from these estimates. It is several
// times faster when returns are much the same days, as in a moving window.
func (r *Result) Refit(ctx context.Context, returns []float64) (*Result, error) {
	refitted, err := fit(ctx, returns, r.spec, r.estimate)
	if err != nil || !r.upper {
		return refitted, err
	}
	return refitted.UpperTail(), nil
}

func fit(ctx context.Context, returns []float64, spec Spec, previous *estimate) (*Result, error) {
	r, err := maximise(ctx, slices.Clone(returns), spec, previous)
	if err != nil {
		return nil, wrap(err)
	}
	e := r.estimate
	logLik := -e.peaks[0].F - float64(len(returns))*math.Log(e.units.scale)
	if spec.Model == EGARCH {
		logLik = r.logLik() // the search's is rounded at the kinks
	}
	errs, warnings := e.standardErrors(false)
	if spec.Model != EWMA && r.Persistence() >= 1 {
		warnings = append(warnings, "the persistence is 1 or more: there is no long-run variance, and forecasts grow without limit")
	}
	r.describe(spec.String(), errs, logLik, slices.Concat(e.searchWarnings(), e.dataWarnings(), warnings))
	return r, nil
}

// estimate is the outcome of a search, with what a warm start needs.
type estimate struct {
	spec       Spec
	params     params // in the user's units
	returns    []float64
	units      units
	peaks      []optim.Result
	unfinished float64
	stale      int // days that have come or gone since the last full search
	passes     int
}

// maximise keeps returns, and leaves the result to be described.
func maximise(ctx context.Context, returns []float64, spec Spec, previous *estimate) (*Result, error) {
	f, err := newSearch(spec, returns)
	if err != nil {
		return nil, err
	}
	stale, followed := f.follow(ctx, returns, previous)
	if !followed {
		f.explore(ctx)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if len(f.peaks) == 0 {
		remedy := cmp.Or(flatRun(returns), "look for wrong prices, or try a simpler model")
		return nil, fmt.Errorf("%v: %w; %s", spec, f.failure, remedy)
	}
	r, err := resultOf(f.view())
	r.estimate = &estimate{spec, f.best, returns, f.units, f.peaks, f.unfinished, stale, f.passes}
	return r, err
}

// Evaluate runs a model with given parameters over returns, as for the
// estimates that a paper prints. The names are those of a fit, such as "omega"
// and "alpha1"; "mu" may be left out for zero. There are no standard errors.
func Evaluate(returns []float64, spec Spec, params map[string]float64) (*Result, error) {
	spec, err := spec.resolve()
	if err != nil {
		return nil, wrap(err)
	}
	p, err := parseParams(spec, params)
	if err == nil {
		err = check.Sample("returns", returns, 2+max(spec.AR, spec.MA, spec.ARCH, spec.GARCH))
	}
	if err != nil {
		return nil, wrap(err)
	}
	run := newRecursion(spec, slices.Clone(returns))
	run.run(p)
	r, err := resultOf(run, p)
	if err != nil {
		return nil, wrap(err)
	}
	r.describe(spec.String()+", at given parameters", nil, r.logLik(), nil)
	return r, nil
}

// New makes a model with given parameters and no data, to simulate from or to
// filter with. It starts at its long-run mean and variance, which must exist.
// The names are as for [Evaluate].
func New(spec Spec, params map[string]float64) (*Result, error) {
	spec, err := spec.resolve()
	if err != nil {
		return nil, wrap(err)
	}
	p, err := parseParams(spec, params)
	if err != nil {
		return nil, wrap(err)
	}
	s, err := longRunState(spec, p)
	if err != nil {
		return nil, wrap(err)
	}
	r := newResult(s, nil, nil, nil)
	r.describe(spec.String()+", at given parameters", nil, math.NaN(), nil)
	return r, nil
}

func resultOf(run *recursion, p params) (*Result, error) {
	r := newResult(finalState(run, p), run.x, run.residuals, run.variances)
	return r, r.checkVariances()
}
