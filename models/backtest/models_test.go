package backtest_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/tailbook/tailbook/internal/sharedtest"
	"github.com/tailbook/tailbook/models/backtest"
	"github.com/tailbook/tailbook/models/caviar"
	"github.com/tailbook/tailbook/models/evt"
	"github.com/tailbook/tailbook/models/margins"
	"github.com/tailbook/tailbook/models/series"
)

func TestNoModelLooksAhead(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	dates, closes := sharedtest.Closes(t, "sp500")
	returns, err := (&series.Series{Dates: dates[:700], Values: closes[:700]}).LogReturns()
	if err != nil {
		t.Fatal(err)
	}
	const window, changedFrom = 600, 665
	changed := returns.Head(690)
	changed.Values = slices.Concat(returns.Values[:changedFrom], returns.Scale(-3).Values[changedFrom:690])

	garch := margins.Spec{AR: 1, ARCH: 1, GARCH: 1, Dist: margins.StudentT}
	tail := evt.Quantile(0.9)
	for _, model := range []backtest.Model{
		backtest.Historical(), backtest.Normal(), garch.Rolling(), margins.Spec{Model: margins.EWMA}.Rolling(),
		evt.Spec{Threshold: tail}.Rolling(), evt.FilteredSpec{GARCH: garch, Threshold: tail}.Rolling(),
		evt.GEVSpec{Block: 21}.Rolling(), evt.PoissonSpec{Threshold: tail}.Rolling(), caviar.Spec{Model: caviar.Asymmetric}.Rolling(),
	} {
		forecasts := func(data *series.Series, threads int) (rows []string) {
			runtime.GOMAXPROCS(threads)
			run, err := backtest.Roll(t.Context(), data, model, backtest.Spec{Window: window, Refit: 7})
			if err != nil {
				t.Fatal(err)
			}
			if path, err := run.Path(0.99); err != nil || path.Missing > 0 {
				t.Fatal(err, run)
			}
			for _, row := range run.Rows {
				rows = append(rows, fmt.Sprint(row.VaR, row.ES))
			}
			return rows
		}
		const upTo = changedFrom - window + 1
		if want, got := forecasts(returns, 1), forecasts(changed, 4); !slices.Equal(got[:upTo], want[:upTo]) || slices.Equal(got, want[:len(got)]) {
			t.Errorf("%v: a change must alter later forecasts, and only those", model)
		}
	}
}
