package copula

import "math"

// frank is C = −log(1 − θ·m(u)·m(v)/m(1))/θ with m(u) = (1 − e^(−θu))/θ, for
// θ > 0. A negative θ is its rotation by 90°.
type frank struct{ theta float64 }

// weights are in the ratio of h to 1 − h.
func (c frank) weights(u, v prob) (below, above float64) {
	tilt := math.Exp(c.theta * (u.p - v.p) / 2)
	return damped(c.theta, u.p) * tilt, damped(c.theta, u.q) / tilt
}

func (c frank) logDensity(u, v prob) float64 {
	below, above := c.weights(u, v)
	return -2 * math.Log((below+above)/math.Sqrt(damped(c.theta, 1)))
}

func (c frank) cdf(u, v prob) (below, above float64) {
	whole := damped(c.theta, 1)
	share := damped(c.theta, v.p) / whole
	if x := c.theta * damped(c.theta, u.p) * share; x < 0.5 {
		below = -math.Log1p(-x) / c.theta
	} else {
		a, b := c.weights(u, v)
		below = (u.p+v.p)/2 - math.Log((a+b)/whole)/c.theta
	}
	return below, softScale(c.theta, math.Log(damped(c.theta, u.q)*share)+c.theta*(v.p-u.p))
}

func (c frank) h(u, v prob) prob {
	below, above := c.weights(u, v)
	return prob{below / (below + above), above / (below + above)}
}

func (c frank) hInverse(w, v prob) prob {
	solve := func(w, v prob) float64 {
		return softScale(c.theta, c.theta*v.p+math.Log(w.p*damped(c.theta, 1)/(w.q+w.p*math.Exp(-c.theta*v.q))))
	}
	if u := solve(w, v); u <= 0.5 {
		return newProb(u)
	}
	return newProb(solve(w.mirror(), v.mirror())).mirror()
}

// tau is 1 − 4(1 − D(θ))/θ, where D is Debye's function of order one.
func (c frank) tau() float64 {
	x := c.theta
	if x < 0.4 {
		y := x * x
		return x * (1.0/9 - y*(1.0/900-y*(1.0/52920-y*(1.0/2721600-y/131725440))))
	}
	integral := math.Pi * math.Pi / 6
	for k := math.Ceil(40 / x); k >= 1; k-- {
		integral -= math.Exp(-k*x) * (x + 1/k) / k
	}
	return 1 - 4*(1-integral/x)/x
}

func (frank) tails() (lower, upper float64) { return 0, 0 }
