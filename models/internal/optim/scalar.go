package optim

import (
	"fmt"
	"math"
)

const epsilon = 0x1p-52

// Root finds where f crosses zero between lo and hi, to within tol plus
// rounding, by Chandrupatla's blend of bisection and inverse quadratic
// interpolation. The ends must differ in sign; their values may be infinite.
func Root(f func(float64) float64, lo, hi, tol float64) (float64, error) {
	a, b, fa, fb := lo, hi, f(lo), f(hi)
	switch {
	case fa == 0:
		return a, nil
	case fb == 0:
		return b, nil
	case !finite(lo, hi) || math.IsNaN(fa) || math.IsNaN(fb) || (fa > 0) == (fb > 0):
		return 0, fmt.Errorf("no root is bracketed: f(%g) = %g and f(%g) = %g", lo, fa, hi, fb)
	}
	for share := 0.5; ; {
		x := a + share*(b-a)
		fx := f(x)
		if math.IsNaN(fx) {
			return 0, fmt.Errorf("no root was found: f(%g) is NaN", x)
		}
		c, fc := a, fa // the point that leaves the bracket
		if (fx > 0) != (fa > 0) {
			c, fc, b, fb = b, fb, a, fa
		}
		a, fa = x, fx
		best := a
		if math.Abs(fb) < math.Abs(fa) {
			best = b
		}
		least := (2*epsilon*math.Abs(best) + tol/2 + 0x1p-1022) / math.Abs(b-a)
		if fa == 0 || least >= 0.5 {
			return best, nil
		}
		share = 0.5
		if xi, phi := (a-b)/(c-b), (fa-fb)/(fc-fb); phi*phi < xi && (1-phi)*(1-phi) < 1-xi {
			share = fa/(fb-fa)*fc/(fb-fc) + (c-a)/(b-a)*fa/(fc-fa)*fb/(fc-fb)
		}
		share = min(max(share, least), 1-least)
	}
}

// Minimum finds a local minimum of f between lo and hi, to within tol, by
// Brent's blend of golden sections and parabolas. It does not evaluate the ends.
// NaN counts as +Inf.
func Minimum(f func(float64) float64, lo, hi, tol float64) (x, value float64) {
	return MinimumFrom(f, lo, lo+golden*(hi-lo), hi, tol)
}

const golden = 0.3819660112501051

// MinimumFrom is Minimum with a first guess, than which its answer is no worse.
func MinimumFrom(f func(float64) float64, lo, guess, hi, tol float64) (x, value float64) {
	type sample struct{ x, f float64 }
	at := func(x float64) sample {
		if v := f(x); !math.IsNaN(v) {
			return sample{x, v}
		}
		return sample{x, math.Inf(1)}
	}
	best := at(guess)
	second, third := best, best
	var step, earlier float64
	for {
		middle, least := (lo+hi)/2, 4*epsilon*math.Abs(best.x)+tol/3+1e-150
		if !(math.Abs(best.x-middle) > 2*least-(hi-lo)/2) {
			return best.x, best.f
		}
		r, q := (best.x-second.x)*(best.f-third.f), (best.x-third.x)*(best.f-second.f)
		vertex := ((best.x-third.x)*q - (best.x-second.x)*r) / (2 * (r - q))
		if to := best.x + vertex; math.Abs(earlier) > least && math.Abs(vertex) < math.Abs(earlier)/2 && to > lo && to < hi {
			earlier, step = step, vertex
			if to-lo < 2*least || hi-to < 2*least {
				step = math.Copysign(least, middle-best.x)
			}
		} else {
			if earlier = hi - best.x; best.x >= middle {
				earlier = lo - best.x
			}
			step = golden * earlier
		}
		next := at(best.x + math.Copysign(max(math.Abs(step), least), step))
		worse := next
		switch {
		case next.f < best.f:
			worse = best
			best, second, third = next, best, second
		case next.f <= second.f || second == best:
			second, third = next, second
		case next.f <= third.f || third == best || third == second:
			third = next
		}
		if worse.x < best.x {
			lo = worse.x
		} else {
			hi = worse.x
		}
	}
}
