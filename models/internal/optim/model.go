package optim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// side says which bound, if any, holds a variable.
type side int8

const (
	free side = iota
	atLower
	atUpper
)

func (s side) bound(p Problem, i int) float64 {
	if s == atLower {
		return p.lower(i)
	}
	return p.upper(i)
}

// model is the convex quadratic model of the function around a point.
type model struct {
	n       int
	hess    []float64 // positive definite
	delta   []float64 // the step to the model's minimum within the bounds
	held    []side
	binding []bool // held by a bound before the step, and so not modelled

	factor, work, change []float64
	index                []int
}

func newModel(n int) *model {
	return &model{
		n: n, hess: make([]float64, n*n), delta: make([]float64, n), held: make([]side, n), binding: make([]bool, n),
		factor: make([]float64, n*n), work: make([]float64, n), change: make([]float64, n), index: make([]int, 0, n),
	}
}

// step fills delta and returns the decrease that the model promises.
func (m *model) step(p Problem, at point) float64 {
	n := m.n
	copy(m.hess, at.hess)
	for i, x := range at.x {
		switch m.delta[i], m.held[i] = 0, free; {
		case x <= p.lower(i) && at.grad[i] >= 0:
			m.held[i] = atLower
		case x >= p.upper(i) && at.grad[i] <= 0:
			m.held[i] = atUpper
		}
		// At a bound the function need not be convex across it.
		if m.binding[i] = m.held[i] != free; m.binding[i] {
			for j := range n {
				m.hess[i*n+j], m.hess[j*n+i] = 0, 0
			}
			m.hess[i*n+i] = max(math.Abs(at.hess[i*n+i]), 1e-8)
		}
	}
	if !m.factorFree() {
		m.makeConvex()
	}
	for range 4 * n {
		if !m.factorFree() || !m.advance(p, at) && !m.release(at) {
			break
		}
	}
	promised := 0.0
	for i, d := range m.delta {
		promised -= d * (at.grad[i] + m.slope(at, i)) / 2
	}
	return promised
}

// slope is the model's gradient in variable i, at delta.
func (m *model) slope(at point, i int) float64 {
	return at.grad[i] + floats.Dot(m.hess[i*m.n:(i+1)*m.n], m.delta)
}

// advance moves the free variables towards their minimum, and reports whether
// one of them met a bound on the way.
func (m *model) advance(p Problem, at point) bool {
	move := m.work[:len(m.index)]
	for k, i := range m.index {
		move[k] = -m.slope(at, i)
	}
	m.solve(move)
	length, blocked, by := 1.0, -1, free
	for k, i := range m.index {
		towards := atUpper
		if move[k] < 0 {
			towards = atLower
		}
		if room := (towards.bound(p, i) - at.x[i] - m.delta[i]) / move[k]; move[k] != 0 && room < length {
			length, blocked, by = max(room, 0), i, towards
		}
	}
	for k, i := range m.index {
		m.delta[i] += length * move[k]
	}
	if blocked >= 0 {
		m.held[blocked] = by
	}
	return blocked >= 0
}

// release frees one variable that the model would pull off its bound.
func (m *model) release(at point) bool {
	for i, s := range m.held {
		if s == free || m.binding[i] {
			continue
		}
		if slope := m.slope(at, i); s == atLower && slope < 0 || s == atUpper && slope > 0 {
			m.held[i] = free
			return true
		}
	}
	return false
}

// factorFree takes the Cholesky factor of the free variables' block. It is
// written out because mat.Cholesky allocates and estimates a condition number,
// which would cost as much as a pass over the data.
func (m *model) factorFree() bool {
	m.index = m.index[:0]
	for i, s := range m.held {
		if s == free {
			m.index = append(m.index, i)
		}
	}
	n, l := m.n, m.factor
	for a, i := range m.index {
		for b, j := range m.index[:a+1] {
			sum := m.hess[i*n+j] - floats.Dot(l[a*n:a*n+b], l[b*n:b*n+b])
			switch {
			case a != b:
				l[a*n+b] = sum / l[b*n+b]
			case sum > 1e-13*m.hess[i*n+i] && sum > 0:
				l[a*n+a] = math.Sqrt(sum)
			default:
				return false
			}
		}
	}
	return true
}

func (m *model) solve(v []float64) {
	n, l := m.n, m.factor
	for a := range v {
		v[a] = (v[a] - floats.Dot(l[a*n:a*n+a], v[:a])) / l[a*n+a]
	}
	for a := range slices.Backward(v) {
		for b := a + 1; b < len(v); b++ {
			v[a] -= l[b*n+a] * v[b]
		}
		v[a] /= l[a*n+a]
	}
}

// makeConvex replaces each eigenvalue of the Hessian, scaled to a unit
// diagonal, by its size, so that a step leaves a saddle instead of seeking it.
func (m *model) makeConvex() {
	n, scale := m.n, m.work
	for i := range n {
		scale[i] = math.Sqrt(max(math.Abs(m.hess[i*n+i]), 1e-8))
	}
	for k := range m.hess {
		m.hess[k] /= scale[k/n] * scale[k%n]
	}
	var eigen mat.EigenSym
	ok := finite(m.hess...) && eigen.Factorize(mat.NewSymDense(n, m.hess), true)
	clear(m.hess)
	if !ok {
		for i := range n {
			m.hess[i*n+i] = scale[i] * scale[i]
		}
		return
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	floor := 1e-8 * max(1, floats.Norm(values, math.Inf(1)))
	for e, value := range values {
		value = max(math.Abs(value), floor)
		for k := range m.hess {
			i, j := k/n, k%n
			m.hess[k] += value * vectors.At(i, e) * vectors.At(j, e) * scale[i] * scale[j]
		}
	}
}

// update writes to to.hess the BFGS update of the model's Hessian, with
// Powell's damping to keep it positive definite.
func (m *model) update(from, to point) {
	n, step, predicted, change := m.n, m.delta, m.work, m.change
	floats.SubTo(step, to.x, from.x)
	floats.SubTo(change, to.grad, from.grad)
	for i := range n {
		predicted[i] = floats.Dot(m.hess[i*n:(i+1)*n], step)
		if m.binding[i] {
			change[i] = 0
		}
	}
	expected, found := floats.Dot(step, predicted), floats.Dot(step, change)
	if found < 0.2*expected {
		weight := 0.8 * expected / (expected - found)
		floats.Scale(weight, change)
		floats.AddScaled(change, 1-weight, predicted)
		found = 0.2 * expected
	}
	copy(to.hess, m.hess)
	if expected > 0 {
		for k := range to.hess {
			i, j := k/n, k%n
			to.hess[k] += change[i]*change[j]/found - predicted[i]*predicted[j]/expected
		}
	}
}
