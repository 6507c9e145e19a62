package empirical

import (
	"cmp"
	"slices"
)

// Ranks returns the ranks of x, from 1. Tied values share their average rank.
func Ranks(x []float64) []float64 {
	index, ranks := Order(x), make([]float64, len(x))
	EachTie(len(x), func(i, j int) bool { return x[index[i]] == x[index[j]] }, func(from, to int) {
		for _, i := range index[from:to] {
			ranks[i] = float64(from+to+1) / 2
		}
	})
	return ranks
}

// Order returns the indices that sort x.
func Order(x []float64) []int {
	index := make([]int, len(x))
	for i := range index {
		index[i] = i
	}
	slices.SortFunc(index, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	return index
}

// EachTie visits each run of equal items among n sorted ones.
func EachTie(n int, equal func(i, j int) bool, visit func(from, to int)) {
	for from, to := 0, 0; from < n; from = to {
		for to++; to < n && equal(from, to); {
			to++
		}
		visit(from, to)
	}
}
