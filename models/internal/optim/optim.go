// Package optim minimises smooth functions of a few bounded variables in few
// evaluations, and finds roots and minima in one dimension.
//
// Variables should be of order one, and the function a summed negative
// log-likelihood or something on that scale. Matrices are row-major slices.
package optim

import (
	"errors"
	"fmt"
	"math"
)

// Problem is a function to minimise. Give at least one of Func, Grad and Hess.
// Each returns the value, or +Inf or NaN outside the function's domain, and is
// called only within the bounds.
type Problem struct {
	// Func alone gives BFGS on numerical gradients.
	Func func(x []float64) float64
	// Grad also fills the gradient, and gives BFGS.
	Grad func(x, grad []float64) float64
	// Hess also fills the whole Hessian, and gives Newton's method. The outer
	// product of scores in its place gives BHHH.
	Hess func(x, grad, hess []float64) float64
	// Lower and Upper bound the variables. They may be nil or hold infinities.
	// Equal bounds hold a variable fixed.
	Lower, Upper []float64
}

// Settings tunes a search. The zero value is sound.
type Settings struct {
	// Tolerance ends the search when the next step promises a smaller decrease.
	// The default is 1e-9.
	Tolerance float64
	// MaxIterations defaults to 500.
	MaxIterations int
	// Curvature seeds BFGS with an approximate Hessian, such as a neighbouring
	// problem's or an outer product of scores. The default is a numerical one.
	Curvature []float64
	// TrustCurvature accepts BFGS's claim of convergence without confirming it
	// by a numerical Hessian. It suits warm starts and rough first passes.
	TrustCurvature bool
	// Abandon, if not nil, sees each new point and may end the search, as when
	// it is heading for a minimum that is already known.
	Abandon func(x []float64, f float64, grad []float64) bool
}

// Stop is the reason that a search ended.
type Stop int

// The reasons for stopping. All but Converged come with an error.
const (
	Converged Stop = iota
	BadStart
	Stalled
	IterationLimit
	Cancelled
	Abandoned
)

func (s Stop) String() string {
	return [...]string{
		"converged",
		"the likelihood is not finite at the starting values",
		"no step improves the fit, though the gradient is not zero",
		"the iteration limit was reached",
		"cancelled",
		"abandoned",
	}[s]
}

// ErrNotConverged is wrapped by the error of a search that failed.
var ErrNotConverged = errors.New("the fit did not converge")

func (s Stop) err() error {
	if s == Converged {
		return nil
	}
	return fmt.Errorf("%w: %v", ErrNotConverged, s)
}

// Result is the best point that a search reached.
type Result struct {
	X    []float64
	F    float64
	Grad []float64
	// Curvature is the Hessian at X under Newton's method, and an approximation
	// to it under BFGS.
	Curvature   []float64
	Stop        Stop
	Iterations  int
	Evaluations int
}

// OnBound reports whether variable i of x lies on one of its bounds. Minimize
// puts a variable exactly on a bound that holds it.
func (p Problem) OnBound(x []float64, i int) bool {
	return x[i] <= p.lower(i) || x[i] >= p.upper(i)
}

func (p Problem) lower(i int) float64 {
	if p.Lower == nil {
		return math.Inf(-1)
	}
	return p.Lower[i]
}

func (p Problem) upper(i int) float64 {
	if p.Upper == nil {
		return math.Inf(1)
	}
	return p.Upper[i]
}

func (p Problem) clamp(i int, v float64) float64 {
	return min(max(v, p.lower(i)), p.upper(i))
}

func finite(values ...float64) bool {
	for _, v := range values {
		if v-v != 0 {
			return false
		}
	}
	return true
}
