package plotting

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tailbook/tailbook/models/backtest"
	"github.com/tailbook/tailbook/models/series"
)

// VaR draws returns against minus their VaR forecasts, one for each day, and
// marks the violations. The level only labels the line.
func VaR(returns *series.Series, forecasts []float64, level float64) *Figure {
	f := New()
	if !f.drawable(returns) {
		return f
	}
	if len(forecasts) != len(returns.Values) {
		return f.fail(fmt.Errorf("%d forecasts for %d returns", len(forecasts), len(returns.Values)))
	}
	if !(level >= 0.5 && level < 1) {
		return f.fail(fmt.Errorf("level %g is not a confidence such as 0.99", level))
	}
	losses := scaled(returns.Values, -1)
	f.line("Return", f.dated(returns.Dates), returns.Values, style{colour: silver, width: 0.6})
	f.line(percent(level)+" VaR", f.dated(returns.Dates), scaled(forecasts, -1), style{width: 1})
	return f.violations(returns.Dates, losses, forecasts, -1).YLabel(returns.Name)
}

// violations marks the losses above their forecasts, drawn with the given sign.
func (f *Figure) violations(dates []time.Time, losses, forecasts []float64, sign float64) *Figure {
	var x, y []float64
	for i, at := range f.dated(dates) {
		if losses[i] > forecasts[i] {
			x, y = append(x, at), append(y, sign*losses[i])
		}
	}
	return f.points(fmt.Sprintf("Violations (%d)", len(x)), x, y, style{colour: vermillion, width: 2.1})
}

func scaled(values []float64, factor float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = factor * v
	}
	return out
}

// Backtest draws what happened against the VaR that each run forecast at a level.
// A single run has its violations marked, and a day with no forecast is a gap.
// For the lower tail, returns are drawn against minus the VaR.
func Backtest(level float64, runs ...*backtest.Run) *Figure {
	if len(runs) == 0 {
		return failed(errors.New("there is no run to draw"))
	}
	f := New()
	for i, run := range runs {
		path, err := run.Path(level)
		if err != nil {
			return f.fail(err)
		}
		if run.Spec.Tail != runs[0].Spec.Tail {
			return f.fail(errors.New("the runs are of different tails: draw them as panels"))
		}
		sign, outcome := -1.0, "Return"
		if run.Spec.Tail == backtest.Upper {
			sign, outcome = 1, "Outcome"
		}
		dates, losses, forecasts := withGaps(run, path)
		if i == 0 {
			f.line(outcome, f.dated(dates), scaled(losses, sign), style{colour: silver, width: 0.7}).YLabel(outcome)
		}
		f.line(run.Spec.Name+", "+percent(level)+" VaR", f.dated(dates), scaled(forecasts, sign), style{width: 1})
		if len(runs) == 1 {
			f.violations(dates, losses, forecasts, sign)
		}
	}
	return f
}

// withGaps spreads a path over all its run's days, with NaN where it has no forecast.
func withGaps(run *backtest.Run, path *backtest.Path) (dates []time.Time, losses, forecasts []float64) {
	next := 0
	for _, row := range run.Rows[:len(run.Rows)-1] {
		forecast := math.NaN()
		if next < len(path.Dates) && path.Dates[next].Equal(row.Target) {
			forecast = path.VaR[next]
			next++
		}
		dates, losses, forecasts = append(dates, row.Target), append(losses, row.Loss), append(forecasts, forecast)
	}
	return dates, losses, forecasts
}
