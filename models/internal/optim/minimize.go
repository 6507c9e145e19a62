package optim

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A search that can go no further counts as converged if it is promised less
// than this: the rest is rounding, or a kink in the function.
const stallTolerance = 1e-5

// Minimize searches from start, which it does not change. Each step minimises
// a quadratic model within the bounds, then backs off until the function falls.
// The result holds the best point reached even when the error is not nil.
func Minimize(ctx context.Context, p Problem, start []float64, s Settings) (Result, error) {
	if s.Tolerance == 0 {
		s.Tolerance = 1e-9
	}
	if s.MaxIterations == 0 {
		s.MaxIterations = 500
	}
	n := len(start)
	m := &search{problem: p, settings: s, at: newPoint(n), trial: newPoint(n), model: newModel(n)}
	for i, v := range start {
		m.at.x[i] = p.clamp(i, v)
	}
	stop := m.run(ctx)
	result := Result{m.at.x, m.at.f, m.at.grad, m.at.hess, stop, m.iterations, m.evaluations}
	if stop == Cancelled {
		return result, ctx.Err()
	}
	return result, stop.err()
}

type point struct {
	f             float64
	x, grad, hess []float64
}

func newPoint(n int) point {
	return point{x: make([]float64, n), grad: make([]float64, n), hess: make([]float64, n*n)}
}

type search struct {
	problem   Problem
	settings  Settings
	at, trial point
	model     *model
	measured  bool // at.hess was computed at this point, not updated into it

	iterations, evaluations int
}

func (m *search) run(ctx context.Context) Stop {
	if ctx.Err() != nil {
		return Cancelled
	}
	if m.evaluate(&m.at, math.Inf(1)); math.IsInf(m.at.f, 1) {
		return BadStart
	}
	switch {
	case m.problem.Hess != nil:
		m.measured = true
	case m.settings.Curvature != nil:
		copy(m.at.hess, m.settings.Curvature)
	default:
		m.measure()
	}
	for ; m.iterations < m.settings.MaxIterations; m.iterations++ {
		if ctx.Err() != nil {
			return Cancelled
		}
		promised := m.model.step(m.problem, m.at)
		done := promised <= m.settings.Tolerance
		switch {
		case done && (m.measured || m.settings.TrustCurvature):
			return Converged
		case !done && m.lineSearch():
			m.accept()
			if m.settings.Abandon != nil && m.settings.Abandon(m.at.x, m.at.f, m.at.grad) {
				return Abandoned
			}
		case !m.measured:
			m.measure()
		case promised <= stallTolerance:
			return Converged
		default:
			return Stalled
		}
	}
	return IterationLimit
}

// evaluate fills pt from pt.x. A numerical gradient is spared when the value
// is above useful.
func (m *search) evaluate(pt *point, useful float64) {
	m.evaluations++
	switch p := m.problem; {
	case p.Hess != nil:
		if pt.f = p.Hess(pt.x, pt.grad, pt.hess); !finite(pt.hess...) {
			pt.f = math.Inf(1)
		}
	case p.Grad != nil:
		pt.f = p.Grad(pt.x, pt.grad)
	default:
		if pt.f = p.Func(pt.x); !finite(pt.f) || pt.f > useful {
			clear(pt.grad)
			break
		}
		p.numericalGradient(pt.x, pt.f, pt.grad)
		m.evaluations += 2 * len(pt.x)
	}
	if !finite(pt.f) || !finite(pt.grad...) {
		pt.f = math.Inf(1)
	}
}

// measure replaces the BFGS matrix by forward differences of the gradient.
func (m *search) measure() {
	n, hess := len(m.at.x), m.at.hess
	clear(hess)
	for j, x := range m.at.x {
		copy(m.trial.x, m.at.x)
		h := 1e-5 * max(math.Abs(x), 0.01)
		if m.problem.Grad == nil {
			h = 1e-4 * max(math.Abs(x), 0.1)
		}
		for _, moved := range [2]float64{x + h, x - h} {
			if m.trial.x[j] = moved; m.problem.clamp(j, moved) != moved {
				continue
			}
			if m.evaluate(&m.trial, math.Inf(1)); !finite(m.trial.f) {
				continue
			}
			for i := range n {
				half := (m.trial.grad[i] - m.at.grad[i]) / (moved - x) / 2
				hess[i*n+j] += half
				hess[j*n+i] += half
			}
			break
		}
	}
	m.measured = true
}

// lineSearch leaves in trial a point along the model's step that is lower by a
// fair share of what the slope promises.
func (m *search) lineSearch() bool {
	slope := floats.Dot(m.at.grad, m.model.delta)
	for length := 1.0; -slope*length > 1e-15*(1+math.Abs(m.at.f)); {
		for i, x := range m.at.x {
			m.trial.x[i] = m.problem.clamp(i, x+length*m.model.delta[i])
			if length == 1 && m.model.held[i] != free {
				m.trial.x[i] = m.model.held[i].bound(m.problem, i)
			}
		}
		enough := m.at.f + 1e-4*length*slope
		if m.evaluate(&m.trial, enough); m.trial.f <= enough && m.trial.f < m.at.f {
			return true
		}
		parabola := -slope * length / (2 * (m.trial.f - m.at.f - slope*length))
		length *= min(max(parabola, 0.1), 0.5)
	}
	return false
}

func (m *search) accept() {
	if m.problem.Hess == nil {
		m.model.update(m.at, m.trial)
		m.measured = false
	}
	m.at, m.trial = m.trial, m.at
}

// numericalGradient uses central differences, or second-order one-sided ones
// beside a bound or the edge of the domain.
func (p Problem) numericalGradient(x []float64, f float64, grad []float64) {
	for i, centre := range x {
		at := func(h float64) float64 {
			if p.clamp(i, centre+h) != centre+h {
				return math.NaN()
			}
			x[i] = centre + h
			defer func() { x[i] = centre }()
			return p.Func(x)
		}
		h := 1e-5 * max(math.Abs(centre), 0.1)
		switch up, down := at(h), at(-h); {
		case finite(up, down):
			grad[i] = (up - down) / (2 * h)
		case finite(up):
			grad[i] = (4*up - 3*f - at(2*h)) / (2 * h)
		case finite(down):
			grad[i] = (3*f - 4*down + at(-2*h)) / (2 * h)
		case p.lower(i) == p.upper(i):
			grad[i] = 0
		default:
			grad[i] = math.NaN()
		}
	}
}
