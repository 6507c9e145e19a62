package margins

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The limits of the search, on standardised data.
const (
	minOmega   = 1e-12
	maxOmega   = 1e4
	minShape   = 2.05
	maxShape   = 500
	maxSkew    = 10
	maxPartial = 0.9999

	// omegaOffset keeps a slope in log(ω + offset) as ω falls, so that the
	// search reaches the bound instead of creeping towards it.
	omegaOffset = 1e-7
)

// space maps a box of search coordinates onto the admissible coefficients.
//
//	ar, ma, EGARCH's beta   partial autocorrelations, which keep the roots stable
//	omega, skew             logarithms (EGARCH's omega is itself)
//	alpha, gamma, beta      each takes a share of what is left under the cap
//	EGARCH's gamma          the first stands for their sum, which is not negative
//	shape                   its reciprocal
type space struct {
	spec         Spec
	slots        slots
	lower, upper params

	at, moved, slope params // scratch
}

func newSpace(s Spec) *space {
	sp := &space{spec: s, slots: s.slots(), lower: newParams(s), upper: newParams(s), at: newParams(s), moved: fixedParams(s), slope: newParams(s)}
	floats.AddConst(math.Inf(-1), sp.lower.all)
	floats.AddConst(math.Inf(1), sp.upper.all)
	limit := func(lower, upper []float64, from, to float64) {
		for i := range lower {
			lower[i], upper[i] = from, to
		}
	}
	limit(sp.lower.ar, sp.upper.ar, -maxPartial, maxPartial)
	limit(sp.lower.ma, sp.upper.ma, -maxPartial, maxPartial)
	*sp.lower.skew, *sp.upper.skew = -math.Log(maxSkew), math.Log(maxSkew)
	*sp.lower.shape, *sp.upper.shape = 1.0/maxShape, 1/minShape
	if s.Model == EGARCH {
		stable := min(s.MaxPersistence, maxPartial)
		limit(sp.lower.beta, sp.upper.beta, -stable, stable)
		sp.lower.gamma[0] = 0
		return sp
	}
	*sp.lower.omega, *sp.upper.omega = math.Log(minOmega+omegaOffset), math.Log(maxOmega)
	limit(sp.lower.alpha, sp.upper.alpha, 0, 1)
	limit(sp.lower.beta, sp.upper.beta, 0, 1)
	limit(sp.lower.gamma, sp.upper.gamma, 0, 1)
	return sp
}

// decode sets the estimated coefficients of p from the coordinates u.
func (sp *space) decode(p params, u []float64) {
	sp.slots.scatter(sp.at, u)
	sp.decodeLags(p)
	*p.mu = *sp.at.mu
	switch sp.spec.Model {
	case EGARCH:
		*p.omega = *sp.at.omega
	case GARCH, GJR:
		*p.omega = math.Exp(*sp.at.omega) - omegaOffset
	}
	if sp.spec.Dist == SkewT {
		*p.skew = math.Exp(*sp.at.skew)
	}
	if sp.spec.Dist != Normal {
		*p.shape = 1 / *sp.at.shape
	}
}

// decodeLags is linear in each coordinate on its own.
func (sp *space) decodeLags(p params) {
	u := sp.at
	fromPartials(p.ar, u.ar, -1)
	fromPartials(p.ma, u.ma, 1)
	switch sp.spec.Model {
	case EGARCH:
		copy(p.alpha, u.alpha)
		copy(p.gamma, u.gamma)
		p.gamma[0] -= sum(u.gamma[1:])
		fromPartials(p.beta, u.beta, -1)
	case GARCH, GJR:
		left := sp.spec.MaxPersistence
		take := func(share float64) float64 {
			part := left * share
			left -= part
			return part
		}
		for i := range slices.Backward(u.alpha) {
			if p.alpha[i] = take(u.alpha[i]); len(u.gamma) > 0 {
				p.alpha[i] *= 2 // rises and falls each count half
				p.gamma[i] = 2*take(u.gamma[i]) - p.alpha[i]
			}
		}
		for i := range slices.Backward(u.beta) {
			p.beta[i] = take(u.beta[i])
		}
	}
}

// fromPartials is the Durbin–Levinson recursion: sign −1 gives a stationary
// autoregression, and +1 an invertible moving average.
func fromPartials(dst, partials []float64, sign float64) {
	for k, r := range partials {
		for i, j := 0, k-1; i <= j; i, j = i+1, j-1 {
			dst[i], dst[j] = dst[i]+sign*r*dst[j], dst[j]+sign*r*dst[i]
		}
		dst[k] = r
	}
}

// pullBack turns grad, the gradient at the coefficients p that were decoded
// last, into the gradient in the coordinates.
func (sp *space) pullBack(dst []float64, p, grad params) {
	for _, s := range sp.slots {
		// A step of one gives the exact slope of a linear map.
		u := sp.at.all[s.index]
		sp.at.all[s.index]++
		sp.decodeLags(sp.moved)
		sp.at.all[s.index] = u
		m := sp.moved
		sp.slope.all[s.index] = change(grad.ar, m.ar, p.ar) + change(grad.ma, m.ma, p.ma) +
			change(grad.alpha, m.alpha, p.alpha) + change(grad.beta, m.beta, p.beta) + change(grad.gamma, m.gamma, p.gamma)
	}
	*sp.slope.mu, *sp.slope.omega = *grad.mu, *grad.omega
	if sp.spec.Model != EGARCH {
		*sp.slope.omega *= *p.omega + omegaOffset
	}
	*sp.slope.skew = *grad.skew * *p.skew
	*sp.slope.shape = -*grad.shape * *p.shape * *p.shape
	sp.slots.gather(dst, sp.slope)
}

func change(grad, to, from []float64) (total float64) {
	for i, g := range grad {
		total += g * (to[i] - from[i])
	}
	return total
}

// setVariance sets the coordinates in u to a variance whose long-run level is
// the sample's, with the given total weights on the shocks and on its own lag
// number lag.
func (sp *space) setVariance(u params, alpha, beta float64, lag int) {
	s := sp.spec
	clear(u.beta)
	if s.Model == EGARCH {
		clear(u.alpha)
		clear(u.gamma)
		*u.omega, u.gamma[0] = 0, 1.5*alpha
		if s.GARCH > 0 {
			u.beta[lag] = alpha + beta
		}
		return
	}
	shrink := min(1, s.MaxPersistence)
	alpha, beta = alpha*shrink, beta*shrink
	left := s.MaxPersistence
	take := func(part float64) float64 {
		share := part / left
		left -= part
		return share
	}
	each := alpha / float64(s.ARCH+s.gammas())
	for i := range slices.Backward(u.alpha) {
		if u.alpha[i] = take(each); len(u.gamma) > 0 {
			u.gamma[i] = take(each)
		}
	}
	if s.GARCH > 0 {
		u.beta[lag] = take(beta)
	}
	*u.omega = math.Log(1 - (s.MaxPersistence - left))
}

// convert rewrites coordinates that were found in one set of units for another.
func (sp *space) convert(u []float64, from, to units) []float64 {
	p := fixedParams(sp.spec)
	sp.decode(p, u)
	from.restore(sp.spec, p)
	to.inverse().restore(sp.spec, p)
	if *sp.at.mu, *sp.at.omega = *p.mu, *p.omega; sp.spec.Model != EGARCH {
		*sp.at.omega = math.Log(*p.omega + omegaOffset)
	}
	return sp.slots.gather(nil, sp.at)
}
