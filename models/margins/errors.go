package margins

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/tailbook/tailbook/models/internal/stderr"
)

// Robust returns the same fit with Bollerslev and Wooldridge's sandwich standard
// errors, which stay valid when the law of the innovations is wrong. It fails
// for a model whose parameters were given and not estimated.
func (r *Result) Robust() (*Result, error) {
	if r.estimate == nil {
		return nil, wrap(errors.New("the parameters were given, not estimated, so they have no standard errors: use Fit"))
	}
	robust := *r
	errs, _ := r.estimate.standardErrors(true)
	const suffix = ", robust standard errors"
	robust.describe(strings.TrimSuffix(r.Title, suffix)+suffix, errs, r.LogLik, r.Warnings)
	robust.Facts = slices.Clone(r.Facts)
	return &robust, nil
}

// standardErrors inverts the Hessian in the coefficients themselves, ignoring
// any bound that holds them.
func (e *estimate) standardErrors(robust bool) (errs []float64, warnings []string) {
	s, list := e.spec, e.spec.slots()
	x, _, _ := standardise(e.returns, s.Mean != ZeroMean) // it succeeded for the fit
	p, grad := fixedParams(s), newParams(s)
	newSpace(s).decode(p, e.peaks[0].X)
	at, lik := list.gather(nil, p), newLikelihood(s, x)
	if a, ok := lik.(*adjoint); ok && s.Model == EGARCH {
		a.run(p)
		a.holdSlopes = true
	}
	hess := stderr.HessianFromGradient(func(values, slope []float64) float64 {
		list.scatter(p, values)
		value := lik.evaluate(p, grad)
		list.gather(slope, grad)
		return value
	}, at)
	cov, ok := stderr.Covariance(hess)
	if !ok {
		return stderr.Errors(cov), []string{stderr.Warning}
	}
	if robust && len(at) > 0 {
		cov, _ = stderr.Sandwich(hess, outerScores(s, x, at))
	}
	return stderr.Errors(stderr.Transform(cov, e.units.jacobian(s, list))), nil
}

// outerScores sums the outer products of each day's score, which it finds by
// differences: the backward pass gives only their total.
func outerScores(s Spec, x, at []float64) []float64 {
	list, p, run := s.slots(), fixedParams(s), newRecursion(s, x)
	terms := func(j int, step float64) []float64 {
		moved := slices.Clone(at)
		moved[j] += step
		list.scatter(p, moved)
		run.run(p)
		return logDensities(newLaw(*p.skew, *p.shape), run.residuals, run.variances)
	}
	k := len(at)
	scores := make([]float64, len(x)*k)
	for j, v := range at {
		step := 1e-7 * max(math.Abs(v), 0.01)
		up, down := terms(j, step), terms(j, -step)
		if total := sum(down); math.IsNaN(total) { // a variance went below zero
			step, down = step/2, terms(j, 0)
		}
		for t := range x {
			scores[t*k+j] = (up[t] - down[t]) / (2 * step)
		}
	}
	outer := make([]float64, k*k)
	for score := range slices.Chunk(scores, k) {
		stderr.AddOuter(outer, score)
	}
	return outer
}
