package diagnostics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbook/tailbook/models/internal/chisquared"
	"github.com/tailbook/tailbook/models/report"
)

const normal = "normal"

// JarqueBera tests for normality by n(S² + K²/4)/6, with S the skewness and K the
// excess kurtosis. Its χ²(2) p-value needs some hundreds of values.
func JarqueBera(x []float64) (report.Test, error) {
	z, err := standardised("x", x, 3)
	if err != nil {
		return report.Test{}, err
	}
	s, k := shape(z)
	return chisquared.Test("Jarque–Bera", normal, float64(len(z))*(s*s+k*k/4)/6, 2), nil
}

// ShapiroWilk tests for normality by W, with Royston's (1992) approximations to
// its weights and p-value. They were made for 3 to 5000 values.
func ShapiroWilk(x []float64) (report.Test, error) {
	z, err := standardised("x", x, 3)
	if err != nil {
		return report.Test{}, err
	}
	slices.Sort(z)
	fit := floats.Dot(shapiroWeights(len(z)), z)
	w := min(fit*fit/float64(len(z)), 1)
	t := report.Test{Name: "Shapiro–Wilk", Null: normal, Statistic: w, PValue: shapiroPValue(w, float64(len(z)))}
	if len(z) > 5000 {
		t.Note = "past 5000 values the p-value is an extrapolation."
	}
	return t, nil
}

func shapiroWeights(n int) []float64 {
	if n == 3 {
		return []float64{-math.Sqrt2 / 2, 0, math.Sqrt2 / 2}
	}
	a := make([]float64, n)
	for i := range a {
		a[i] = distuv.UnitNormal.Quantile((float64(i) + 0.625) / (float64(n) + 0.25))
	}
	// The outer weights are corrected, and the rest scaled so that the squares sum to 1.
	u, total := 1/math.Sqrt(float64(n)), floats.Dot(a, a)
	outer := []float64{
		a[n-1]/math.Sqrt(total) + polynomial(u, 0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056),
		a[n-2]/math.Sqrt(total) + polynomial(u, 0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
	}
	if n <= 5 {
		outer = outer[:1]
	}
	inner := a[len(outer) : n-len(outer)]
	floats.Scale(math.Sqrt((1-2*floats.Dot(outer, outer))/floats.Dot(inner, inner)), inner)
	for i, weight := range outer {
		a[i], a[n-1-i] = -weight, weight
	}
	return a
}

func shapiroPValue(w, n float64) float64 {
	y := math.Log1p(-w)
	switch {
	case n == 3:
		return min(max(6/math.Pi*math.Asin(math.Sqrt(w))-2, 0), 1)
	case n <= 11:
		gap := polynomial(n, -2.273, 0.459) - y
		if gap <= 0 {
			return 0
		}
		mean := polynomial(n, 0.5440, -0.39978, 0.025054, -0.0006714)
		return normalTail((-math.Log(gap) - mean) / math.Exp(polynomial(n, 1.3822, -0.77857, 0.062767, -0.0020322)))
	}
	mean := polynomial(math.Log(n), -1.5861, -0.31082, -0.083751, 0.0038915)
	return normalTail((y - mean) / math.Exp(polynomial(math.Log(n), -0.4803, -0.082676, 0.0030302)))
}

// AndersonDarlingNormal tests for normality with the mean and standard deviation
// estimated from x. The p-value is D'Agostino and Stephens's (1986).
func AndersonDarlingNormal(x []float64) (report.Test, error) {
	z, err := standardised("x", x, 8)
	if err != nil {
		return report.Test{}, err
	}
	n := float64(len(z))
	slices.Sort(z)
	floats.Scale(math.Sqrt((n-1)/n), z)
	statistic := andersonStatistic(z, func(v float64) (below, above float64) { return logNormalTail(-v), logNormalTail(v) })
	var p float64
	switch a := statistic * (1 + 0.75/n + 2.25/(n*n)); {
	case a < 0.2:
		p = -math.Expm1(polynomial(a, -13.436, 101.14, -223.73))
	case a < 0.34:
		p = -math.Expm1(polynomial(a, -8.318, 42.796, -59.938))
	case a < 0.6:
		p = math.Exp(polynomial(a, 0.9177, -4.279, -1.38))
	case a <= 13: // further out, the fitted parabola turns upwards
		p = math.Exp(polynomial(a, 1.2937, -5.709, 0.0186))
	}
	return report.Test{Name: "Anderson–Darling", Null: normal, Statistic: statistic, PValue: p}, nil
}

func logNormalTail(z float64) float64 {
	if z < 35 {
		return math.Log(normalTail(z))
	}
	return -z*z/2 - math.Log(z*math.Sqrt(2*math.Pi)) + math.Log(polynomial(1/(z*z), 1, -1, 3, -15))
}
