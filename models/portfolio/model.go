package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailbook/tailbook/models/copula"
	"github.com/tailbook/tailbook/models/evt"
	"github.com/tailbook/tailbook/models/internal/parallel"
	"github.com/tailbook/tailbook/models/margins"
	"github.com/tailbook/tailbook/models/report"
	"github.com/tailbook/tailbook/models/series"
)

// A Margin is one asset's model, standing at the close of its data.
// *margins.Result and *evt.Margin are margins.
type Margin interface {
	// PIT returns the probability transform of each past return.
	PIT() []float64
	// Residuals returns each past return's standardised residual.
	Residuals() []float64
	// Innovations returns the innovations' quantile function, which must be
	// safe for concurrent use.
	Innovations() func(p float64) float64
	// Paths returns a function, for one goroutine, that overwrites the
	// innovations of the coming days with those days' returns.
	Paths() func(z []float64)
}

// A Model is the joint law of the assets' coming returns.
type Model struct {
	Names   []string // nil numbers the assets
	Margins []Margin
	Copula  *copula.Copula // not needed for FilteredHistorical
}

// Fit estimates the spec's model on a frame of log returns, one column for each
// asset and oldest first, and finds the risk of the days after it.
func Fit(ctx context.Context, returns *series.Frame, spec Spec) (*Result, error) {
	a, err := readAssets(returns)
	if err != nil {
		return nil, wrap(err)
	}
	r, err := estimate(ctx, a, spec, nil)
	if err != nil {
		return nil, wrap(err)
	}
	if returns.Dates != nil {
		r.Origin = returns.Dates[len(returns.Dates)-1]
	}
	return r.weighed(ctx)
}

// New finds the risk of a model that is already fitted, by CopulaGARCH or
// FilteredHistorical. The spec's Margins, Tails, Copula and Ranks are not used.
// The margins must end on the same day.
func New(ctx context.Context, model Model, spec Spec) (*Result, error) {
	if len(model.Margins) == 0 || slices.Contains(model.Margins, nil) {
		return nil, errors.New("portfolio: the model needs a margin for each asset")
	}
	dim, days := len(model.Margins), len(model.Margins[0].Residuals())
	spec, err := spec.resolve(dim)
	switch {
	case err != nil:
	case !spec.Method.filters():
		err = fmt.Errorf("the %v method works from returns, not from margins: use Fit", spec.Method)
	case model.Names != nil && len(model.Names) != dim:
		err = fmt.Errorf("there are %d names for %d margins", len(model.Names), dim)
	case spec.Method == CopulaGARCH && (model.Copula == nil || model.Copula.Dim() != dim):
		err = fmt.Errorf("the model needs a copula of %d variables, one for each margin", dim)
	case spec.Method == FilteredHistorical &&
		(days == 0 || slices.ContainsFunc(model.Margins, func(m Margin) bool { return len(m.Residuals()) != days })):
		err = errors.New("filtered historical simulation needs margins that were fitted to the same days")
	}
	if err != nil {
		return nil, wrap(err)
	}
	model.Margins, model.Names = slices.Clone(model.Margins), slices.Clone(model.Names)
	for j := len(model.Names); j < dim; j++ {
		model.Names = append(model.Names, fmt.Sprint("asset ", j+1))
	}
	warnings, err := spec.checkUnits(model.spread())
	if err != nil {
		return nil, wrap(err)
	}
	if spec.Method == CopulaGARCH {
		spec.Copula, spec.Tails = model.Copula.Spec(), 0
	}
	r := &Result{Model: model, spec: spec, law: newLaw(model, spec)}
	r.Fit = report.NewFit(spec.String(), nil, math.NaN(), days, append(warnings, model.warnings()...)...)
	return r.weighed(ctx)
}

// spread is the largest of the next day's standard deviations.
func (m Model) spread() (largest float64) {
	for _, margin := range m.Margins {
		path, zero, one := margin.Paths(), []float64{0}, []float64{1}
		path(zero)
		path(one)
		largest = max(largest, math.Abs(one[0]-zero[0]))
	}
	return largest
}

func (m Model) warnings() (all []string) {
	for j, margin := range m.Margins {
		var warnings []string
		switch margin := margin.(type) {
		case *margins.Result:
			warnings = margin.Warnings
		case *evt.Margin:
			warnings = margin.Warnings
		}
		for _, w := range warnings {
			all = append(all, m.Names[j]+": "+w)
		}
	}
	return all
}

// estimate fits all that the method needs, from earlier margins if there are
// any. The result has no losses yet.
func estimate(ctx context.Context, a assets, spec Spec, earlier []Margin) (*Result, error) {
	spec, err := spec.resolve(len(a.columns))
	if err != nil {
		return nil, err
	}
	warnings, err := spec.checkUnits(a.spread())
	if err != nil {
		return nil, err
	}
	r := &Result{Model: Model{Names: a.names}, spec: spec}
	r.Fit = report.NewFit(spec.String(), nil, math.NaN(), a.days())
	if spec.Method.filters() {
		if r.Model.Margins, err = fitMargins(ctx, a, spec, earlier); err != nil {
			return nil, err
		}
	}
	switch spec.Method {
	case Normal:
		r.normal = normalMoments(a, spec)
	case Historical:
		if spec.Horizon >= a.days() {
			return nil, fmt.Errorf("%d days of returns are too few for a horizon of %d", a.days(), spec.Horizon)
		}
		r.law = historicalLaw(a, spec)
	case CopulaGARCH:
		joint, err := fitCopula(ctx, r.Model.Margins, spec)
		if err != nil {
			return nil, err
		}
		r.Fit, r.Model.Copula = joint.Fit, joint.Copula
		fallthrough
	default:
		r.law = newLaw(r.Model, spec)
	}
	r.Warnings = slices.Concat(warnings, r.Model.warnings(), r.Warnings)
	return r, nil
}

func fitMargins(ctx context.Context, a assets, spec Spec, earlier []Margin) ([]Margin, error) {
	fitted := make([]Margin, len(a.columns))
	return fitted, parallel.For(ctx, len(fitted), func(j int) (err error) {
		var start *margins.Result
		if j < len(earlier) {
			start, _ = earlier[j].(*margins.Result)
		}
		switch {
		case spec.Tails > 0 && spec.Method == CopulaGARCH:
			fitted[j], err = evt.FitMargin(ctx, a.columns[j], evt.FilteredSpec{GARCH: spec.Margins, Threshold: evt.Quantile(1 - spec.Tails)})
		case start != nil:
			fitted[j], err = start.Refit(ctx, a.columns[j])
		default:
			fitted[j], err = margins.Fit(ctx, a.columns[j], spec.Margins)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", a.names[j], err)
		}
		return nil
	})
}

func fitCopula(ctx context.Context, fitted []Margin, spec Spec) (joint *copula.Result, err error) {
	uniforms := make([][]float64, len(fitted))
	for j, m := range fitted {
		if !spec.Ranks {
			uniforms[j] = m.PIT()
		} else if uniforms[j], err = copula.Ranks(m.Residuals()); err != nil {
			return nil, err
		}
	}
	return copula.Fit(ctx, spec.Copula, uniforms...)
}
