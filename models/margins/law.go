package margins

import (
	"math"

	"github.com/tailbook/tailbook/models/internal/student"
)

// law is the standardised skew t, which is the Student t at skew 1 and the
// normal at infinite shape too. With f the unit-variance t density, the variable
// y = shift + spread·z has density 2/(ξ + 1/ξ)·f(y/ξ^sign(y)).
type law struct {
	t             student.Dist
	skew          float64
	unit          float64 // turns a plain t into one of variance 1
	absMean       float64 // of that unit-variance t
	shift, spread float64
	left          float64 // P(y < 0)
}

func newLaw(skew, shape float64) law {
	l := law{t: student.New(shape), skew: skew, unit: math.Sqrt(1 - 2/shape), left: 1 / (1 + skew*skew)}
	l.absMean = 2 * l.unit * l.t.PDF(0) / (1 - 1/shape)
	lean := skew - 1/skew
	l.shift = l.absMean * lean
	l.spread = math.Sqrt(1 + (1-l.absMean*l.absMean)*lean*lean)
	return l
}

// mirror is the law of −z.
func (l law) mirror() law {
	l.skew, l.shift, l.left = 1/l.skew, -l.shift, 1-l.left
	return l
}

// plain maps z to the plain t variable that lies behind it.
func (l law) plain(z float64) float64 {
	y := l.shift + l.spread*z
	if y < 0 {
		return y * l.skew / l.unit
	}
	return y / l.skew / l.unit
}

// logHeight is what standardising and skewing add to the plain t's log density.
func (l law) logHeight() float64 {
	return math.Log(2 * l.spread / (l.skew + 1/l.skew) / l.unit)
}

func (l law) cdf(z float64) float64 {
	x := l.plain(z)
	if x < 0 {
		return 2 * l.left * l.t.CDF(x)
	}
	return 1 - 2*(1-l.left)*l.t.CDF(-x)
}

// quantiles builds the quantile function on that of the plain t.
func (l law) quantiles(plain func(p float64) float64) func(p float64) float64 {
	if l.skew == 1 {
		return func(p float64) float64 { return l.unit * plain(p) }
	}
	below, above := l.unit/l.skew/l.spread, l.unit*l.skew/l.spread
	mode := -l.shift / l.spread
	return func(p float64) float64 {
		if p < l.left {
			return mode + below*plain(p/(2*l.left))
		}
		return mode - above*plain((1-p)/(2*(1-l.left)))
	}
}

func (l law) quantile(p float64) float64 { return l.quantiles(l.t.Quantile)(p) }

// momentsBelow returns E[z·1(z<c)] and E[z²·1(z<c)].
func (l law) momentsBelow(c float64) (first, second float64) {
	x := l.plain(c)
	if x > 0 {
		first, second = l.mirror().momentsBelow(-c)
		return first, 1 - second
	}
	// The partial moments of the unit-variance t, then of y, then of z.
	shape := l.t.Nu()
	m1 := -l.unit * l.t.PDF(x) * (1 + x*x/shape) / (1 - 1/shape)
	m2 := x*l.unit*m1 + student.New(shape-2).CDF(x*l.unit)
	y0, y1, y2 := 2*l.left*l.t.CDF(x), 2*l.left*m1/l.skew, 2*l.left*m2/(l.skew*l.skew)
	return (y1 - l.shift*y0) / l.spread, (y2 - 2*l.shift*y1 + l.shift*l.shift*y0) / (l.spread * l.spread)
}

// meanSize is E|z|.
func (l law) meanSize() float64 {
	first, _ := l.momentsBelow(0)
	return -2 * first
}

// downsideShare is E[z²·1(z<0)]: the share of the variance that falls bring.
func (l law) downsideShare() float64 {
	_, second := l.momentsBelow(0)
	return second
}

// risk returns the VaR and ES of one innovation, as positive losses.
func (l law) risk(level float64) (valueAtRisk, shortfall float64) {
	q := l.quantile(1 - level)
	first, _ := l.momentsBelow(q)
	return -q, -first / (1 - level)
}
