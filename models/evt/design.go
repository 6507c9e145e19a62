package evt

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tailbook/tailbook/models/internal/check"
	"github.com/tailbook/tailbook/models/internal/empirical"
)

// A term is one coefficient of the Poisson process: an intercept, or the effect of a covariate on a parameter.
type term struct {
	parameter int       // location, logScale or shape
	covariate string    // "" for the intercept
	values    []float64 // the covariate's, as given
	mean, sd  float64
	standard  []float64 // the values with mean 0 and standard deviation 1
}

func parameterName(parameter int) string {
	return [...]string{"location", "log_scale", "shape"}[parameter]
}

func (t term) name() string {
	if t.covariate == "" {
		return parameterName(t.parameter)
	}
	return parameterName(t.parameter) + ":" + t.covariate
}

// lookUp finds a name in any letter case, an exact match first.
func lookUp(name string, among []string) (string, error) {
	if slices.Contains(among, name) {
		return name, nil
	}
	matches := slices.DeleteFunc(slices.Clone(among), func(s string) bool { return !strings.EqualFold(s, name) })
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case len(among) == 0:
		return "", fmt.Errorf("no covariate %q: none was given", name)
	}
	return "", fmt.Errorf("no covariate %q: those given are %s", name, strings.Join(slices.Sorted(slices.Values(among)), ", "))
}

// newTerms lists the coefficients for n days, each parameter's intercept before its effects.
func newTerms(names [3][]string, covariates Covariates, n int) ([]term, error) {
	var terms []term
	given := slices.Collect(maps.Keys(covariates))
	for parameter, list := range names {
		first := len(terms)
		terms = append(terms, term{parameter: parameter, sd: 1})
		for _, name := range list {
			key, err := lookUp(name, given)
			if err != nil {
				return nil, err
			}
			if key == "" {
				return nil, fmt.Errorf("a covariate of %s has no name", parameterName(parameter))
			}
			t := term{parameter: parameter, covariate: key, values: slices.Clone(covariates[key])}
			if err := check.SameLength("covariate "+key, len(t.values), "losses", n); err != nil {
				return nil, err
			}
			if err := check.Sample("covariate "+key, t.values, 2); err != nil {
				return nil, err
			}
			t.mean, t.sd = empirical.MeanStdDev(t.values)
			t.standard = standardised(t.values, t.mean, t.sd)
			if terms = append(terms, t); collinear(terms[first+1:]) {
				return nil, fmt.Errorf("covariate %q of %s repeats those before it, or is a linear function of them: leave it out",
					name, parameterName(parameter))
			}
		}
	}
	return terms, nil
}

func collinear(effects []term) bool {
	correlation := mat.NewSymDense(len(effects), nil)
	for i, a := range effects {
		for j, b := range effects[:i+1] {
			correlation.SetSym(i, j, floats.Dot(a.standard, b.standard)/float64(len(a.standard)-1))
		}
	}
	var factor mat.Cholesky
	return !factor.Factorize(correlation) || factor.Cond() > 1e10
}

// unstandardise returns the matrix that turns coefficients fitted on standardised covariates, and on losses in the
// given unit, into those of the data as given. The location's and the log scale's intercepts also need a shift.
func unstandardise(terms []term, unit float64) []float64 {
	k := len(terms)
	jacobian := make([]float64, k*k)
	intercept := 0
	for i, t := range terms {
		factor := 1 / t.sd
		if t.parameter == location {
			factor *= unit
		}
		if t.covariate == "" {
			intercept = i
		}
		jacobian[intercept*k+i] = -t.mean * factor
		jacobian[i*k+i] = factor
	}
	return jacobian
}
