package plotting

import (
	"fmt"
	"time"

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
