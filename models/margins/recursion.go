package margins

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// recursion runs a model over a whole sample. Every variance model is linear in
// three series: level = ω + Σα·shock + Σγ·asym + Σβ·level.
//
//	          level    shock   asym
//	GARCH     σ²       ε²
//	GJR       σ²       ε²      ε²·1[ε<0]
//	EGARCH    log σ²   z       |z| − E|z|
type recursion struct {
	spec Spec
	x    []float64

	residuals, variances []float64
	meanSquare           float64 // of the residuals

	// These begin with pad entries for the days before the sample.
	level, shock, asym []float64
	pad                int
	first              int // the first day whose variance follows the recursion

	// EGARCH's |z| has a kink wherever a residual is zero. A search rounds it
	// off; a Hessian holds the slopes still, so as not to straddle one.
	slopes     []float64
	rounding   float64
	holdSlopes bool
}

func newRecursion(s Spec, x []float64) *recursion {
	n, pad := len(x), max(s.ARCH, s.GARCH)
	r := &recursion{spec: s, x: x, pad: pad, residuals: make([]float64, n), level: make([]float64, pad+n), shock: make([]float64, pad+n)}
	r.variances = r.level[pad:]
	if s.StartUp == InSample {
		r.first = pad
	}
	if s.gammas() > 0 {
		r.asym = make([]float64, pad+n)
	}
	if s.Model == EGARCH {
		r.variances, r.slopes = make([]float64, n), make([]float64, n)
	}
	return r
}

func (r *recursion) run(p params) {
	r.runMean(p)
	if r.spec.Model == EGARCH {
		r.runLogVariance(p)
	} else {
		r.runVariance(p)
	}
}

func (r *recursion) runMean(p params) {
	n, first := len(r.x), max(len(p.ar), len(p.ma))
	copy(r.residuals, r.x)
	floats.AddConst(-*p.mu, r.residuals[:first])
	floats.AddConst(-*p.mu*(1-sum(p.ar)), r.residuals[first:])
	addLags(r.residuals[first:], -1, p.ar, r.x, first)
	feedBack(r.residuals, first, -1, p.ma)
	r.meanSquare = floats.Dot(r.residuals, r.residuals) / float64(n)
}

func (r *recursion) runVariance(p params) {
	level, shock, asym, pad := r.level, r.shock, r.asym, r.pad
	for t := range pad {
		shock[t] = r.meanSquare
	}
	for t, e := range r.residuals {
		shock[pad+t] = e * e
	}
	if asym != nil {
		for t := range pad {
			asym[t] = r.meanSquare / 2
		}
		for t, e := range r.residuals {
			asym[pad+t] = e * (e - math.Abs(e)) / 2
		}
	}
	first := pad + r.first
	for t := range first {
		level[t] = r.meanSquare
	}
	clear(level[first:])
	floats.AddConst(*p.omega, level[first:])
	addLags(level[first:], 1, p.alpha, shock, first)
	addLags(level[first:], 1, p.gamma, asym, first)
	feedBack(level, first, 1, p.beta)
}

func (r *recursion) runLogVariance(p params) {
	meanSize := newLaw(*p.skew, *p.shape).meanSize()
	for t := range r.pad + r.first {
		r.level[t] = math.Log(r.meanSquare)
	}
	for day, e := range r.residuals {
		t := r.pad + day
		if day >= r.first {
			r.level[t] = *p.omega + lagged(p.beta, r.level, t) + lagged(p.alpha, r.shock, t) + lagged(p.gamma, r.asym, t)
		}
		precision := math.Exp(-r.level[t] / 2)
		z := e * precision
		size := z * r.slopes[day]
		if !r.holdSlopes {
			size = math.Sqrt(z*z + r.rounding*r.rounding)
			r.slopes[day] = z / size
		}
		r.variances[day], r.shock[t], r.asym[t] = 1/(precision*precision), z, size-meanSize
	}
}

// logDensities gives each day's term of the log-likelihood, plainly.
func logDensities(l law, residuals, variances []float64) []float64 {
	terms, height := make([]float64, len(residuals)), l.logHeight()
	for t, e := range residuals {
		sigma := math.Sqrt(variances[t])
		terms[t] = height + l.t.LogPDF(l.plain(e/sigma)) - math.Log(sigma)
	}
	return terms
}
