package copula

// A pair is the mathematics of a copula that is symmetric in its two variables.
type pair interface {
	logDensity(u, v prob) float64
	// cdf gives P(U ≤ u, V ≤ v) and P(U > u, V ≤ v), neither by subtraction.
	cdf(u, v prob) (below, above float64)
	// h is P(U ≤ u | V = v).
	h(u, v prob) prob
	hInverse(w, v prob) prob
	tau() float64
	tails() (lower, upper float64)
}

// archimedean returns the copula of a spec that is not elliptical.
func archimedean(s Spec, params []float64) rotated {
	var base pair = bb1{0, 1} // independence
	switch theta := params[0]; {
	case s.Family == Clayton:
		base = bb1{theta, 1}
	case s.Family == Gumbel:
		base = bb1{0, theta}
	case s.Family == BB1:
		base = bb1{theta, params[1]}
	case s.Family == Joe && theta > 1:
		base = joe{theta}
	case s.Family == Frank && theta > 1e-17:
		base = frank{theta}
	case s.Family == Frank && theta < -1e-17:
		return rotated{base: frank{-theta}, first: true}
	}
	return rotated{base, s.mirrorsFirst(), s.mirrorsSecond()}
}

// rotated is a symmetric copula with its first or second variable mirrored, or
// both, or neither.
type rotated struct {
	base          pair
	first, second bool
}

func (r rotated) swapped() rotated { return rotated{r.base, r.second, r.first} }

func (r rotated) logDensity(u, v prob) float64 {
	return r.base.logDensity(u.mirrorIf(r.first), v.mirrorIf(r.second))
}

func (r rotated) cdf(u, v prob) (p float64) {
	switch {
	case r.first && r.second:
		if u.p > v.p {
			u, v = v, u
		}
		_, above := r.base.cdf(u.mirror(), v.mirror())
		p = u.p - above
	case r.first:
		_, p = r.base.cdf(u.mirror(), v)
	case r.second:
		_, p = r.base.cdf(v.mirror(), u)
	default:
		p, _ = r.base.cdf(u, v)
	}
	return min(max(p, 0), u.p, v.p)
}

func (r rotated) h(u, v prob) float64 {
	return r.base.h(u.mirrorIf(r.first), v.mirrorIf(r.second)).mirrorIf(r.first).p
}

func (r rotated) hInverse(w, v prob) float64 {
	return r.base.hInverse(w.mirrorIf(r.first), v.mirrorIf(r.second)).mirrorIf(r.first).p
}

func (r rotated) tau() float64 {
	if r.first != r.second {
		return 0 - r.base.tau() // not −0
	}
	return r.base.tau()
}

func (r rotated) tails() (lower, upper float64) {
	lower, upper = r.base.tails()
	switch {
	case r.first != r.second:
		return 0, 0
	case r.first:
		return upper, lower
	}
	return lower, upper
}
