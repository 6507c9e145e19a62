package backtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailbook/tailbook/models/report"
)

// A Comparison sets several runs side by side, on the days that all of them forecast.
type Comparison struct {
	Level  float64
	Scores []Score // in the order of the runs

	warnings []string
}

// A Score is one run's part of a [Comparison]. A test that cannot be computed has
// a NaN p-value, and the reason as its Note.
type Score struct {
	Name         string
	Coverage     *Result
	DQ, ES       report.Test
	QuantileLoss float64
	AgainstBest  report.Test // Diebold–Mariano, against the run of least quantile loss
}

// Compare backtests runs at one level. Its ES test takes 1999 draws from seed 0.
func Compare(level float64, runs ...*Run) (*Comparison, error) {
	paths, warnings, err := commonPaths(level, runs)
	if err != nil {
		return nil, err
	}
	c := &Comparison{Level: level, warnings: warnings}
	best := 0
	for i, p := range paths {
		s := Score{Name: runs[i].Spec.Name, DQ: orReason(DQ(p.Losses, p.VaR, level)), ES: shortfallScore(p)}
		if s.Coverage, err = Coverage(p.Losses, p.VaR, level); err != nil {
			return nil, err
		}
		if s.QuantileLoss, err = QuantileLoss(p.Losses, p.VaR, level); err != nil {
			return nil, err
		}
		s.Coverage.Missing = p.Missing
		if c.Scores = append(c.Scores, s); s.QuantileLoss < c.Scores[best].QuantileLoss {
			best = i
		}
	}
	sameLosses := true
	for _, p := range paths {
		sameLosses = sameLosses && slices.EqualFunc(p.Losses, paths[0].Losses, func(a, b float64) bool {
			return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(paths[0].VaR[0]))
		})
	}
	if !sameLosses {
		c.warnings = append(c.warnings, "the runs are of different losses, so their quantile losses do not rank the models.")
	}
	for i, p := range paths {
		switch against := &c.Scores[i].AgainstBest; {
		case !sameLosses:
			*against = untested("the runs are of different losses")
		case i == best:
			*against = untested("this run has the least quantile loss")
		default:
			*against = orReason(DieboldMariano(p.Losses, p.VaR, paths[best].VaR, level))
		}
	}
	return c, nil
}

// commonPaths returns each run's path on the dates that all have.
func commonPaths(level float64, runs []*Run) (paths []*Path, warnings []string, err error) {
	if len(runs) == 0 {
		return nil, nil, errors.New("backtest: there is no run to compare")
	}
	count, longest := map[int64]int{}, 0
	for _, run := range runs {
		p, err := run.Path(level)
		if err != nil {
			return nil, nil, err
		}
		for _, date := range p.Dates {
			count[date.UnixMicro()]++
		}
		if p.Missing > 0 {
			warnings = append(warnings, run.Spec.Name+": "+run.Warnings()[0])
		}
		paths, longest = append(paths, p), max(longest, len(p.Dates))
	}
	for i, p := range paths {
		kept := &Path{Missing: p.Missing}
		for t, date := range p.Dates {
			if count[date.UnixMicro()] == len(runs) {
				kept.Dates, kept.Losses = append(kept.Dates, date), append(kept.Losses, p.Losses[t])
				kept.VaR, kept.ES = append(kept.VaR, p.VaR[t]), append(kept.ES, p.ES[t])
			}
		}
		paths[i] = kept
	}
	switch n := len(paths[0].Dates); {
	case n == 0:
		return nil, nil, errors.New("backtest: the dates do not line up: there is no day that every run forecasts")
	case n < longest:
		warnings = append(warnings, fmt.Sprintf("only the %d days that every run forecasts are tested; the longest has %d.", n, longest))
	}
	return paths, warnings, nil
}

func shortfallScore(p *Path) report.Test {
	if slices.ContainsFunc(p.ES, math.IsNaN) {
		return untested("the model does not give an ES for every day")
	}
	return orReason(ESTest(context.Background(), p.Losses, p.VaR, p.ES, Simulation{Draws: 1999}))
}

func untested(reason string) report.Test {
	return report.Test{Statistic: math.NaN(), PValue: math.NaN(), Note: reason}
}

func orReason(t report.Test, err error) report.Test {
	if err != nil {
		return untested(strings.TrimPrefix(err.Error(), "backtest: "))
	}
	return t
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
		t.Note(fmt.Sprintf("%d forecasts each, %.1f violations expected. Tests show p-values. "+
			"DM is Diebold–Mariano against the model of least quantile loss.", c.Scores[0].Coverage.N, c.Scores[0].Coverage.Expected))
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
	for _, warning := range c.warnings {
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
