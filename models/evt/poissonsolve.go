package evt

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailbook/tailbook/models/internal/optim"
)

// process is the likelihood of a Poisson process, on losses shifted and scaled so that the threshold is 0.
type process struct {
	z      []float64
	period float64
	terms  []term
}

// day returns day t's location, log scale and shape, and fills row with each term's regressor.
func (p *process) day(t int, coefficients, row []float64) (parameters [3]float64) {
	for i := range p.terms {
		term := &p.terms[i]
		if row[i] = 1; term.standard != nil {
			row[i] = term.standard[t]
		}
		parameters[term.parameter] += coefficients[i] * row[i]
	}
	return parameters
}

// cost returns the negative log-likelihood, less log(period) for each exceedance, and fills its derivatives.
func (p *process) cost(coefficients, grad, hess []float64) float64 {
	clear(grad)
	clear(hess)
	k := len(p.terms)
	row, total := make([]float64, k), 0.0
	for t, z := range p.z {
		exposure := 1 / p.period
		if k == 3 { // without covariates all days are alike, and the first stands for them all
			if exposure *= float64(len(p.z)); t > 0 {
				exposure = 0
			}
		}
		if exposure == 0 && z <= 0 {
			continue
		}
		at := p.day(t, coefficients, row)
		mu, sigma, xi := at[location], math.Exp(at[logScale]), at[shape]
		var c cost
		if !c.addExposure(0, exposure, mu, sigma, xi) || z > 0 && !c.addExtreme(z, mu, sigma, xi) {
			return math.Inf(1)
		}
		total += c.value
		for i, x := range row {
			a := p.terms[i].parameter
			grad[i] += c.grad[a] * x
			for j, y := range row[:i+1] {
				hess[i*k+j] += c.hess[a][p.terms[j].parameter] * x * y
			}
		}
	}
	for i := range k {
		for j := range i {
			hess[j*k+i] = hess[i*k+j]
		}
	}
	return total
}

// lowestShape returns the lowest shape on any day with an exceedance, and that day.
func (p *process) lowestShape(coefficients []float64) (xi float64, day int) {
	xi = math.Inf(1)
	row := make([]float64, len(p.terms))
	for t, z := range p.z {
		if z > 0 {
			if s := p.day(t, coefficients, row)[shape]; s < xi {
				xi, day = s, t
			}
		}
	}
	return xi, day
}

// solve starts from the homogeneous process, which is the GPD with unit scale and shape xi at the observed rate of
// exceedance. It frees the shape's effects last, since they can lead to where the likelihood is unbounded.
func (p *process) solve(ctx context.Context, xi float64, exceedances int) (optim.Result, error) {
	logRate := math.Log(float64(exceedances) * p.period / float64(len(p.z)))
	homogeneous := [3]float64{shapeExp(xi, logRate), xi * logRate, xi}
	k := len(p.terms)
	start := make([]float64, k)
	held := optim.Problem{Hess: p.cost, Lower: slices.Repeat([]float64{math.Inf(-1)}, k), Upper: slices.Repeat([]float64{math.Inf(1)}, k)}
	for i, t := range p.terms {
		if t.covariate == "" {
			start[i] = homogeneous[t.parameter]
		} else if t.parameter == shape {
			held.Lower[i], held.Upper[i] = 0, 0
		}
	}
	settings := optim.Settings{Tolerance: 1e-12, MaxIterations: 300}
	got, err := optim.Minimize(ctx, held, start, settings)
	movingShape := p.terms[k-1].covariate != ""
	if movingShape && ctx.Err() == nil {
		got, err = optim.Minimize(ctx, optim.Problem{Hess: p.cost}, got.X, settings)
	}
	lowest, day := p.lowestShape(got.X)
	switch {
	case ctx.Err() != nil:
		return got, ctx.Err()
	case lowest < nearlyUnbounded && movingShape:
		return got, fmt.Errorf("the likelihood has no maximum: it rises until the shape at losses[%d] reaches −1, and is "+
			"unbounded from there; check that value and its covariates, or hold the shape constant", day)
	case lowest < nearlyUnbounded:
		return got, errUnbounded()
	case err != nil:
		return got, fmt.Errorf("%w; use fewer covariates, above all for the shape, or a lower threshold", err)
	}
	return got, nil
}

func errUnbounded() error {
	return errors.New("the likelihood has no maximum: it rises until the shape reaches −1, and is unbounded from there; " +
		"the exceedances are too few for the model, or pile up under a ceiling")
}
