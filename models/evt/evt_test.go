package evt

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tailbook/tailbook/internal/sharedtest"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func errorOf[T any](_ T, err error) error { return err }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

func nearShare(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	near(t, what, got, want, share*math.Abs(want))
}

func refused(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(err.Error(), "evt: ") || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want one from evt that says %q", err, words)
	}
}

func warned(t *testing.T, warnings []string, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(warnings, "\n"), words) {
		t.Errorf("warnings %q do not say %q", warnings, words)
	}
}

func draws(n int, draw func() float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = draw()
	}
	return x
}

func pareto(n int, xi float64, seed uint64) []float64 {
	return draws(n, GPD{Sigma: 1, Xi: xi, Src: rand.NewPCG(seed, 1)}.Rand)
}

func times(c float64, x []float64) []float64 { return standardised(x, 0, 1/c) }

func cancelled() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

const nseTable = "data/nse20_interbank_2014_2023.csv"

// nse returns the NSE 20's log returns in per cent, as "gains" or "losses".
func nse(t *testing.T, tail string) []float64 {
	prices := sharedtest.Column(t, nseTable, "nse20_as_published")
	r := make([]float64, len(prices)-1)
	for i := range r {
		r[i] = 100 * math.Log(prices[i+1]/prices[i])
	}
	if tail == "losses" {
		return negated(r)
	}
	return r
}
