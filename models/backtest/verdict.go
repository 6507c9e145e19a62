package backtest

import (
	"fmt"
	"math"
	"strings"

	"github.com/tailbook/tailbook/models/report"
)

// verdictSize is the size of the tests behind a verdict.
const verdictSize = 0.05

// Faults lists in plain words what is wrong with a run: each of Kupiec's test, the
// independence test and the ES test that rejects at 5%, and any missing forecasts.
// A run with none has passed. The DQ test is left out, since it rejects a right
// model too often when violations are few.
func (s Score) Faults() []string {
	var faults []string
	if b := s.Coverage; b.Unconditional.Rejects(verdictSize) {
		amount := "many"
		if float64(b.Violations) < b.Expected {
			amount = "few"
		}
		faults = append(faults, fmt.Sprintf("too %s violations (%d against %.1f expected)", amount, b.Violations, b.Expected))
	}
	if s.Coverage.Independence.Rejects(verdictSize) {
		faults = append(faults, "violations depend on the day before")
	}
	if s.ES.Rejects(verdictSize) {
		faults = append(faults, "losses beyond the VaR exceed its ES")
	}
	if s.Coverage.Missing > 0 {
		faults = append(faults, fmt.Sprintf("days with no forecast (%d)", s.Coverage.Missing))
	}
	return faults
}

// Verdict says of each run whether it passed, and if not why, by [Score.Faults].
func (c *Comparison) Verdict() *report.Table {
	t := report.NewTable("Verdict on the "+percent(c.Level)+" VaR", "Model", "Verdict", "Why")
	best := Score{QuantileLoss: math.Inf(1)}
	for _, s := range c.Scores {
		if faults := s.Faults(); len(faults) > 0 {
			t.Row(s.Name, "failed", strings.Join(faults, "; "))
			continue
		}
		t.Row(s.Name, "passed", fmt.Sprintf("violations as expected (%d against %.1f)", s.Coverage.Violations, s.Coverage.Expected))
		if s.QuantileLoss < best.QuantileLoss {
			best = s
		}
	}
	if best.Coverage == nil {
		return c.warn(t.Note("No model passed."))
	}
	t.Note("Of those that passed, " + best.Name + " has the least quantile loss.")
	if best.Coverage.Expected < 5 {
		t.Note("Warning: fewer than 5 violations were expected, so passing is weak evidence. Test more days or a lower level.")
	}
	return c.warn(t)
}
