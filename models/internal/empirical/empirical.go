// Package empirical gives the moments, ranks, quantiles and tail means of a sample.
package empirical

import (
	"math/bits"
	"slices"
)

// A Tail is a sample that is in order from some quantile upwards.
type Tail struct{ values []float64 }

// NewTail copies x, which must be finite and not empty, for use at probabilities from least up.
func NewTail(x []float64, least float64) Tail {
	v := slices.Clone(x)
	first := int(least * float64(len(v)-1))
	// Quickselect narrows in on the first rank needed. The cap on its rounds
	// leaves a bad case to the sort.
	low, high := 0, len(v)-1
	for range 2 * bits.Len(uint(len(v))) {
		if high-low < 8 {
			break
		}
		pivot, i, j := v[(low+high)/2], low, high
		for i <= j {
			for v[i] < pivot {
				i++
			}
			for v[j] > pivot {
				j--
			}
			if i <= j {
				v[i], v[j] = v[j], v[i]
				i, j = i+1, j-1
			}
		}
		if first >= i {
			low = i
		} else {
			high = i - 1
		}
	}
	slices.Sort(v[low:])
	return Tail{v}
}

// Quantile interpolates between order statistics (Hyndman and Fan's type 7).
func (t Tail) Quantile(p float64) float64 {
	at := p * float64(len(t.values)-1)
	i := int(at)
	if i+1 == len(t.values) {
		return t.values[i]
	}
	return t.values[i] + (at-float64(i))*(t.values[i+1]-t.values[i])
}

// Mean is the mean of the largest share 1 − p of the values, the last of them
// counted in part. It is the sample's expected shortfall, also when values tie.
func (t Tail) Mean(p float64) float64 {
	count := (1 - p) * float64(len(t.values))
	sum := 0.0
	for i, left := len(t.values)-1, count; left > 0 && i >= 0; i, left = i-1, left-1 {
		sum += min(left, 1) * t.values[i]
	}
	return sum / count
}
