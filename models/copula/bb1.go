package copula

import "math"

// bb1 is C = (1 + θ·(g(u)^δ + g(v)^δ)^(1/δ))^(−1/θ) with g(u) = (u^−θ − 1)/θ.
// It is Clayton's copula at δ = 1, Gumbel's at θ = 0, and independence at both.
//
// Powers overflow under strong dependence, so all goes through
// gap = log(1 + (g(u)/g(v))^δ)/δ and drop = −log(C/v).
type bb1 struct{ theta, delta float64 }

// logG is log g(e^−a).
func (c bb1) logG(a float64) float64 { return c.theta*a + math.Log(damped(c.theta, a)) }

func (c bb1) gap(a, b float64) float64 {
	return softplus(c.delta*(c.logG(a)-c.logG(b))) / c.delta
}

func (c bb1) drop(gap, b float64) float64 {
	m := damped(c.theta, b)
	if gap > 600 {
		return softScale(c.theta, gap+math.Log(m))
	}
	x := m * math.Expm1(gap)
	if c.theta*x < 1e-17 {
		return x
	}
	return math.Log1p(c.theta*x) / c.theta
}

func (c bb1) logH(gap, drop float64) float64 { return -(1+c.theta)*drop - (c.delta-1)*gap }

func (c bb1) logDensity(u, v prob) float64 {
	if c.theta == 0 && c.delta == 1 {
		return 0
	}
	a, b := -u.log(), -v.log()
	a, b = min(a, b), max(a, b)
	ma := damped(c.theta, a)
	logRatio := c.theta*(a-b) + math.Log(ma/damped(c.theta, b))
	gap := softplus(c.delta*logRatio) / c.delta
	drop := c.drop(gap, b)
	return c.logH(gap, drop) + c.delta*(logRatio-gap) + a +
		math.Log(((1+c.theta)*damped(c.theta, b+drop)+(c.delta-1))/ma)
}

func (c bb1) cdf(u, v prob) (below, above float64) {
	b := -v.log()
	share := fromLog(-c.drop(c.gap(-u.log(), b), b))
	return v.p * share.p, v.p * share.q
}

func (c bb1) h(u, v prob) prob {
	b := -v.log()
	gap := c.gap(-u.log(), b)
	return fromLog(c.logH(gap, c.drop(gap, b)))
}

func (c bb1) hInverse(w, v prob) prob {
	b, target := -v.log(), -w.log()
	m := damped(c.theta, b)
	// This gap is exact for Clayton, and otherwise too large. −log h is convex
	// in the gap, so Newton's method falls to the root without passing it.
	gap := softplus(c.logG(target/(1+c.theta)) - math.Log(m))
	if c.delta > 1 {
		gap = min(gap, target/(c.delta-1))
		for range 100 {
			drop := c.drop(gap, b)
			step := (-c.logH(gap, drop) - target) / ((1+c.theta)*damped(c.theta, b+drop) + (c.delta - 1))
			if gap -= step; step <= 1e-9*gap {
				break
			}
		}
	}
	return fromLog(-softScale(c.theta, c.theta*b+math.Log(m)+logExpm1(c.delta*gap)/c.delta))
}

func (c bb1) tau() float64 {
	return (c.delta*c.theta + 2*(c.delta-1)) / (c.delta * (c.theta + 2))
}

func (c bb1) tails() (lower, upper float64) {
	return math.Exp2(-1 / math.Abs(c.theta*c.delta)), 2 - math.Exp2(1/c.delta)
}
