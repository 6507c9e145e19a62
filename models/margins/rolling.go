package margins

import (
	"context"
	"math"
	"strings"

	"github.com/tailbook/tailbook/models/backtest"
)

// Rolling returns the model for backtest.Roll. Each refit starts from an earlier
// one, and between refits the volatility is filtered.
func (s Spec) Rolling() backtest.Model { return rolling{s} }

type rolling struct{ Spec }

func (m rolling) Fit(ctx context.Context, w backtest.Window, previous backtest.Forecaster) (backtest.Forecaster, error) {
	spec, err := m.resolve()
	if err != nil {
		return nil, wrap(err)
	}
	var start *estimate
	if p, ok := previous.(*forecaster); ok && p.estimate.spec == spec {
		start = p.estimate
	}
	r, err := maximise(ctx, w.Returns, spec, start)
	if err != nil {
		return nil, wrap(err)
	}
	notes := r.estimate.searchWarnings()
	if run := flatRun(w.Returns); run != "" {
		notes = append(notes, "in the window, "+run)
	}
	return &forecaster{estimate: r.estimate, state: r.end, note: strings.Join(notes, "; ")}, nil
}

type forecaster struct {
	estimate *estimate
	state    *state
	seen     int // days since the fit that state has taken in
	note     string
}

func (f *forecaster) Forecast(_ context.Context, w backtest.Window) (backtest.Forecast, error) {
	s := f.state
	for ; f.seen < w.Fresh; f.seen++ {
		s.observe(w.Returns[len(w.Returns)-w.Fresh+f.seen] - s.mean)
	}
	if err := newResult(s, nil, nil, nil).checkVariances(); err != nil {
		return backtest.Forecast{}, wrap(err)
	}
	forecast, volatility := backtest.Forecast{Note: f.note}, math.Sqrt(s.variance)
	for _, level := range w.Levels {
		valueAtRisk, shortfall := s.law.risk(level)
		forecast.VaR = append(forecast.VaR, volatility*valueAtRisk-s.mean)
		forecast.ES = append(forecast.ES, volatility*shortfall-s.mean)
	}
	return forecast, nil
}
