package margins

import (
	"fmt"
	"math"
	"slices"
)

// process is a model with its coefficients.
type process struct {
	spec     Spec
	params   params
	law      law
	meanSize float64 // E|z|, for EGARCH
}

func newProcess(s Spec, p params) *process {
	m := &process{spec: s, params: p, law: newLaw(*p.skew, *p.shape)}
	if s.Model == EGARCH {
		m.meanSize = m.law.meanSize()
	}
	return m
}

// persistence is the share of a shock to the level that is expected to remain a day later.
func (m *process) persistence() float64 {
	p := m.params
	switch m.spec.Model {
	case EGARCH:
		return sum(p.beta)
	case GJR:
		return sum(p.alpha) + sum(p.beta) + m.law.downsideShare()*sum(p.gamma)
	}
	return sum(p.alpha) + sum(p.beta)
}

// state is a process at the close of one day: the lags that the next day needs,
// the newest first, and that day's mean and variance. See recursion for the
// meaning of level, shock and asym.
type state struct {
	*process
	lags                                      []float64 // backs the five below
	deviations, residuals, level, shock, asym []float64

	mean, nextLevel, variance float64
}

func newState(m *process) *state {
	s := m.spec
	rest := make([]float64, s.AR+s.MA+s.GARCH+s.ARCH+s.gammas())
	st := &state{process: m, lags: rest}
	take := func(n int) (part []float64) {
		part, rest = rest[:n], rest[n:]
		return part
	}
	st.deviations, st.residuals, st.level, st.shock, st.asym = take(s.AR), take(s.MA), take(s.GARCH), take(s.ARCH), take(s.gammas())
	return st
}

func finalState(r *recursion, p params) *state {
	s := newState(newProcess(r.spec, p))
	newest := func(dst, series []float64) {
		copy(dst, series[len(series)-len(dst):])
		slices.Reverse(dst)
	}
	newest(s.deviations, r.x)
	newest(s.residuals, r.residuals)
	newest(s.level, r.level)
	newest(s.shock, r.shock)
	newest(s.asym, r.asym)
	for i := range s.deviations {
		s.deviations[i] -= *p.mu
	}
	s.predict()
	return s
}

func longRunState(spec Spec, p params) (*state, error) {
	s := newState(newProcess(spec, p))
	persistence := s.persistence()
	if math.Abs(persistence) >= 1 || spec.Model != EGARCH && *p.omega == 0 {
		return nil, fmt.Errorf("with persistence %.6g and omega %g there is no long-run variance to start from: use Evaluate with some returns", persistence, *p.omega)
	}
	for range max(spec.ARCH, spec.GARCH, 1) {
		s.nextLevel = *p.omega / (1 - persistence)
		s.mean = *p.mu
		s.expect()
	}
	return s, nil
}

func (s *state) clone() *state {
	c := newState(s.process)
	c.reset(s)
	return c
}

func (s *state) reset(to *state) {
	copy(s.lags, to.lags)
	s.mean, s.nextLevel, s.variance = to.mean, to.nextLevel, to.variance
}

// observe moves on by one day, whose return was the mean plus e.
func (s *state) observe(e float64) {
	if s.spec.Model == EGARCH {
		z := e / math.Sqrt(s.variance)
		s.advance(e, z, math.Abs(z)-s.meanSize)
	} else {
		s.advance(e, e*e, e*(e-math.Abs(e))/2)
	}
}

// expect moves on by one day that is not yet known, with each term at its expectation.
func (s *state) expect() {
	switch s.spec.Model {
	case EGARCH:
		s.advance(0, 0, 0)
	case GJR:
		s.advance(0, s.nextLevel, s.law.downsideShare()*s.nextLevel)
	default:
		s.advance(0, s.nextLevel, 0)
	}
}

func (s *state) advance(e, shock, asym float64) {
	push(s.deviations, s.mean-*s.params.mu+e)
	push(s.residuals, e)
	push(s.level, s.nextLevel)
	push(s.shock, shock)
	push(s.asym, asym)
	s.predict()
}

func (s *state) predict() {
	p := &s.params
	s.mean = *p.mu + weigh(p.ar, s.deviations) + weigh(p.ma, s.residuals)
	s.nextLevel = *p.omega + weigh(p.alpha, s.shock) + weigh(p.gamma, s.asym) + weigh(p.beta, s.level)
	if s.variance = s.nextLevel; s.spec.Model == EGARCH {
		s.variance = math.Exp(s.nextLevel)
	}
}

func push(lags []float64, newest float64) {
	for i := range lags {
		lags[i], newest = newest, lags[i]
	}
}

func weigh(coefficients, lags []float64) (total float64) {
	for i, c := range coefficients {
		total += c * lags[i]
	}
	return total
}
