package margins

import (
	"context"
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
		return nil, prefixed(err)
	}
	return fit(ctx, returns, spec, nil)
}

// Refit is [Fit] with the same spec, started from these estimates. It is several
// times faster when returns are much the same days, as in a moving window.
func (r *Result) Refit(ctx context.Context, returns []float64) (*Result, error) {
	return fit(ctx, returns, r.spec, r.estimate)
}

func fit(ctx context.Context, returns []float64, spec Spec, previous *estimate) (*Result, error) {
	e, err := maximise(ctx, slices.Clone(returns), spec, previous)
	if err != nil {
		return nil, prefixed(err)
	}
	r, err := evaluate(e.returns, spec, e.params)
	if err != nil {
		return nil, prefixed(err)
	}
	logLik := e.logLik
	if spec.Model == EGARCH {
		logLik = r.logLik() // the search's is rounded at the kinks
	}
	errs, warnings := e.standardErrors(false)
	r.estimate = e
	r.describe(spec.String(), errs, logLik, append(e.warnings(), warnings...))
	return r, nil
}

// estimate is the outcome of a search, with what a warm start needs.
type estimate struct {
	spec    Spec
	params  params // in the user's units
	logLik  float64
	returns []float64
	units   units
	peaks   []optim.Result
	stale   int // days that have come or gone since the last full search
	passes  int
}

func maximise(ctx context.Context, returns []float64, spec Spec, previous *estimate) (*estimate, error) {
	f, err := newSearch(spec, returns)
	if err != nil {
		return nil, err
	}
	stale, followed := f.follow(ctx, returns, previous)
	if !followed {
		if err := f.explore(ctx); err != nil {
			return nil, err
		}
	}
	p := fixedParams(spec)
	f.decode(p, f.peaks[0].X)
	f.units.restore(spec, p)
	logLik := -f.peaks[0].F - float64(len(returns))*math.Log(f.units.scale)
	return &estimate{spec, p, logLik, returns, f.units, f.peaks, stale, f.passes}, nil
}

// follow tracks the peaks of an earlier search on nearly the same days. It
// declines once so many days have changed that a new peak may have risen.
func (f *search) follow(ctx context.Context, returns []float64, previous *estimate) (stale int, ok bool) {
	if previous == nil {
		return 0, false
	}
	stale = previous.stale + daysChanged(previous.returns, returns)
	if stale > len(returns)/20 {
		return 0, false
	}
	for _, peak := range previous.peaks {
		start := f.convert(peak.X, previous.units, f.units)
		f.climb(ctx, start, optim.Settings{Tolerance: 1e-8, Curvature: peak.Curvature, TrustCurvature: true})
	}
	if f.failure != nil {
		f.peaks = nil
		return 0, false
	}
	return stale, true
}

// daysChanged is the larger of the numbers of days that a window has gained at
// its end and lost at its start, or all of them if it has changed in another way.
func daysChanged(before, after []float64) int {
	for gained := range len(after)/20 + 1 {
		kept := len(after) - gained
		if lost := len(before) - kept; lost >= 0 && slices.Equal(before[lost:], after[:kept]) {
			return max(gained, lost)
		}
	}
	return len(after)
}

// Evaluate runs a model with given parameters over returns, as for the
// estimates that a paper prints. The names are those of a fit, such as "omega"
// and "alpha1"; "mu" may be left out for zero. There are no standard errors.
func Evaluate(returns []float64, spec Spec, params map[string]float64) (*Result, error) {
	spec, err := spec.resolve()
	if err != nil {
		return nil, prefixed(err)
	}
	p, err := parseParams(spec, params)
	if err == nil {
		err = check.Sample("returns", returns, 2+max(spec.AR, spec.MA, spec.ARCH, spec.GARCH))
	}
	if err != nil {
		return nil, prefixed(err)
	}
	r, err := evaluate(slices.Clone(returns), spec, p)
	if err != nil {
		return nil, prefixed(err)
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
		return nil, prefixed(err)
	}
	p, err := parseParams(spec, params)
	if err != nil {
		return nil, prefixed(err)
	}
	s, err := longRunState(spec, p)
	if err != nil {
		return nil, prefixed(err)
	}
	r := newResult(s, nil, nil, nil)
	r.describe(spec.String()+", at given parameters", nil, math.NaN(), nil)
	return r, nil
}

// evaluate keeps returns, and leaves the result to be described.
func evaluate(returns []float64, spec Spec, p params) (*Result, error) {
	run := newRecursion(spec, returns)
	run.run(p)
	r := newResult(finalState(run, p), returns, run.residuals, run.variances)
	return r, r.checkVariances()
}
