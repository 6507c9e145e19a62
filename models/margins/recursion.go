package margins

import "math"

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
	x, residuals, mu, ar, ma := r.x, r.residuals[:len(r.x)], *p.mu, p.ar, p.ma
	first, squares := max(len(ar), len(ma)), 0.0
	for t, v := range x {
		e := v - mu
		if t >= first {
			for i, c := range ar {
				e -= c * (x[t-1-i] - mu)
			}
			for i, c := range ma {
				e -= c * residuals[t-1-i]
			}
		}
		residuals[t] = e
		squares += e * e
	}
	r.meanSquare = squares / float64(len(x))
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
	for t := range pad + r.first {
		level[t] = r.meanSquare
	}
	omega, alpha, beta, gamma := *p.omega, p.alpha, p.beta, p.gamma
	for t := pad + r.first; t < len(level); t++ {
		level[t] = omega + lagged(alpha, shock, t) + lagged(gamma, asym, t) + lagged(beta, level, t)
	}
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

// lagged is Σ coefficients[i]·series[t−1−i].
func lagged(coefficients, series []float64, t int) (sum float64) {
	for i, c := range coefficients {
		sum += c * series[t-1-i]
	}
	return sum
}

// led is Σ coefficients[i]·series[t+1+i].
func led(coefficients, series []float64, t int) (sum float64) {
	for i, c := range coefficients {
		sum += c * series[t+1+i]
	}
	return sum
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
