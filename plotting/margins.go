package plotting

import (
	"fmt"
	"math"

	"github.com/tailbook/tailbook/models/margins"
	"github.com/tailbook/tailbook/models/series"
)

// Volatility draws the conditional standard deviation of each fit to the
// returns, over the size of each day's return.
func Volatility(returns *series.Series, fits ...*margins.Result) *Figure {
	f := New()
	if !f.drawable(returns) {
		return f
	}
	x, sizes := f.dated(returns.Dates), make([]float64, len(returns.Values))
	for i, v := range returns.Values {
		sizes[i] = math.Abs(v)
	}
	f.line("Absolute return", x, sizes, style{colour: silver, width: 0.5})
	for i, g := range fits {
		if g == nil || !fittedTo(g, sizes) {
			return f.fail(fmt.Errorf("fit %d does not cover the %d days of %q: pass the returns that it was fitted to, in the same units", i+1, len(x), returns.Name))
		}
		f.line(g.Spec().String(), x, g.Volatility(), style{width: 1})
	}
	return f.YLabel("Volatility")
}

// fittedTo reports whether a fit's returns have the given sizes.
func fittedTo(g *margins.Result, sizes []float64) bool {
	means, volatility, residuals := g.Means(), g.Volatility(), g.Residuals()
	for t, z := range residuals[:min(len(residuals), len(sizes))] {
		if math.Abs(math.Abs(means[t]+volatility[t]*z)-sizes[t]) > 1e-6*volatility[t] {
			return false
		}
	}
	return len(residuals) == len(sizes)
}
