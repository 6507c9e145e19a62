package copula

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbook/tailbook/models/internal/check"
)

// Ranks returns the ranks of x divided by n+1, which are uniform whatever the
// law of x. Tied values share their average rank.
func Ranks(x []float64) ([]float64, error) {
	if err := check.Sample("x", x, 2); err != nil {
		return nil, wrap(err)
	}
	return ranks(x), nil
}

func ranks(x []float64) []float64 {
	u := make([]float64, len(x))
	eachTie(x, func(before int, tied []int) {
		for _, t := range tied {
			u[t] = (float64(before) + float64(len(tied)+1)/2) / float64(len(x)+1)
		}
	})
	return u
}

// order returns the indices that sort x.
func order(x []float64) []int {
	index := make([]int, len(x))
	for i := range index {
		index[i] = i
	}
	slices.SortFunc(index, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	return index
}

// eachTie visits each group of equal values in rising order, with the number of smaller ones.
func eachTie(x []float64, visit func(before int, tied []int)) {
	index := order(x)
	for lo, hi := 0, 0; lo < len(x); lo = hi {
		for hi++; hi < len(x) && x[index[hi]] == x[index[lo]]; {
			hi++
		}
		visit(lo, index[lo:hi])
	}
}

// areRanks reports whether every value is a whole or half rank over n+1.
func areRanks(columns [][]float64) bool {
	for _, u := range columns {
		for _, p := range u {
			if twice := 2 * p * float64(len(u)+1); math.Abs(twice-math.Round(twice)) > 1e-6 {
				return false
			}
		}
	}
	return true
}
