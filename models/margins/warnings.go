package margins

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// warnings lists the reasons to doubt the estimates.
func (e *estimate) warnings() []string {
	return append(e.boundWarnings(), e.dataWarnings()...)
}

func (e *estimate) boundWarnings() (warnings []string) {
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
	if p := e.params; len(p.ar) == 1 && len(p.ma) == 1 && math.Abs(p.ar[0]+p.ma[0]) < 2*math.Sqrt((1-p.ar[0]*p.ar[0])/float64(n)) {
		warnings = append(warnings, "ar1 and ma1 nearly cancel, so neither is well determined: a constant mean may do as well")
	}
	repeats, steps := 0, 0.0
	for t := 1; t < n; t++ {
		step := x[t] - x[t-1]
		steps += step * step
		if step == 0 {
			repeats++
		}
	}
	if repeats > n/10 {
		warnings = append(warnings, fmt.Sprintf("%d of %d returns repeat the day before: stale prices make the variance and the shape look too small", repeats, n))
	}
	if e.spec.AR == 0 && steps < 0.1*float64(n)*e.units.scale*e.units.scale && floats.Min(x) > 0 {
		warnings = append(warnings, "the data are positive and move slowly, as prices do: fit returns (Series.LogReturns), or add an AR term")
	}
	return warnings
}
