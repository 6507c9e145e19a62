package margins

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

var garchT = Spec{ARCH: 1, GARCH: 1, Dist: StudentT}

func typicalParams() map[string]float64 {
	return map[string]float64{"mu": 0.05, "omega": 0.02, "alpha1": 0.09, "beta1": 0.9, "shape": 6}
}

func simulated(spec Spec, params map[string]float64, days int, seed uint64) []float64 {
	return must(must(New(spec, params)).Simulate(context.Background(), Simulation{Days: days, Seed: seed}))[0]
}

func typicalReturns(days int, seed uint64) []float64 {
	return simulated(garchT, typicalParams(), days, seed)
}

func randomSpec(r *rand.Rand) Spec {
	s := Spec{
		AR: r.IntN(3), MA: r.IntN(3), ARCH: 1 + r.IntN(2), GARCH: r.IntN(3),
		Model: Model(r.IntN(4)), Dist: Dist(r.IntN(3)), Mean: Mean(r.IntN(3)), StartUp: StartUp(r.IntN(2)),
	}
	if s.Model == EWMA || s.Model == GARCH && r.IntN(4) == 0 {
		s.ARCH, s.GARCH = 0, 0
	}
	return must(s.resolve())
}

// randomPoint is a search and admissible coordinates in it.
func randomPoint(r *rand.Rand, s Spec) (*search, []float64) {
	f := must(newSearch(s, typicalReturns(120, r.Uint64())))
	u := f.slots.gather(nil, f.firstStart())
	for i := range u {
		u[i] = 0.8*u[i] + 0.1*r.Float64()
	}
	return f, u
}

// plainDensity is the skew t as its authors give it, or the normal.
func plainDensity(z, xi, nu float64) float64 {
	if math.IsInf(nu, 1) {
		return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
	}
	m := 2 * math.Sqrt(nu-2) / ((nu - 1) * mathext.Beta(0.5, nu/2))
	s := math.Sqrt((1-m*m)*(xi*xi+1/(xi*xi)) + 2*m*m - 1)
	y := z*s + m*(xi-1/xi)
	w := y / math.Pow(xi, math.Copysign(1, y))
	return 2 * s / (xi + 1/xi) * math.Pow(1+w*w/(nu-2), -(nu+1)/2) / (math.Sqrt(nu-2) * mathext.Beta(0.5, nu/2))
}

// plainLogLik is the model's definition, day by day.
func plainLogLik(s Spec, p params, x []float64) (logLik float64) {
	e, h, start := make([]float64, len(x)), make([]float64, len(x)), 0.0
	for t := range x {
		e[t] = x[t] - *p.mu
		for i := 0; t >= max(s.AR, s.MA) && i < s.AR; i++ {
			e[t] -= p.ar[i] * (x[t-1-i] - *p.mu)
		}
		for i := 0; t >= max(s.AR, s.MA) && i < s.MA; i++ {
			e[t] -= p.ma[i] * e[t-1-i]
		}
		start += e[t] * e[t] / float64(len(x))
	}
	meanSize := newLaw(*p.skew, *p.shape).meanSize()
	terms := func(t int) (level, shock, asym float64) {
		switch {
		case t < 0 && s.Model == EGARCH:
			return math.Log(start), 0, 0
		case t < 0:
			return start, start, start / 2
		case s.Model == EGARCH:
			return math.Log(h[t]), e[t] / math.Sqrt(h[t]), math.Abs(e[t])/math.Sqrt(h[t]) - meanSize
		}
		return h[t], e[t] * e[t], min(e[t], 0) * e[t]
	}
	for t := range x {
		h[t] = *p.omega
		for i := range max(s.ARCH, s.GARCH) {
			level, shock, asym := terms(t - 1 - i)
			for k, coefficients := range [][]float64{p.beta, p.alpha, p.gamma} {
				if i < len(coefficients) {
					h[t] += coefficients[i] * []float64{level, shock, asym}[k]
				}
			}
		}
		if s.Model == EGARCH {
			h[t] = math.Exp(h[t])
		}
		if s.StartUp == InSample && t < max(s.ARCH, s.GARCH) {
			h[t] = start
		}
		logLik += math.Log(plainDensity(e[t]/math.Sqrt(h[t]), *p.skew, *p.shape) / math.Sqrt(h[t]))
	}
	return logLik
}

func TestLikelihoodAndGradientFollowTheDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		s := randomSpec(r)
		f, u := randomPoint(r, s)
		if a, ok := f.likelihood.(*adjoint); ok {
			a.rounding = 1e-12
		}
		plain := func(u []float64) float64 {
			p := fixedParams(s)
			f.decode(p, u)
			return -plainLogLik(s, p, f.x)
		}
		grad := make([]float64, len(u))
		near(t, s.String(), f.problem.Grad(u, grad), plain(u), 1e-9)
		if len(u) == 0 {
			continue
		}
		want := fd.Gradient(nil, plain, u, &fd.Settings{Formula: fd.Central, Step: 1e-7})
		if !floats.EqualApprox(grad, want, 1e-4) {
			t.Errorf("%+v: gradient %v, want %v", s, grad, want)
		}
		if allocations := testing.AllocsPerRun(1, func() { f.problem.Grad(u, grad) }); allocations > 0 {
			t.Errorf("%v: %v allocations in one pass", s, allocations)
		}
	}
}

func TestTunedGARCH11EqualsTheGeneralLikelihood(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		s := must(Spec{ARCH: 1, GARCH: 1, Dist: Dist(r.IntN(2)), Mean: Mean(r.IntN(3)), StartUp: StartUp(r.IntN(2))}.resolve())
		f, u := randomPoint(r, s)
		p, got, want := fixedParams(s), newParams(s), newParams(s)
		f.decode(p, u)
		near(t, s.String(), f.likelihood.(*garch11).evaluate(p, got), newAdjoint(s, f.x).evaluate(p, want), 1e-10)
		if !floats.EqualApprox(f.slots.gather(nil, got), f.slots.gather(nil, want), 1e-10) {
			t.Errorf("%+v: gradient %v, want %v", s, got.all, want.all)
		}
	}
}

func TestLogSumSurvivesItsRange(t *testing.T) {
	for _, v := range []float64{1e-190, 1e-30, 0.3, 7, 1e30, 1e190} {
		s := logSum{mantissa: 1}
		for range 1000 {
			s = s.add(v)
		}
		near(t, "mean logarithm", s.value()/1000, math.Log(v), 1e-12)
	}
	if got := (logSum{mantissa: 1}).add(-1).add(-1).value(); got-got == 0 {
		t.Errorf("two negative variances gave %v", got)
	}
}
