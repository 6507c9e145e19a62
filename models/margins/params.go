package margins

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbook/tailbook/models/internal/check"
)

// params holds one number for each coefficient of a model: its value, its
// derivative, or its search coordinate. All the fields are views of all, which
// has a place even for a coefficient that the spec holds fixed.
type params struct {
	all                        []float64
	mu, omega, skew, shape     *float64
	ar, ma, alpha, beta, gamma []float64
}

func newParams(s Spec) params {
	all := make([]float64, 4+s.AR+s.MA+s.ARCH+s.GARCH+s.gammas())
	rest := all
	take := func(n int) (part []float64) {
		part, rest = rest[:n:n], rest[n:]
		return part
	}
	return params{
		all: all, mu: &take(1)[0], ar: take(s.AR), ma: take(s.MA),
		omega: &take(1)[0], alpha: take(s.ARCH), beta: take(s.GARCH), gamma: take(s.gammas()),
		skew: &take(1)[0], shape: &take(1)[0],
	}
}

func (p params) clone(s Spec) params {
	q := newParams(s)
	copy(q.all, p.all)
	return q
}

func (s Spec) gammas() int {
	if s.Model == GJR || s.Model == EGARCH {
		return s.ARCH
	}
	return 0
}

// fixedParams sets the coefficients that the spec does not estimate.
func fixedParams(s Spec) params {
	p := newParams(s)
	*p.skew, *p.shape = 1, math.Inf(1)
	if s.Model == EWMA {
		p.alpha[0], p.beta[0] = 1-s.Decay, s.Decay
	}
	return p
}

// A slot is an estimated coefficient and its place in params.all.
type slot struct {
	name  string
	index int
}

type slots []slot

func (s Spec) slots() slots {
	var list slots
	index := 0
	add := func(name string, estimated bool) {
		if estimated {
			list = append(list, slot{name, index})
		}
		index++
	}
	addLags := func(name string, n int, estimated bool) {
		for lag := range n {
			add(name+strconv.Itoa(lag+1), estimated)
		}
	}
	add("mu", s.Mean != ZeroMean)
	addLags("ar", s.AR, true)
	addLags("ma", s.MA, true)
	add("omega", s.Model != EWMA)
	addLags("alpha", s.ARCH, s.Model != EWMA)
	addLags("beta", s.GARCH, s.Model != EWMA)
	addLags("gamma", s.gammas(), true)
	add("skew", s.Dist == SkewT)
	add("shape", s.Dist != Normal)
	return list
}

// gather copies the estimated entries of p to dst, which it makes if nil.
func (list slots) gather(dst []float64, p params) []float64 {
	if dst == nil {
		dst = make([]float64, len(list))
	}
	for i, s := range list {
		dst[i] = p.all[s.index]
	}
	return dst
}

func (list slots) scatter(p params, values []float64) {
	for i, s := range list {
		p.all[s.index] = values[i]
	}
}

// units maps standardised data back to the user's: x = centre + scale·y.
type units struct{ centre, scale float64 }

// restore turns the coefficients of standardised data into the user's, in place.
func (u units) restore(s Spec, p params) {
	*p.mu = u.centre + u.scale**p.mu
	if s.Model == EGARCH {
		*p.omega += 2 * math.Log(u.scale) * (1 - sum(p.beta))
	} else {
		*p.omega *= u.scale * u.scale
	}
}

func (u units) inverse() units { return units{-u.centre / u.scale, 1 / u.scale} }

// jacobian differentiates restore with respect to the estimated coefficients.
func (u units) jacobian(s Spec, list slots) []float64 {
	n := len(list)
	jacobian := make([]float64, n*n)
	for i, row := range list {
		switch jacobian[i*n+i] = 1; {
		case row.name == "mu":
			jacobian[i*n+i] = u.scale
		case row.name == "omega" && s.Model != EGARCH:
			jacobian[i*n+i] = u.scale * u.scale
		case row.name == "omega":
			for lag := range s.GARCH {
				jacobian[i*n+i+1+s.ARCH+lag] = -2 * math.Log(u.scale)
			}
		}
	}
	return jacobian
}

// parseParams reads coefficients that the user gives by name.
func parseParams(s Spec, given map[string]float64) (params, error) {
	p := fixedParams(s)
	var names []string
	for _, slot := range s.slots() {
		names = append(names, slot.name)
		p.all[slot.index] = given[slot.name]
	}
	needs := fmt.Sprintf("%v has the parameters [%s]", s, strings.Join(names, " "))
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(names, name) {
			return p, fmt.Errorf("unknown parameter %q: %s", name, needs)
		}
		if err := check.Number(name, given[name]); err != nil {
			return p, err
		}
	}
	for _, name := range names {
		if _, ok := given[name]; !ok && name != "mu" {
			return p, fmt.Errorf("parameter %q is missing: %s", name, needs)
		}
	}
	return p, p.validate(s)
}

func (p params) validate(s Spec) error {
	switch {
	case *p.shape <= 2:
		return fmt.Errorf("shape is %g: it must be above 2 for the variance to exist", *p.shape)
	case *p.skew <= 0:
		return fmt.Errorf("skew is %g: it must be positive, and 1 is symmetric", *p.skew)
	case s.Model == EGARCH || s.Model == EWMA:
		return nil
	case *p.omega < 0 || *p.omega == 0 && s.GARCH == 0:
		return fmt.Errorf("omega is %g: the variance would not stay positive", *p.omega)
	}
	for _, slot := range s.slots() {
		if v := p.all[slot.index]; v < 0 && (strings.HasPrefix(slot.name, "alpha") || strings.HasPrefix(slot.name, "beta")) {
			return fmt.Errorf("%s is %g: it must not be negative", slot.name, v)
		}
	}
	for i, gamma := range p.gamma {
		if p.alpha[i]+gamma < 0 {
			return fmt.Errorf("alpha%d + gamma%[1]d is %g: it must not be negative", i+1, p.alpha[i]+gamma)
		}
	}
	return nil
}
