package margins

import (
	"cmp"
	"context"
	"fmt"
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

	peaks   []optim.Result // distinct, the best first
	failure error          // of the last climb that did not converge
	passes  int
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
	f := &search{space: sp, units: u, x: x, likelihood: newLikelihood(s, x)}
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
	if u.scale = math.Sqrt(floats.Dot(x, x) / n); !(u.scale > 1e-60 && u.scale < 1e60) {
		return nil, u, fmt.Errorf("returns are of size %.1g, too extreme to square twice: multiply them by a constant", floats.Norm(returns, math.Inf(1)))
	}
	floats.Scale(1/u.scale, x)
	return x, u, nil
}

// Differences in log-likelihood.
const (
	roughTolerance = 1e-4 // for a climb that only has to show which peak it is on
	fineTolerance  = 1e-10
	rivalGap       = 8 // a lower peak within this may be the highest after a few more days
)

// climb ascends from start, and records the peak if it is a new one.
func (f *search) climb(ctx context.Context, start []float64, settings optim.Settings) {
	peak, err := optim.Minimize(ctx, f.problem, start, settings)
	if err != nil {
		f.failure = err
		return
	}
	same := slices.IndexFunc(f.peaks, func(known optim.Result) bool {
		return math.Abs(known.F-peak.F) < 0.01 && floats.Distance(known.X, peak.X, math.Inf(1)) < 0.05
	})
	if same < 0 {
		f.peaks = append(f.peaks, peak)
	} else if peak.F < f.peaks[same].F {
		f.peaks[same] = peak
	}
	slices.SortStableFunc(f.peaks, func(a, b optim.Result) int { return cmp.Compare(a.F, b.F) })
}

// explore climbs from the usual start, and then from others wherever the
// likelihood may have several peaks.
func (f *search) explore(ctx context.Context) error {
	rough := optim.Settings{Tolerance: roughTolerance, TrustCurvature: true}
	first := f.firstStart()
	f.climb(ctx, f.slots.gather(nil, first), rough)
	best := func() params {
		u := first.clone(f.spec)
		if len(f.peaks) > 0 {
			f.slots.scatter(u, f.peaks[0].X)
		}
		return u
	}
	climbAll := func(starts []params) {
		for _, u := range starts {
			f.climb(ctx, f.slots.gather(nil, u), rough)
		}
	}
	if len(f.peaks) == 0 || !f.clearCut(f.peaks[0]) {
		climbAll(f.varianceStarts(best()))
	}
	climbAll(f.meanStarts(best()))
	return f.polish(ctx)
}

// polish climbs the leading peaks to the top, and confirms that by a Hessian.
func (f *search) polish(ctx context.Context) error {
	rough := f.peaks
	f.peaks = nil
	for _, peak := range rough {
		switch {
		case len(f.peaks) == 0 || peak.F < f.peaks[0].F+0.5:
			f.climb(ctx, peak.X, optim.Settings{Tolerance: fineTolerance, Curvature: peak.Curvature})
		case peak.F < f.peaks[0].F+rivalGap:
			f.peaks = append(f.peaks, peak)
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if len(f.peaks) == 0 {
		return fmt.Errorf("%v: %w; look for wrong prices and flat runs, or try a simpler model", f.spec, f.failure)
	}
	return nil
}

// clearCut reports whether the variance has so plain a peak that others need
// not be sought.
func (f *search) clearCut(peak optim.Result) bool {
	return false
}
