package copula

import "math"

// A prob is a probability with its complement, so that mirroring one within
// 1e-12 of an edge loses no digits.
type prob struct{ p, q float64 }

func newProb(p float64) prob { return prob{p, 1 - p} }

// fromLog returns the probability whose logarithm is x.
func fromLog(x float64) prob {
	if x < -math.Ln2 {
		return newProb(math.Exp(x))
	}
	q := -math.Expm1(x)
	return prob{1 - q, q}
}

func (u prob) mirror() prob { return prob{u.q, u.p} }

func (u prob) mirrorIf(yes bool) prob {
	if yes {
		return u.mirror()
	}
	return u
}

func (u prob) log() float64 {
	if u.p < 0.5 {
		return math.Log(u.p)
	}
	return math.Log1p(-u.q)
}

// inside undoes a rounding to 0 or 1.
func inside(p float64) float64 {
	switch {
	case p < 1e-300:
		return 1e-300
	case p >= 1:
		return 1 - 0x1p-53
	}
	return p
}

// softplus is log(1 + eˣ).
func softplus(x float64) float64 {
	if x > 36 {
		return x
	}
	return math.Log1p(math.Exp(x))
}

// logExpm1 is log(eˣ − 1), the inverse of softplus.
func logExpm1(x float64) float64 {
	if x > 36 {
		return x
	}
	return math.Log(math.Expm1(x))
}

// damped is (1 − e^(−θx))/θ, which tends to x as θ falls to 0.
func damped(theta, x float64) float64 {
	if theta*x < 1e-17 {
		return x
	}
	return -math.Expm1(-theta*x) / theta
}

// softScale is log(1 + θeˣ)/θ, which tends to eˣ as θ falls to 0.
func softScale(theta, x float64) float64 {
	if y := x + math.Log(theta); y > -39 {
		return softplus(y) / theta
	}
	return math.Exp(x)
}
