package diagnostics

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/tailbook/tailbook/models/internal/check"
	"github.com/tailbook/tailbook/models/internal/empirical"
	"github.com/tailbook/tailbook/models/report"
)

const noCorrelation = "no correlation"

func checkPair(x, y []float64) error {
	return wrap(cmp.Or(check.SameLength("x", len(x), "y", len(y)), check.Sample("x", x, 3), check.Sample("y", y, 3)))
}

// Pearson gives the linear correlation as its Statistic, with the two-sided
// p-value of the t test.
func Pearson(x, y []float64) (report.Test, error) {
	if err := checkPair(x, y); err != nil {
		return report.Test{}, err
	}
	return linearCorrelation("Pearson's r", x, y)
}

// Spearman gives the correlation of the ranks as its Statistic, with ties taking
// their average rank. The two-sided p-value is from the t approximation.
func Spearman(x, y []float64) (report.Test, error) {
	if err := checkPair(x, y); err != nil {
		return report.Test{}, err
	}
	return linearCorrelation("Spearman's ρ", empirical.Ranks(x), empirical.Ranks(y))
}

func linearCorrelation(name string, x, y []float64) (report.Test, error) {
	a, errX := standardised("x", x, 3)
	b, errY := standardised("y", y, 3)
	if err := cmp.Or(errX, errY); err != nil {
		return report.Test{}, err
	}
	r := min(max(floats.Dot(a, b)/math.Sqrt(floats.Dot(a, a)*floats.Dot(b, b)), -1), 1)
	df := float64(len(x) - 2)
	p := mathext.RegIncBeta(df/2, 0.5, (1-r)*(1+r))
	return report.Test{Name: name, Null: noCorrelation, Statistic: r, DF: df, PValue: p}, nil
}
