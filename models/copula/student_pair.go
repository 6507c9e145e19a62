package copula

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/tailbook/tailbook/models/internal/student"
)

// studentPair is the t copula of two variables, or with nu = +Inf the Gaussian.
type studentPair struct{ rho, nu float64 }

func (c studentPair) quantile(u prob) float64 {
	if u.p <= 0.5 {
		return student.New(c.nu).Quantile(u.p)
	}
	return -student.New(c.nu).Quantile(u.q)
}

// spread is the scale of X given Y = y, which is t with ν+1 degrees of freedom.
func (c studentPair) spread(y float64) float64 {
	return math.Hypot(1, y/math.Sqrt(c.nu)) * math.Sqrt((1-c.rho)*(1+c.rho)/(1+1/c.nu))
}

func studentProb(nu, x float64) prob {
	return newProb(student.New(nu).CDF(-math.Abs(x))).mirrorIf(x > 0)
}

func (c studentPair) logDensity(u, v prob) float64 {
	x, y := c.quantile(u), c.quantile(v)
	spread := c.spread(y)
	return student.New(c.nu+1).LogPDF((x-c.rho*y)/spread) - math.Log(spread) - student.New(c.nu).LogPDF(x)
}

func (c studentPair) h(u, v prob) prob {
	y := c.quantile(v)
	return studentProb(c.nu+1, (c.quantile(u)-c.rho*y)/c.spread(y))
}

func (c studentPair) hInverse(w, v prob) prob {
	y := c.quantile(v)
	return studentProb(c.nu, c.rho*y+c.spread(y)*studentPair{nu: c.nu + 1}.quantile(w))
}

func (c studentPair) cdf(u, v prob) (below, above float64) {
	return c.below(u, v), studentPair{-c.rho, c.nu}.below(u.mirror(), v)
}

// below integrates Plackett's ∂C/∂ρ upwards from ρ = −1, in s = atanh ρ. The
// integrand is positive, so small probabilities keep their relative accuracy.
func (c studentPair) below(u, v prob) float64 {
	x, y := c.quantile(u), c.quantile(v)
	shape := radial{c.nu, 0}
	f := func(s float64) float64 {
		t := math.Exp(s)
		sum, difference := (x+y)/t, x-y
		return math.Exp(-shape.decay((sum*sum+difference*difference)*(1+t*t)/4)) / (math.Pi * (t + 1/t))
	}
	nodes, weights := make([]float64, 12), make([]float64, 12)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	rule := func(lo, hi float64) (sum float64) {
		for i, node := range nodes {
			sum += weights[i] * f(lo+node*(hi-lo))
		}
		return sum * (hi - lo)
	}
	total := max(min(u.p, v.p)-min(u.q, v.q), 0) // the copula at ρ = −1
	var refine func(lo, hi, whole float64) float64
	refine = func(lo, hi, whole float64) float64 {
		middle := (lo + hi) / 2
		left, right := rule(lo, middle), rule(middle, hi)
		if !(math.Abs(left+right-whole) > 1e-12*(total+whole)+1e-300) || hi-lo < 1e-4 {
			return left + right
		}
		return refine(lo, middle, left) + refine(middle, hi, right)
	}
	// Under s = 0 the integrand falls at least as fast as eˢ.
	top := math.Atanh(c.rho)
	for hi := top; hi > min(top, 0)-36; hi -= 2 {
		total += refine(hi-2, hi, rule(hi-2, hi))
	}
	return total
}

func (c studentPair) tau() float64 { return 2 / math.Pi * math.Asin(c.rho) }

func (c studentPair) tails() (lower, upper float64) {
	both := 2 * student.New(c.nu+1).CDF(-math.Sqrt((c.nu+1)*(1-c.rho)/(1+c.rho)))
	return both, both
}
