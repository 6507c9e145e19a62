package margins

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbook/tailbook/models/internal/check"
	"github.com/tailbook/tailbook/models/report"
)

// Result is a model with its parameters, run over some returns and standing at
// the close of the last. Its series have a value for each of those days, and its
// forecasts are for the days after them.
type Result struct {
	report.Fit

	NextMean       float64 // the expected return of the next day
	NextVolatility float64 // the next day's standard deviation

	spec                          Spec
	end                           *state
	returns, residuals, variances []float64
	upper                         bool
	estimate                      *estimate // nil if the parameters were given
}

func newResult(end *state, returns, residuals, variances []float64) *Result {
	return &Result{
		NextMean: end.mean, NextVolatility: math.Sqrt(end.variance),
		spec: end.spec, end: end, returns: returns, residuals: residuals, variances: variances,
	}
}

// describe fills in the shared part of the result. Nil errs are unknown.
func (r *Result) describe(title string, errs []float64, logLik float64, warnings []string) {
	var list []report.Param
	for i, s := range r.spec.slots() {
		list = append(list, report.Param{Name: s.name, Value: r.end.params.all[s.index], StdErr: math.NaN()})
		if errs != nil {
			list[i].StdErr = errs[i]
		}
	}
	r.Fit = report.NewFit(title, list, logLik, len(r.returns), warnings...)
	if r.spec.ARCH > 0 {
		r.Facts = []report.Fact{{Name: "persistence", Value: r.Persistence()}}
	}
}

func (r *Result) logLik() float64 {
	return sum(logDensities(r.end.law, r.residuals, r.variances))
}

func (r *Result) checkVariances() error {
	usable := func(h float64) bool { return h > 0 && h <= math.MaxFloat64 }
	day, h := slices.IndexFunc(r.variances, func(h float64) bool { return !usable(h) }), r.end.variance
	switch {
	case day >= 0:
		h = r.variances[day]
	case !usable(h):
		day = len(r.variances)
	default:
		return check.Finite("residuals", r.residuals)
	}
	return fmt.Errorf("the variance is %g after %d returns: check that the returns and the parameters are in the same units, and look for a wrong price", h, day)
}

// Filter carries the model on over new returns, which follow its own, without
// changing the parameters. The result's series, N and log-likelihood cover the
// new days only, and each day's mean, volatility and VaR use the days before it.
func (r *Result) Filter(returns []float64) (*Result, error) {
	if err := check.Finite("returns", returns); err != nil {
		return nil, wrap(err)
	}
	s := r.end.clone()
	residuals, variances := make([]float64, len(returns)), make([]float64, len(returns))
	for t, x := range returns {
		residuals[t], variances[t] = x-s.mean, s.variance
		s.observe(residuals[t])
	}
	f := newResult(s, slices.Clone(returns), residuals, variances)
	if err := f.checkVariances(); err != nil {
		return nil, wrap(err)
	}
	f.upper, f.estimate = r.upper, r.estimate
	f.Fit = report.NewFit(r.spec.String()+", on new data", r.Params(), f.logLik(), len(returns), slices.Concat(r.Warnings, check.SameUnits(r.returns, returns))...)
	f.Facts = slices.Clone(r.Facts)
	return f, nil
}

// Spec returns the model's spec, with the defaults filled in.
func (r *Result) Spec() Spec { return r.spec }

// Persistence is the share of a shock to the variance that is expected to remain
// a day later: Σα + Σβ + Σγ·E[z²; z<0], or Σβ for EGARCH's log variance.
func (r *Result) Persistence() float64 { return r.end.persistence() }

func (r *Result) daily(value func(t int) float64) []float64 {
	values := make([]float64, len(r.returns))
	for t := range values {
		values[t] = value(t)
	}
	return values
}

// Means returns each day's expected return, given the days before it.
func (r *Result) Means() []float64 {
	return r.daily(func(t int) float64 { return r.returns[t] - r.residuals[t] })
}

// Volatility returns each day's standard deviation, given the days before it.
func (r *Result) Volatility() []float64 {
	return r.daily(func(t int) float64 { return math.Sqrt(r.variances[t]) })
}

// Residuals returns the standardised residuals, (return − mean)/volatility.
func (r *Result) Residuals() []float64 {
	return r.daily(func(t int) float64 { return r.residuals[t] / math.Sqrt(r.variances[t]) })
}

// PIT returns the probability integral transform of each return: uniform and
// independent if the model is right. It stays 2⁻⁵³ away from 0 and 1.
func (r *Result) PIT() []float64 {
	u := r.Residuals()
	for t, z := range u {
		u[t] = min(max(r.end.law.cdf(z), 0x1p-53), 1-0x1p-53)
	}
	return u
}

// Density is the density of the innovations, to set against the Residuals.
func (r *Result) Density(z float64) float64 {
	l := r.end.law
	return math.Exp(l.logHeight() + l.t.LogPDF(l.plain(z)))
}
