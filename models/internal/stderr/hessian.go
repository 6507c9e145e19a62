package stderr

import (
	"math"
	"slices"
)

// Hessian differentiates a negative log-likelihood twice at x, by central
// differences. Each step is sized by the curvature along it, so units do not
// matter, and shrinks until f is finite on both sides. Where that fails the
// entries are NaN.
func Hessian(f func(x []float64) float64, x []float64) []float64 {
	n, centre, moved := len(x), f(x), slices.Clone(x)
	// bend is the second difference along hi·eᵢ + hj·eⱼ.
	bend := func(i, j int, hi, hj float64) float64 {
		sum := -2 * centre
		for _, sign := range [2]float64{1, -1} {
			moved[i] += sign * hi
			moved[j] += sign * hj
			sum += f(moved)
			moved[i], moved[j] = x[i], x[j]
		}
		return sum
	}
	hess, steps, bends := make([]float64, n*n), make([]float64, n), make([]float64, n)
	for i := range n {
		steps[i], bends[i] = stepFor(x[i], func(h float64) float64 { return bend(i, i, h, 0) })
		hess[i*n+i] = bends[i] / (steps[i] * steps[i])
		for j := range i {
			mixed := (bend(i, j, steps[i], steps[j]) - bends[i] - bends[j]) / (2 * steps[i] * steps[j])
			hess[i*n+j], hess[j*n+i] = mixed, mixed
		}
	}
	return hess
}

// stepFor seeks a step of about a hundredth of a standard error: far above
// rounding, and well within the range where the likelihood is quadratic.
func stepFor(x float64, bend func(h float64) float64) (h, bent float64) {
	const target = 1e-4
	h, limit := 1e-4*max(math.Abs(x), 0.01), math.Inf(1)
	for range 12 {
		bent = bend(h)
		factor := min(math.Sqrt(target/math.Abs(bent)), 100, limit/h)
		if bent-bent != 0 {
			factor, limit = 0.02, 0.02*h
		} else if factor > 0.25 && factor < 4 {
			return h, bent
		}
		h *= factor
	}
	return h, math.NaN()
}

// HessianFromGradient differentiates an analytic gradient at x, whose entries
// should be of order one. The function returns its value and fills grad. Beside
// the edge of its domain the differences are one-sided.
func HessianFromGradient(f func(x, grad []float64) float64, x []float64) []float64 {
	n, moved := len(x), slices.Clone(x)
	hess, up, down := make([]float64, n*n), make([]float64, n), make([]float64, n)
	for j := range n {
		reach := func(h float64, grad []float64) float64 {
			defer func() { moved[j] = x[j] }()
			moved[j] = x[j] + h
			if v := f(moved, grad); v-v != 0 {
				moved[j] = x[j]
				f(moved, grad)
			}
			return moved[j]
		}
		h := 1e-6 * max(math.Abs(x[j]), 0.01)
		width := reach(h, up) - reach(-h, down)
		for i := range n {
			half := (up[i] - down[i]) / width / 2
			hess[i*n+j] += half
			hess[j*n+i] += half
		}
	}
	return hess
}
