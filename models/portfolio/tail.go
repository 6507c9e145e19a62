package portfolio

import (
	"math"
	"slices"

	"github.com/tailbook/tailbook/models/internal/empirical"
)

// worst returns at least count of the largest losses, largest first. A pilot
// sample sets a cut-off, so that millions of losses are neither copied nor sorted.
func worst(losses []float64, count int) []float64 {
	pilot, share := min(len(losses)/4, 8192), float64(count)/float64(len(losses))
	var top []float64
	if share += 4 * math.Sqrt(share/float64(pilot)); share < 1 {
		cutoff := empirical.NewTail(losses[:pilot], 1-share).Quantile(1 - share)
		for _, loss := range losses {
			if loss >= cutoff {
				top = append(top, loss)
			}
		}
	}
	if len(top) < count {
		top = slices.Clone(losses)
	}
	slices.Sort(top)
	slices.Reverse(top)
	return top
}

// sampleRisk takes the type-7 quantile, and the mean of the worst share with its
// last loss counted in part.
func sampleRisk(losses []float64, level float64) Risk {
	n := float64(len(losses))
	beyond, place := (1-level)*n, (1-level)*(n-1)
	noise := math.Sqrt(beyond * level) // of the count beyond the true VaR
	i, reach := int(place), int(math.Ceil(2*noise))
	lo, hi := max(i-reach, 0), min(i+reach, len(losses)-1)
	top := worst(losses, hi+1)

	risk := Risk{Level: level, VaR: top[i] + (place-float64(i))*(top[i+1]-top[i])}
	risk.VaRStdErr = noise * (top[lo] - top[hi]) / float64(hi-lo)
	var sum, squares float64
	edge := top[int(beyond)]
	for _, loss := range top[:int(beyond)] {
		sum += loss - edge
		squares += (loss - edge) * (loss - edge)
	}
	risk.ES, risk.ESStdErr = edge+sum/beyond, math.Sqrt(squares-sum*sum/n)/beyond
	return risk
}
