package evt

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailbook/tailbook/models/margins"
	"github.com/tailbook/tailbook/models/report"
)

// FilteredSpec describes generalized Pareto tails on the standardised residuals of a GARCH model.
type FilteredSpec struct {
	// GARCH is the filter. The default is GARCH(1,1) by normal quasi-likelihood.
	GARCH margins.Spec

	// Threshold is where the residuals' tail begins, in standard deviations. The default is Quantile(0.9).
	Threshold Threshold

	// Extrapolate is as in [Spec].
	Extrapolate bool
}

// A FilteredResult is a GARCH model with a generalized Pareto law for its residuals' losses. Its parameters are the
// filter's, then "tail_scale" and "tail_shape", whose standard errors take the filter as known. The two steps have
// no joint likelihood, so LogLik, AIC and BIC are NaN.
type FilteredResult struct {
	report.Fit
	GARCH *margins.Result // the filter
	Tail  *GPDResult      // fitted to the negated residuals
}

// FitFiltered is McNeil and Frey's (2000) two-step fit: a GARCH model takes out the changing mean and volatility, and
// a GPD is fitted to the losses of its residuals. The risk is in low returns; negate them for the other tail.
func FitFiltered(ctx context.Context, returns []float64, spec FilteredSpec) (*FilteredResult, error) {
	garch, err := margins.Fit(ctx, returns, spec.GARCH)
	if err != nil {
		return nil, wrap(err)
	}
	r, err := spec.withFilter(ctx, garch)
	return r, wrap(err)
}

func (s FilteredSpec) withFilter(ctx context.Context, garch *margins.Result) (*FilteredResult, error) {
	tail, err := fitGPD(ctx, negated(garch.Residuals()), Spec{Threshold: s.Threshold, Extrapolate: s.Extrapolate})
	if err != nil {
		return nil, fmt.Errorf("the standardised residuals: %w", err)
	}
	return &FilteredResult{Fit: twoSteps("GPD tail", garch, namedTail{"tail", tail}), GARCH: garch, Tail: tail}, nil
}

type namedTail struct {
	name string
	*GPDResult
}

// twoSteps sets a filter's estimates and its tails' in one table.
func twoSteps(title string, garch *margins.Result, tails ...namedTail) report.Fit {
	params, warnings := garch.Params(), slices.Clone(garch.Warnings)
	var facts []report.Fact
	for _, tail := range tails {
		for _, p := range tail.Params() {
			p.Name = tail.name + "_" + p.Name
			params = append(params, p)
		}
		for _, w := range tail.Warnings {
			warnings = append(warnings, tail.name+": "+w)
		}
		facts = append(facts, report.Fact{Name: tail.name + " threshold", Value: tail.Threshold}, report.Fact{Name: "exceedances", Value: tail.Exceedances})
	}
	fit := report.NewFit(title+" on "+garch.Spec().String(), params, math.NaN(), garch.N, warnings...)
	fit.Facts = facts
	return fit
}

// Filter carries the model on over new returns, which follow its own, without changing any parameter. The result's
// paths cover the new days only, and its VaR and ES are for the day after them.
func (r *FilteredResult) Filter(returns []float64) (*FilteredResult, error) {
	garch, err := r.GARCH.Filter(returns)
	if err != nil {
		return nil, wrap(err)
	}
	next := *r
	next.GARCH, next.N = garch, garch.N
	next.Warnings = slices.Concat(r.Warnings, garch.Warnings[len(r.GARCH.Warnings):])
	return &next, nil
}

// VaR returns the loss that the day after the data exceeds with probability 1 − level.
func (r *FilteredResult) VaR(level float64) (float64, error) {
	v, err := r.risk(level, false)
	return v, wrap(err)
}

// ES returns the mean loss beyond the VaR on the day after the data. It is an error if the tail's shape is 1 or more.
func (r *FilteredResult) ES(level float64) (float64, error) {
	v, err := r.risk(level, true)
	return v, wrap(err)
}

func (r *FilteredResult) risk(level float64, shortfall bool) (float64, error) {
	z, err := r.Tail.risk(level, shortfall)
	if err != nil {
		return 0, err
	}
	return r.GARCH.NextVolatility*z - r.GARCH.NextMean, nil
}

func (r *FilteredResult) below(level float64) bool { return r.Tail.below(level) }

// VaRPath returns the VaR of each of the result's days. For a test out of sample, call it on the result of Filter.
func (r *FilteredResult) VaRPath(level float64) ([]float64, error) { return r.path(level, false) }

// ESPath returns the ES of each of the result's days.
func (r *FilteredResult) ESPath(level float64) ([]float64, error) { return r.path(level, true) }

func (r *FilteredResult) path(level float64, shortfall bool) ([]float64, error) {
	z, err := r.Tail.risk(level, shortfall)
	if err != nil {
		return nil, wrap(err)
	}
	path := r.GARCH.Volatility()
	for t, mean := range r.GARCH.Means() {
		path[t] = path[t]*z - mean
	}
	return path, nil
}
