package evt

import "math"

// The GEV and the Poisson process share one likelihood. With L = shapeLog(ξ, (x−μ)/σ), each extreme x costs
// log σ + (1+ξ)L, and each stretch of time costs the number of extremes expected in it, a multiple of exp(−L).

// The three parameters, in the order of every array here.
const (
	location = iota
	logScale
	shape
)

// A cost is a part of a negative log-likelihood, with its derivatives in the three parameters.
type cost struct {
	value float64
	grad  [3]float64
	hess  [3][3]float64
}

// reduce sets c to L at x, and reports whether x is inside the support.
func (c *cost) reduce(x, mu, sigma, xi float64) bool {
	z := (x - mu) / sigma
	if !(1+xi*z > 0) {
		return false
	}
	l, d1, d2 := shapeLogSlopes(xi, z)
	r := 1 / (1 + xi*z)
	a, b := r/sigma, r*z
	c.value = l
	c.grad = [3]float64{-a, -b, d1}
	c.hess = [3][3]float64{{-xi * a * a, a * r, a * b}, {a * r, b * r, b * b}, {a * b, b * b, d2}}
	return true
}

// addExtreme adds the cost of an extreme x. It reports false where the likelihood is zero, or for ξ ≤ −1, where
// it has no upper bound.
func (c *cost) addExtreme(x, mu, sigma, xi float64) bool {
	var l cost
	if xi <= -1 || !l.reduce(x, mu, sigma, xi) {
		return false
	}
	c.value += math.Log(sigma) + (1+xi)*l.value
	c.grad[logScale]++
	c.grad[shape] += l.value
	for i := range 3 {
		c.grad[i] += (1 + xi) * l.grad[i]
		c.hess[i][shape] += l.grad[i]
		c.hess[shape][i] += l.grad[i]
		for j := range 3 {
			c.hess[i][j] += (1 + xi) * l.hess[i][j]
		}
	}
	return true
}

// addExposure adds the number of values above x that are expected in a stretch of the given number of periods.
// That is none beyond the upper end of the support, and it reports false below the lower end, where it is infinite.
func (c *cost) addExposure(x, periods, mu, sigma, xi float64) bool {
	var l cost
	if !l.reduce(x, mu, sigma, xi) {
		return xi < 0
	}
	expected := periods * math.Exp(-l.value)
	c.value += expected
	for i := range 3 {
		c.grad[i] -= expected * l.grad[i]
		for j := range 3 {
			c.hess[i][j] += expected * (l.grad[i]*l.grad[j] - l.hess[i][j])
		}
	}
	return true
}

// export copies the derivatives to the optimiser's slices and returns the value.
func (c *cost) export(grad, hess []float64) float64 {
	copy(grad, c.grad[:])
	for i := range 3 {
		copy(hess[3*i:], c.hess[i][:])
	}
	return c.value
}
