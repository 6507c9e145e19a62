package margins

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailbook/tailbook/models/internal/check"
	"github.com/tailbook/tailbook/models/internal/optim"
)

// search looks for the highest of the likelihood's peaks.
type search struct {
	*space
	units      units
	x          []float64 // standardised
	likelihood likelihood
	problem    optim.Problem

	peaks      []optim.Result // distinct, the highest first
	failure    error          // of the last climb that did not converge
	unfinished float64        // the best value that such a climb reached
	passes     int

	// What view returns, and whether it is up to date.
	run    *recursion
	best   params
	viewed bool
}

func newSearch(s Spec, returns []float64) (*search, error) {
	sp := newSpace(s)
	if err := check.Sample("returns", returns, max(20, 5*len(sp.slots))); err != nil {
		return nil, err
	}
	x, u, err := standardise(returns, s.Mean != ZeroMean)
	if err != nil {
		return nil, err
	}
	f := &search{space: sp, units: u, x: x, likelihood: newLikelihood(s, x), unfinished: math.Inf(1)}
	f.run, f.best = newRecursion(s, returns), fixedParams(s)
	p, grad := fixedParams(s), newParams(s)
	f.problem = optim.Problem{
		Lower: sp.slots.gather(nil, sp.lower), Upper: sp.slots.gather(nil, sp.upper),
		Grad: func(u, slope []float64) float64 {
			f.passes++
			sp.decode(p, u)
			value := f.likelihood.evaluate(p, grad)
			sp.pullBack(slope, p, grad)
			return value
		},
	}
	return f, nil
}

func standardise(returns []float64, centred bool) ([]float64, units, error) {
	var u units
	n, x := float64(len(returns)), slices.Clone(returns)
	if centred {
		u.centre = sum(returns) / n
		floats.AddConst(-u.centre, x)
	}
	if err := check.Squarable("returns", x); err != nil {
		return nil, u, err
	}
	u.scale = math.Sqrt(floats.Dot(x, x) / n)
	floats.Scale(1/u.scale, x)
	return x, u, nil
}

// rivalGap is the difference in log-likelihood within which a lower peak is
// remembered: it may be the highest after a few more days.
const rivalGap = 8

// climb ascends from start, and records the peak if it is a new one.
func (f *search) climb(ctx context.Context, start []float64, settings optim.Settings) {
	peak, err := optim.Minimize(ctx, f.problem, start, settings)
	if peak.Stop == optim.Abandoned {
		return
	}
	if err != nil {
		f.failure, f.unfinished = err, min(f.unfinished, peak.F)
		return
	}
	// Peaks of one height are one peak, or a flat ridge.
	same := slices.IndexFunc(f.peaks, func(known optim.Result) bool { return math.Abs(known.F-peak.F) < 1e-6 })
	if same >= 0 {
		return
	}
	f.peaks = append(f.peaks, peak)
	slices.SortFunc(f.peaks, func(a, b optim.Result) int { return cmp.Compare(a.F, b.F) })
	highest := f.peaks[0].F
	f.peaks = slices.DeleteFunc(f.peaks, func(p optim.Result) bool { return p.F > highest+rivalGap })
	if peak.F == highest {
		f.viewed = false
	}
}

func (f *search) climbFrom(ctx context.Context, starts ...params) {
	for _, u := range starts {
		f.climb(ctx, f.slots.gather(nil, u), optim.Settings{Tolerance: 1e-10, Abandon: f.onKnownPeak})
	}
}

// onKnownPeak reports whether a climb has reached the upper slopes of a known
// peak, where its height and its slope are those of that peak's paraboloid.
func (f *search) onKnownPeak(x []float64, value float64, grad []float64) bool {
	for _, peak := range f.peaks {
		var linear, quadratic, slope float64
		for i := range x {
			d := x[i] - peak.X[i]
			linear += peak.Grad[i] * d
			slope += grad[i] * d
			quadratic += d * change(peak.Curvature[i*len(x):][:len(x)], x, peak.X)
		}
		agrees := func(got, want float64) bool { return math.Abs(got-want) < 0.3*want }
		if drop := linear + quadratic/2; drop < 10 && agrees(value-peak.F, drop) && agrees(slope, linear+quadratic) {
			return true
		}
	}
	return false
}

// explore climbs from the usual start, and then from others wherever the
// likelihood may have several peaks.
func (f *search) explore(ctx context.Context) {
	f.climbFrom(ctx, f.firstStart())
	// The best mean may depend on the variance, and the reverse, so take turns.
	for round := range 4 {
		before := f.height()
		if !f.clearCut() {
			f.climbFrom(ctx, f.varianceStarts(f.highest())...)
		}
		if round > 0 && f.height() == before {
			return
		}
		before = f.height()
		if f.climbFrom(ctx, f.meanStarts(f.highest())...); f.height() == before {
			return
		}
	}
}

func (f *search) height() float64 {
	if len(f.peaks) == 0 {
		return math.Inf(-1)
	}
	return -f.peaks[0].F
}

// highest gives the coordinates of the highest peak, or else of the first start.
func (f *search) highest() params {
	u := f.firstStart()
	if len(f.peaks) > 0 {
		f.slots.scatter(u, f.peaks[0].X)
	}
	return u
}

// view runs the highest peak over the returns, in their own units.
func (f *search) view() (*recursion, params) {
	if !f.viewed {
		f.decode(f.best, f.peaks[0].X)
		f.units.restore(f.spec, f.best)
		f.run.run(f.best)
		f.viewed = true
	}
	return f.run, f.best
}
