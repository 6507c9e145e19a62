package backtest

import (
	"fmt"
	"math"
	"strings"

	"github.com/tailbook/tailbook/models/report"
)

// verdictSize is the size of the tests behind a verdict.
const verdictSize = 0.05

// Faults lists in plain words what is wrong with a run: the rate of violations,
// their independence and the ES, each tested at 5%, and any missing forecasts. A
// run with none has passed. Christoffersen's test and [Clustering] share the 5% for
// independence. The DQ test is left out, since it rejects a right model too often
// when violations are few.
func (s Score) Faults() []string {
	var faults []string
	if b := s.Coverage; b.Unconditional.Rejects(verdictSize) {
		amount := "many"
		if float64(b.Violations) < b.Expected {
			amount = "few"
		}
		faults = append(faults, fmt.Sprintf("too %s violations (%d against %.1f expected)", amount, b.Violations, b.Expected))
	}
	if s.Clustering.Rejects(verdictSize / 2) {
		faults = append(faults, fmt.Sprintf("violations come in bunches (p-value %v)", report.PValue(s.Clustering.PValue)))
	} else if s.Coverage.Independence.Rejects(verdictSize / 2) {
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
	var best Score
	for _, s := range c.Scores {
		if faults := s.Faults(); len(faults) > 0 {
			t.Row(s.Name, "failed", strings.Join(faults, "; "))
			continue
		}
		t.Row(s.Name, "passed", fmt.Sprintf("violations as expected (%d against %.1f)", s.Coverage.Violations, s.Coverage.Expected))
		if best.Coverage == nil || s.QuantileLoss < best.QuantileLoss {
			best = s
		}
	}
	if best.Coverage == nil {
		return c.warn(t.Note("No model passed."))
	}
	if !math.IsNaN(best.QuantileLoss) {
		t.Note("Of those that passed, " + best.Name + " has the least quantile loss.")
	}
	if best.Coverage.Expected < 5 {
		t.Note("Warning: fewer than 5 violations were expected, so passing is weak evidence. Test more days or a lower level.")
	}
	return c.warn(t)
}

// Table returns the comparison as a table, to retitle or extend.
func (c *Comparison) Table() *report.Table {
	t := report.NewTable("Backtests of the "+percent(c.Level)+" VaR",
		"Model", "Violations", "Rate", "Zone", "Kupiec", "Indep.", "Cond.", "DQ", "ES", "Quantile loss", "DM")
	for _, s := range c.Scores {
		cells := []any{s.Name, s.Coverage.Violations, report.Percent(s.Coverage.Rate), s.Coverage.Zone}
		for _, test := range []report.Test{s.Coverage.Unconditional, s.Coverage.Independence, s.Coverage.Conditional, s.DQ, s.ES} {
			cells = append(cells, report.PValue(test.PValue))
		}
		t.Row(append(cells, s.QuantileLoss, report.PValue(s.AgainstBest.PValue))...)
	}
	if len(c.Scores) > 0 {
		days := c.Scores[0].Coverage.N + c.Scores[0].Coverage.Missing
		t.Note(fmt.Sprintf("%d periods, %.1f violations expected. Tests show p-values. "+
			"DM is Diebold–Mariano against the model of least quantile loss.", days, float64(days)*(1-c.Level)))
	}
	c.explain(t, "DQ", func(s Score) report.Test { return s.DQ })
	c.explain(t, "ES", func(s Score) report.Test { return s.ES })
	return c.warn(t)
}

// explain notes why a test is blank, once for each reason.
func (c *Comparison) explain(t *report.Table, name string, test func(Score) report.Test) {
	var reasons []string
	models := map[string][]string{}
	for _, s := range c.Scores {
		if reason := test(s).Note; math.IsNaN(test(s).PValue) {
			if models[reason] = append(models[reason], s.Name); len(models[reason]) == 1 {
				reasons = append(reasons, reason)
			}
		}
	}
	for _, reason := range reasons {
		t.Note(fmt.Sprintf("No %s test for %s: %s.", name, strings.Join(models[reason], ", "), reason))
	}
}

func (c *Comparison) warn(t *report.Table) *report.Table {
	for _, warning := range c.Warnings {
		t.Note("Warning: " + warning)
	}
	return t
}

// String shows the comparison as plain text.
func (c *Comparison) String() string { return c.Table().String() }

// HTML shows the comparison as an HTML table.
func (c *Comparison) HTML() string { return c.Table().HTML() }

// Markdown shows the comparison as a Markdown table.
func (c *Comparison) Markdown() string { return c.Table().Markdown() }

// LaTeX shows the comparison as a booktabs table.
func (c *Comparison) LaTeX() string { return c.Table().LaTeX() }
