package margins

import (
	"context"
	"slices"

	"github.com/tailbook/tailbook/models/internal/optim"
)

// follow tracks the peaks of an earlier search on nearly the same days. It
// returns how many days have changed since the last full search, and whether
// that is so few that no new peak is likely to have risen.
func (f *search) follow(ctx context.Context, returns []float64, previous *estimate) (stale int, enough bool) {
	if previous == nil {
		return 0, false
	}
	n := len(returns)
	changed := daysChanged(previous.returns, returns)
	if stale = previous.stale + changed; stale > n/20 {
		return 0, false
	}
	for _, peak := range previous.peaks {
		start := f.convert(peak.X, previous.units, f.units)
		f.climb(ctx, start, optim.Settings{Tolerance: 1e-8, Curvature: peak.Curvature, TrustCurvature: true})
	}
	if f.failure == nil && (f.clearCut() || stale < n/200 && !f.surprised(previous, changed)) {
		return stale, true
	}
	f.peaks, f.failure = nil, nil
	return 0, false
}

// surprised reports whether an outlier has come into the window or left it.
func (f *search) surprised(previous *estimate, changed int) bool {
	const outlier = 5
	run, _ := f.view()
	for t := len(run.x) - changed; t < len(run.x); t++ {
		if run.residuals[t]*run.residuals[t] > outlier*outlier*run.variances[t] {
			return true
		}
	}
	// The first days set the start-up, so one is felt before it leaves.
	return slices.ContainsFunc(previous.returns[:min(changed+2, len(previous.returns))], func(x float64) bool {
		y := (x - f.units.centre) / f.units.scale
		return y*y > outlier*outlier
	})
}

// daysChanged is the larger of the numbers of days that a window has gained at
// its end and lost at its start, or all of them if it has changed in another way.
func daysChanged(before, after []float64) int {
	for gained := range len(after)/20 + 1 {
		kept := len(after) - gained
		if lost := len(before) - kept; lost >= 0 && slices.Equal(before[lost:], after[:kept]) {
			return max(gained, lost)
		}
	}
	return len(after)
}
