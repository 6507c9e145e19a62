package margins

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tailbook/tailbook/models/backtest"
	"github.com/tailbook/tailbook/models/series"
)

func roll(t *testing.T, returns []float64, spec Spec, how backtest.Spec) []backtest.Row {
	dated := &series.Series{Name: "r", Dates: must(series.Weekdays("2001-01-01", len(returns))), Values: returns}
	return must(backtest.Roll(t.Context(), dated, spec.Rolling(), how)).Rows
}

func TestRollingEqualsFreshFits(t *testing.T) {
	for _, c := range []struct {
		spec          Spec
		window, refit int
	}{{garchT, 2000, 1}, {Spec{}, 500, 1}, {Spec{AR: 1, ARCH: 1, GARCH: 1, Model: EGARCH, Dist: SkewT}, 1500, 7}, {Spec{Model: EWMA}, 250, 3}} {
		returns := typicalReturns(c.window+40, 11)
		returns[c.window+10] = -15
		var g *Result
		for i, row := range roll(t, returns, c.spec, backtest.Spec{Window: c.window, Refit: c.refit}) {
			if row.Refit {
				g = must(Fit(t.Context(), returns[i:i+c.window], c.spec))
			} else {
				g = must(g.Filter(returns[i+c.window-1:][:1]))
			}
			near(t, fmt.Sprint(c.spec, ": VaR ", i), row.VaR[0]/must(g.VaR(0.99)), 1, 1e-4)
			near(t, fmt.Sprint(c.spec, ": ES ", i), row.ES[0]/must(g.ES(0.99)), 1, 1e-4)
		}
	}
}

func TestRollingForecastsIgnoreTheFuture(t *testing.T) {
	returns, how := typicalReturns(560, 12), backtest.Spec{Window: 500, Refit: 2}
	before := roll(t, returns, garchT, how)
	floats.Scale(3, returns[537:])
	for i, row := range roll(t, returns, garchT, how) {
		if same := slices.Equal(row.VaR, before[i].VaR); same != (500+i <= 537) {
			t.Errorf("the forecast for day %d went from %v to %v", 500+i, before[i].VaR, row.VaR)
		}
	}
}

func TestRefitIsAQuickerFit(t *testing.T) {
	returns := typicalReturns(3001, 13)
	g := must(Fit(t.Context(), returns[:3000], garchT))
	warm, cold := must(g.Refit(t.Context(), returns[1:])), must(Fit(t.Context(), returns[1:], garchT))
	near(t, "log-likelihood", warm.LogLik, cold.LogLik, 1e-6)
	if warm.estimate.passes > 5 || cold.estimate.passes > 35 {
		t.Errorf("%d passes warm and %d cold", warm.estimate.passes, cold.estimate.passes)
	}
	other := scaled(1e-4, typicalReturns(300, 14))
	near(t, "log-likelihood on other data", must(g.Refit(t.Context(), other)).LogLik, must(Fit(t.Context(), other, garchT)).LogLik, 0)
}
