package margins

import (
	"fmt"
	"math/cmplx"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tailbook/tailbook/models/internal/check"
	"github.com/tailbook/tailbook/models/internal/chisquared"
	"github.com/tailbook/tailbook/models/internal/regress"
)

func (e *estimate) searchWarnings() (warnings []string) {
	if gap := e.peaks[0].F - e.unfinished; gap > 0.01 {
		warnings = append(warnings, fmt.Sprintf("a search that did not converge reached a log-likelihood higher by %.2f: the surface is rough, so prefer a simpler model", gap))
	}
	sp := newSpace(e.spec)
	capped := false
	for i, s := range sp.slots {
		u := e.peaks[0].X[i]
		high := u >= sp.upper.all[s.index]
		if !high && u > sp.lower.all[s.index] {
			continue
		}
		kind := strings.TrimRight(s.name, "0123456789")
		if high && (kind == "alpha" || kind == "beta" || kind == "gamma") {
			capped = true
			continue
		}
		warnings = append(warnings, e.boundWarning(s, kind, high))
	}
	if capped {
		limit := e.spec.MaxPersistence
		if e.spec.Model == EGARCH {
			limit = min(limit, maxPartial)
		}
		warnings = append(warnings, fmt.Sprintf("the persistence is on its bound, the cap of %g (Spec.MaxPersistence): the standard errors ignore the cap", limit))
	}
	return warnings
}

func (e *estimate) boundWarning(s slot, kind string, high bool) string {
	name, value := s.name, e.params.all[s.index]
	switch {
	case kind == "ar":
		return name + " is on the bound of stationarity: the data may be levels, not changes"
	case kind == "ma":
		return name + " is on the bound of invertibility: try fewer ARMA terms"
	case kind == "shape" && !high:
		return fmt.Sprintf("shape is on its bound of %g: the tails are no heavier than the normal's", value)
	case kind == "shape":
		return fmt.Sprintf("shape is on its bound of %.3g: the variance may not exist; look for wrong or stale prices", value)
	case kind == "gamma" && e.spec.Model == EGARCH:
		name, value = "the sum of the gammas", 0
	case kind == "gamma":
		name, value = strings.Replace(name, "gamma", "alpha", 1)+" + "+name, 0
	}
	return fmt.Sprintf("%s is on its bound of %.3g: the standard errors ignore the bound", name, value)
}

func (e *estimate) dataWarnings() (warnings []string) {
	x, n := e.returns, len(e.returns)
	if rootsCancel(e.params.ar, e.params.ma) {
		warnings = append(warnings, "an AR and an MA root nearly cancel, so those terms are poorly determined: lower orders may do as well")
	}
	repeats := 0
	for t := 1; t < n; t++ {
		if x[t] == x[t-1] {
			repeats++
		}
	}
	if repeats > n/10 {
		warnings = append(warnings, fmt.Sprintf("%d of %d returns repeat the day before: stale prices make the variance and the shape look too small", repeats, n))
	}
	if run := flatRun(x); run != "" {
		warnings = append(warnings, run)
	}
	if e.spec.AR == 0 {
		for _, w := range check.Prices(x) {
			warnings = append(warnings, w+"; if not, add an AR term")
		}
	}
	// Spec{Dist: StudentT} is easily written for GARCH(1,1) with t innovations.
	if e.spec.AR+e.spec.MA+e.spec.ARCH == 0 && e.clusters() {
		warnings = append(warnings, "the spec has no orders, so the variance is constant, but that of the returns is not: for GARCH(1,1), set ARCH: 1, GARCH: 1")
	}
	return warnings
}

// clusters reports whether Engle's test leaves no doubt that the variance moves.
func (e *estimate) clusters() bool {
	const lags = 5
	squares, _, _ := standardise(e.returns, e.spec.Mean != ZeroMean) // it succeeded for the fit
	floats.Mul(squares, squares)
	statistic := float64(len(squares)-lags) * regress.Project(squares[lags:], regress.Lags(squares, lags)...).RSquared()
	return chisquared.Test("", "", statistic, lags).Rejects(0.001)
}

func rootsCancel(ar, ma []float64) bool {
	for _, a := range inverseRoots(ar, 1) {
		for _, m := range inverseRoots(ma, -1) {
			if cmplx.Abs(a-m) < 0.05 {
				return true
			}
		}
	}
	return false
}

// inverseRoots are those of 1 − sign·Σ coefficients[i]·Lⁱ⁺¹: the eigenvalues of
// its companion matrix.
func inverseRoots(coefficients []float64, sign float64) []complex128 {
	n := len(coefficients)
	if n == 0 {
		return nil
	}
	companion := mat.NewDense(n, n, nil)
	for i, c := range coefficients {
		companion.Set(0, i, sign*c)
		if i > 0 {
			companion.Set(i, i-1, 1)
		}
	}
	var eigen mat.Eigen
	if !eigen.Factorize(companion, mat.EigenNone) {
		return nil
	}
	return eigen.Values(nil)
}

// flatRun describes the longest run of equal returns, if it is long enough to do harm.
func flatRun(returns []float64) string {
	longest, end, run := 0, 0, 0
	for t, x := range returns {
		if run++; t > 0 && x != returns[t-1] {
			run = 1
		}
		if run > longest {
			longest, end = run, t+1
		}
	}
	if longest < 15 {
		return ""
	}
	return fmt.Sprintf("returns[%d:%d] do not vary over %d days in a row, which drags the variance towards zero: drop those days", end-longest, end, longest)
}
