package copula

import "math"

// joe is C = 1 − S^(1/θ), where S = A + B − AB, A = (1−u)^θ and B = (1−v)^θ.
type joe struct{ theta float64 }

// parts returns log A, log B and log(S/B).
func (c joe) parts(u, v prob) (logA, logB, gap float64) {
	logA, logB = c.theta*u.mirror().log(), c.theta*v.mirror().log()
	return logA, logB, softplus(logA + logExpm1(-logB))
}

func (c joe) logDensity(u, v prob) float64 {
	if u.q > v.q {
		u, v = v, u
	}
	logA, logB, gap := c.parts(u, v)
	logS := logB + gap
	return (1-1/c.theta)*(logA-gap) - logS + math.Log(c.theta-1+math.Exp(logS))
}

func (c joe) cdf(u, v prob) (below, above float64) {
	logA, logB, gap := c.parts(u, v)
	logS := logB + gap
	if rest := math.Expm1(logA) * math.Expm1(logB); rest < 0.5 {
		logS = math.Log1p(-rest)
	}
	return -math.Expm1(logS / c.theta), v.q * math.Expm1(gap/c.theta)
}

func (c joe) h(u, v prob) prob {
	logA, _, gap := c.parts(u, v)
	return fromLog(fromLog(logA).mirror().log() - (1-1/c.theta)*gap)
}

// hInverse solves −log h = s + κ·log(1 + k·A) for x = log s, where
// s = −log(1−A), κ = 1 − 1/θ and k = (1−B)/B. Newton's steps are kept inside
// a bracket.
func (c joe) hInverse(w, v prob) prob {
	kappa, logK := 1-1/c.theta, logExpm1(-c.theta*v.mirror().log())
	logA := func(x float64) float64 {
		if x < -39 {
			return x
		}
		return fromLog(-math.Exp(x)).mirror().log()
	}
	target := -w.log()
	hi := math.Log(target)
	lo := hi - softplus(logK+math.Log(kappa))
	x := lo
	for range 200 {
		s, a := math.Exp(x), logA(x)
		gap := softplus(logK + a)
		value := s + kappa*gap
		if value < target {
			lo = x
		} else {
			hi = x
		}
		step := math.Log(target/value) * value / (s + kappa*math.Exp(logK-gap+x-s))
		if x += step; math.Abs(step) < 1e-9 {
			break
		}
		if !(x > lo && x < hi) {
			x = (lo + hi) / 2
		}
	}
	return fromLog(logA(x) / c.theta).mirror()
}

// tau is 1 − a·Σ 1/((k+1)(k+a)) at a = 2/θ. The closed form in digammas is 0/0
// at θ = 2, so the series is summed, with an Euler–Maclaurin tail.
func (c joe) tau() float64 {
	const terms = 1000
	a := 2 / c.theta
	from := terms + 1.5
	sum := 1 / from
	if a != 1 {
		sum = math.Log1p((a-1)/from) / (a - 1)
	}
	middle := from + (a-1)/2
	sum -= 1 / (12 * middle * middle * middle)
	for k := float64(terms); k >= 1; k-- {
		sum += 1 / ((k + 1) * (k + a))
	}
	return max(1-a*sum, 0)
}

func (c joe) tails() (lower, upper float64) { return 0, 2 - math.Exp2(1/c.theta) }
