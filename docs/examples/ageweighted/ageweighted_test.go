package ageweighted_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/tailbook/tailbook/docs/examples/ageweighted"
	"github.com/tailbook/tailbook/models/backtest"
	"github.com/tailbook/tailbook/models/series"
)

// The weights are 1, 2, 4 and 8 fifteenths. The worst 0.1 of them is 1/15 at a
// loss of 6 and 1/30 at a loss of 3.
func Example() {
	r, _ := ageweighted.Fit(context.Background(), []float64{-6, -3, 1, 2}, ageweighted.Spec{Decay: 0.5})
	quantile, _ := r.VaR(0.9)
	mean, _ := r.ES(0.9)
	fmt.Printf("%.3f %.3f\n", quantile, mean)
	// Output: 3.000 5.000
}

func TestRollingForecastsFromTheDaysBefore(t *testing.T) {
	const window = 100
	dates, _ := series.Weekdays("2020-01-06", 130)
	s := &series.Series{Name: "r", Dates: dates}
	for i := range dates {
		s.Values = append(s.Values, math.Sin(float64(i*i)))
	}
	spec := ageweighted.Spec{Decay: 0.97}
	run, err := backtest.Roll(t.Context(), s, spec.Rolling(), backtest.Spec{Window: window, Refit: 7, Levels: []float64{0.95}})
	if err != nil {
		t.Fatal(err)
	}
	path, err := run.Path(0.95)
	if err != nil || len(path.VaR) != len(dates)-window {
		t.Fatalf("got %v, %v", path, err)
	}
	for i, got := range path.VaR {
		r, _ := ageweighted.Fit(t.Context(), s.Values[i:i+window], spec)
		if want, _ := r.VaR(0.95); got != want {
			t.Errorf("day %d: VaR = %g, want %g", i, got, want)
		}
	}
}
