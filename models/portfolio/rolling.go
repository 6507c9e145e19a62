package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tailbook/tailbook/models/backtest"
	"github.com/tailbook/tailbook/models/evt"
	"github.com/tailbook/tailbook/models/margins"
)

// Rolling returns the model for backtest.RollFrame. The portfolio is brought
// back to its weights each day. Between refits the margins filter the new days,
// and the copula stays. Each day's draws come from both specs' seeds.
func (s Spec) Rolling() backtest.Model {
	s.Weights = slices.Clone(s.Weights)
	return rolling{s}
}

type rolling struct{ Spec }

func (m rolling) Fit(ctx context.Context, w backtest.Window, previous backtest.Forecaster) (backtest.Forecaster, error) {
	switch {
	case w.Assets == nil:
		return nil, errors.New("portfolio: a portfolio rolls over a frame: use backtest.RollFrame")
	case m.Horizon > 1:
		return nil, fmt.Errorf("portfolio: a rolling run tests one day at a time, but the horizon is %d", m.Horizon)
	}
	var earlier []Margin
	if p, ok := previous.(forecaster); ok {
		earlier = p.fit.Model.Margins
	}
	a := assets{w.AssetNames, w.Assets}
	if err := a.validate(); err != nil {
		return nil, wrap(err)
	}
	fit, err := estimate(ctx, a, m.Spec, earlier)
	if err != nil {
		return nil, wrap(err)
	}
	return forecaster{fit}, nil
}

type forecaster struct{ fit *Result }

func (f forecaster) Forecast(ctx context.Context, w backtest.Window) (backtest.Forecast, error) {
	today := *f.fit
	today.spec.Seed ^= w.Seed
	today.Model.Margins = slices.Clone(today.Model.Margins)
	for j, m := range today.Model.Margins {
		var err error
		switch fresh := w.Assets[j][len(w.Assets[j])-w.Fresh:]; m := m.(type) {
		case *margins.Result:
			today.Model.Margins[j], err = m.Filter(fresh)
		case *evt.Margin:
			today.Model.Margins[j], err = m.Filter(fresh)
		}
		if err != nil {
			return backtest.Forecast{}, fmt.Errorf("portfolio: %s: %w", w.AssetNames[j], err)
		}
	}
	r, err := today.weighed(ctx)
	if err != nil {
		return backtest.Forecast{}, err
	}
	spec, notes := r.spec, r.Warnings
	forecast := backtest.Forecast{Loss: func(returns []float64) float64 {
		returns = slices.Clone(returns)
		spec.simplify(returns)
		return -floats.Dot(spec.Weights, returns)
	}}
	for _, level := range w.Levels {
		risk, err := r.Risk(level)
		if err != nil {
			risk.VaR, risk.ES, notes = math.NaN(), math.NaN(), append([]string{err.Error()}, notes...)
		}
		forecast.VaR, forecast.ES = append(forecast.VaR, risk.VaR), append(forecast.ES, risk.ES)
	}
	forecast.Note = strings.Join(notes, "; ")
	return forecast, nil
}
