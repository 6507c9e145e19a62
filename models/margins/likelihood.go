package margins

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A likelihood returns the negative log-likelihood of standardised data at p,
// and writes its gradient. It allocates nothing.
type likelihood interface {
	evaluate(p, grad params) float64
}

// newLikelihood takes data whose mean square is 1, and whose mean is 0 unless
// the spec holds mu at zero.
func newLikelihood(s Spec, x []float64) likelihood {
	if s.Model == GARCH && s.AR+s.MA == 0 && s.ARCH == 1 && s.GARCH == 1 && s.Dist != SkewT {
		return &garch11{spec: s, x: x}
	}
	return newAdjoint(s, x)
}

// kinkRounding is the width, in z, over which EGARCH's |z| is rounded for the search.
const kinkRounding = 1e-4

// adjoint serves any spec. It runs the recursion forwards and the derivatives
// backwards, so the gradient costs about one more pass however many
// coefficients there are.
type adjoint struct {
	*recursion
	// The derivatives with respect to each day's residual and level, with zeros
	// for the days after the sample.
	byResidual, byLevel []float64
}

func newAdjoint(s Spec, x []float64) *adjoint {
	a := &adjoint{recursion: newRecursion(s, x)}
	a.byResidual, a.byLevel = make([]float64, len(x)+s.MA), make([]float64, len(x)+a.pad)
	a.rounding = kinkRounding
	return a
}

func (a *adjoint) evaluate(p, grad params) float64 {
	clear(grad.all)
	a.run(p)
	var value float64
	switch a.spec.Dist {
	case Normal:
		value = a.normalTerms()
	case StudentT:
		value = a.studentTerms(p, grad)
	case SkewT:
		value = a.skewTerms(p, grad)
	}
	var byMeanSquare float64
	if a.spec.Model == EGARCH {
		byMeanSquare = a.backLogVariance(p, grad)
	} else {
		byMeanSquare = a.backVariance(p)
	}
	a.varianceGradient(grad)
	floats.AddScaled(a.byResidual[:len(a.x)], 2*byMeanSquare/float64(len(a.x)), a.residuals)
	a.backMean(p, grad)
	return value
}

// backVariance carries the derivatives back through the variance recursion, and
// returns the one with respect to the start-up value.
func (a *adjoint) backVariance(p params) (byMeanSquare float64) {
	feedForward(a.byLevel, a.first, len(a.x), 1, p.beta)
	for t := a.first - 1; t >= 0; t-- {
		byMeanSquare += a.byLevel[t] + led(p.beta, a.byLevel, t)
		a.byLevel[t] = 0
	}
	byResidual := a.byResidual[:len(a.residuals)]
	for i, alpha := range p.alpha {
		gamma, byLevel := 0.0, a.byLevel[1+i:][:len(a.residuals)]
		if len(p.gamma) > 0 {
			gamma = p.gamma[i]
		}
		for t, e := range a.residuals {
			byResidual[t] += byLevel[t] * (2*alpha*e + gamma*(e-math.Abs(e)))
		}
	}
	return byMeanSquare + a.preSample(p.alpha) + a.preSample(p.beta) + a.preSample(p.gamma)/2
}

func (a *adjoint) backLogVariance(p, grad params) (byMeanSquare float64) {
	var byStart, byMeanSize float64
	for t := len(a.x) - 1; t >= 0; t-- {
		bySize := led(p.gamma, a.byLevel, t)
		byZ := led(p.alpha, a.byLevel, t) + bySize*a.slopes[t]
		a.byLevel[t] = a.byLevel[t]*a.variances[t] + led(p.beta, a.byLevel, t) - byZ*a.shock[a.pad+t]/2
		a.byResidual[t] += byZ / math.Sqrt(a.variances[t])
		byMeanSize -= bySize
		if t < a.first {
			byStart += a.byLevel[t]
			a.byLevel[t] = 0
		}
	}
	if a.spec.Dist != Normal {
		// The skew t's E|z| holds a t CDF, whose derivative in ν has no closed form.
		const h = 1e-5
		skew, shape := *p.skew, *p.shape
		step := h * (shape - 2)
		*grad.skew += byMeanSize * (newLaw(skew+h, shape).meanSize() - newLaw(skew-h, shape).meanSize()) / (2 * h)
		*grad.shape += byMeanSize * (newLaw(skew, shape+step).meanSize() - newLaw(skew, shape-step).meanSize()) / (2 * step)
	}
	return (byStart + a.preSample(p.beta)) / a.meanSquare
}

// preSample is the derivative with respect to a value that stands for every
// day before the sample.
func (a *adjoint) preSample(coefficients []float64) (total float64) {
	for i, c := range coefficients {
		total += c * sum(a.byLevel[:i+1])
	}
	return total
}

func (a *adjoint) varianceGradient(grad params) {
	byLevel := a.byLevel[:len(a.x)]
	against := func(dst, series []float64) {
		for i := range dst {
			dst[i] = floats.Dot(byLevel, series[a.pad-1-i:][:len(byLevel)])
		}
	}
	*grad.omega = sum(byLevel)
	against(grad.alpha, a.shock)
	against(grad.beta, a.level)
	against(grad.gamma, a.asym)
}

func (a *adjoint) backMean(p, grad params) {
	n, first, by := len(a.x), max(len(p.ar), len(p.ma)), a.byResidual
	feedForward(by, first, n, -1, p.ma)
	for t := first - 1; t >= 0; t-- {
		*grad.mu -= by[t] - led(p.ma, by, t)
		by[t] = 0
	}
	by = by[first:n]
	total := sum(by)
	*grad.mu -= total * (1 - sum(p.ar))
	for i := range grad.ar {
		grad.ar[i] = *p.mu*total - floats.Dot(by, a.x[first-1-i:n-1-i])
	}
	for i := range grad.ma {
		grad.ma[i] = -floats.Dot(by, a.residuals[first-1-i:n-1-i])
	}
}
