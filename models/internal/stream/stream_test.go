package stream

import (
	"math"
	"testing"
)

func TestStreamsRepeatAndDiffer(t *testing.T) {
	seen := map[float64]bool{}
	sum := 0.0
	for seed := range uint64(100) {
		for block := range 100 {
			u := Uniform(New(seed, block))
			if u != Uniform(New(seed, block)) || seen[u] || u <= 0 || u >= 1 {
				t.Fatalf("seed %d, block %d: first draw %v", seed, block, u)
			}
			seen[u] = true
			sum += u
		}
	}
	if mean := sum / 1e4; math.Abs(mean-0.5) > 4/math.Sqrt(12e4) {
		t.Errorf("first draws average %v", mean)
	}
}
