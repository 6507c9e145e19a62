package empirical

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPartialSortEqualsFullSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		x, distinct := make([]float64, 1+random.IntN(200)), 1+random.IntN(300)
		for i := range x {
			x[i] = float64(random.IntN(distinct))
		}
		least := random.Float64()
		got, want := NewTail(x, least), Tail{slices.Sorted(slices.Values(x))}
		for _, p := range []float64{least, (1 + least) / 2} {
			if got.Quantile(p) != want.Quantile(p) || math.Abs(got.Mean(p)-want.Mean(p)) > 1e-10 {
				t.Fatalf("at %v of %v", p, x)
			}
		}
	}
}

func TestByHand(t *testing.T) {
	tail := NewTail([]float64{40, 10, 30, 20}, 0)
	got := []float64{tail.Quantile(0), tail.Quantile(0.5), tail.Quantile(1), tail.Mean(0.5), tail.Mean(0.375)}
	if want := []float64{10, 25, 40, 35, (40 + 30 + 10) / 2.5}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
