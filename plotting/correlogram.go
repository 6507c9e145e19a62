package plotting

import (
	"math"

	"github.com/tailbook/tailbook/models/diagnostics"
)

// ACF draws the autocorrelations at lags 1 to lags, with the band in which 95%
// of those of white noise lie.
func ACF(values []float64, lags int) *Figure {
	return correlogram(diagnostics.ACF, values, lags).YLabel("Autocorrelation")
}

// PACF draws the partial autocorrelations, as [ACF] draws the plain ones.
func PACF(values []float64, lags int) *Figure {
	return correlogram(diagnostics.PACF, values, lags).YLabel("Partial autocorrelation")
}

func correlogram(compute func([]float64, int) ([]float64, error), values []float64, lags int) *Figure {
	r, err := compute(values, lags)
	if err != nil {
		return failed(err)
	}
	f, limit := New(), 1.96/math.Sqrt(float64(len(values)))
	f.x.whole, f.x.margin = true, 0
	f.band("", []float64{0, float64(lags + 1)}, []float64{-limit, -limit}, []float64{limit, limit}, style{})
	f.bars("", sequence(1, lags), r, 0.45, style{})
	return f.hline("", 0, style{colour: ink, width: 0.5}).XLabel("Lag")
}
