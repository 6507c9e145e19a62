package caviar

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailbook/tailbook/models/backtest"
)

// Rolling returns the model for backtest.Roll, whose own spec sets the levels
// and the tail. Each refit is a whole search for each level, and between refits
// the VaR is filtered. There is no ES.
func (s Spec) Rolling() backtest.Model { return rolling{s} }

type rolling struct{ spec Spec }

func (m rolling) String() string { return "CAViaR, " + m.spec.Model.String() }

func (m rolling) Fit(ctx context.Context, w backtest.Window, _ backtest.Forecaster) (backtest.Forecaster, error) {
	if m.spec.Tail != backtest.Lower {
		return nil, wrap(errors.New("to roll the upper tail, set Tail in the backtest.Spec and not in the caviar.Spec"))
	}
	if level := m.spec.Level; level != 0 && !slices.ContainsFunc(w.Levels, func(l float64) bool { return math.Abs(l-level) < 1e-12 }) {
		return nil, wrap(fmt.Errorf("the Level is %g, but the run is at %v: set Levels in the backtest.Spec, and leave it out of the caviar.Spec", level, w.Levels))
	}
	f, spec := &forecaster{}, m.spec
	for _, spec.Level = range w.Levels {
		r, err := Fit(ctx, w.Returns, spec)
		if err != nil {
			return nil, err
		}
		f.fits = append(f.fits, r)
	}
	return f, nil
}

type forecaster struct {
	fits []*Result // one for each level
	seen int       // days since the fit that they have taken in
}

func (f *forecaster) Forecast(_ context.Context, w backtest.Window) (backtest.Forecast, error) {
	var forecast backtest.Forecast
	var fits []*Result
	var notes []string
	for _, r := range f.fits {
		r, err := r.Filter(w.Returns[len(w.Returns)-w.Fresh+f.seen:])
		if err != nil {
			return backtest.Forecast{}, err
		}
		fits, notes = append(fits, r), append(notes, r.Warnings...)
		forecast.VaR = append(forecast.VaR, r.vars[r.N])
	}
	f.fits, f.seen, forecast.Note = fits, w.Fresh, strings.Join(notes, "; ")
	return forecast, nil
}
