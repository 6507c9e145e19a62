package ageweighted

import (
	"context"

	"github.com/tailbook/tailbook/models/backtest"
)

// Rolling gives the model for [backtest.Roll].
func (s Spec) Rolling() backtest.Model { return rolling{s} }

// With nothing to estimate, the model is its own forecaster.
type rolling struct{ Spec }

func (m rolling) Fit(context.Context, backtest.Window, backtest.Forecaster) (backtest.Forecaster, error) {
	return m, nil
}

func (m rolling) Forecast(ctx context.Context, w backtest.Window) (backtest.Forecast, error) {
	var f backtest.Forecast
	r, err := Fit(ctx, w.Returns[w.Fresh:], m.Spec) // between refits the window grows
	if err != nil {
		return f, err
	}
	for _, level := range w.Levels {
		quantile, mean, err := r.tail(level)
		if err != nil {
			return f, err
		}
		f.VaR, f.ES = append(f.VaR, quantile), append(f.ES, mean)
	}
	return f, nil
}
