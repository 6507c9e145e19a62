package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tailbook/tailbook/models/report"
	"github.com/tailbook/tailbook/models/series"
)

// A Kind is a reason to doubt a value.
type Kind string

// The kinds of [Finding].
const (
	Spike        Kind = "spike"         // a large move that the next value takes back
	Split        Kind = "likely split"  // a lasting move by a simple ratio
	Jump         Kind = "jump"          // any other lasting move of more than 40%
	FlatRun      Kind = "flat run"      // eight or more equal values in a row
	Gap          Kind = "gap"           // over a week with no daily value, or a missed period
	RepeatedDate Kind = "repeated date" // several values for one date
	NotPositive  Kind = "not positive"  // zero or less among what look like prices
)

// A Finding is one doubtful value.
type Finding struct {
	Column string
	Date   time.Time
	Kind   Kind
	Value  float64
	Detail string
}

// Findings are the doubtful values that [Check] found, by column and then by date.
type Findings []Finding

// Check lists the doubtful values in each numeric column of prices, rates or
// index levels. It changes nothing: a finding is a reason to look at the source.
func Check(data Data) (Findings, error) {
	f, err := frameOf(data)
	if err != nil {
		return nil, err
	}
	if f.Dates == nil {
		return nil, errors.New("the data check needs dates, and the frame has none")
	}
	f = f.Sort()
	var all Findings
	for _, column := range f.Columns() {
		if i := slices.IndexFunc(column.Values, func(v float64) bool { return math.IsInf(v, 0) }); i >= 0 {
			return nil, fmt.Errorf("column %q is %v on %s", column.Name, column.Values[i], day(f.Dates[i]))
		}
		c := checker{Series: series.Series{Name: column.Name}}
		c.gather(f.Dates, column.Values)
		c.gaps()
		c.flatRuns()
		c.moves()
		slices.SortStableFunc(c.found, func(a, b Finding) int { return a.Date.Compare(b.Date) })
		all = append(all, c.found...)
	}
	return all, nil
}

// A checker holds one column, with the first value of each date.
type checker struct {
	series.Series
	prices bool
	found  Findings
}

func day(t time.Time) string { return t.Format(time.DateOnly) }

func (c *checker) flag(i int, kind Kind, format string, args ...any) {
	c.found = append(c.found, Finding{c.Name, c.Dates[i], kind, c.Values[i], fmt.Sprintf(format, args...)})
}

func (c *checker) gather(dates []time.Time, values []float64) {
	var positive []float64
	others := 0
	for _, v := range values {
		if v > 0 {
			positive = append(positive, v)
		} else if v <= 0 {
			others++
		}
	}
	// A rate that passes through zero comes close to it; a price does not.
	c.prices = others == 0 || others <= 1+len(positive)/50 && len(positive) > 2 && slices.Min(positive) > median(positive)/20
	for i, v := range values {
		switch last := c.Len() - 1; {
		case math.IsNaN(v):
		case last >= 0 && dates[i].Equal(c.Dates[last]) && v == c.Values[last]:
			c.flag(last, RepeatedDate, "again with the same value")
		case last >= 0 && dates[i].Equal(c.Dates[last]):
			c.flag(last, RepeatedDate, "again with %.8g", v)
		case c.prices && v <= 0:
			c.found = append(c.found, Finding{c.Name, dates[i], NotPositive, v, "may stand for a missing value"})
		default:
			c.Dates, c.Values = append(c.Dates, dates[i]), append(c.Values, v)
		}
	}
}

func median(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(x))[(len(x)-1)/2]
}

func (c *checker) gaps() {
	var steps []float64
	for i := 1; i < c.Len(); i++ {
		steps = append(steps, float64(c.Dates[i].Unix()-c.Dates[i-1].Unix())/86400)
	}
	longest := max(7.5, 1.6*median(steps))
	for i, days := range steps {
		if days > longest {
			c.flag(i+1, Gap, "%.0f days after %s", days, day(c.Dates[i]))
		}
	}
}

func (c *checker) flatRuns() {
	const long = 8
	start := 0
	for i := 1; i <= c.Len(); i++ {
		if i < c.Len() && c.Values[i] == c.Values[start] {
			continue
		}
		if i-start >= long {
			c.flag(start, FlatRun, "%d equal values, to %s", i-start, day(c.Dates[i-1]))
		}
		start = i
	}
}

// moves compares each change with the usual size of a change, both over the
// whole series and nearby, so that a turbulent month is not listed day by day.
func (c *checker) moves() {
	if c.Len() < 4 {
		return
	}
	changes := make([]float64, c.Len()-1)
	for i := range changes {
		if changes[i] = c.Values[i+1] - c.Values[i]; c.prices {
			changes[i] = math.Log(c.Values[i+1] / c.Values[i])
		}
	}
	overall := 0.0
	if moving := slices.DeleteFunc(sizes(changes), func(x float64) bool { return x == 0 }); len(moving) > 4 {
		overall = median(moving)
	}
	for i := 0; i < len(changes); i++ {
		size := math.Abs(changes[i])
		if size <= 8*overall {
			continue
		}
		nearby := sizes(slices.Concat(changes[max(0, i-10):i], changes[min(len(changes), i+2):min(len(changes), i+12)]))
		slices.Sort(nearby)
		if len(nearby) > 0 && size <= 5*nearby[(len(nearby)-1)*3/4] {
			continue
		}
		switch {
		case i+1 < len(changes) && math.Abs(changes[i]+changes[i+1]) < size/4:
			c.flag(i+1, Spike, "between %.8g and %.8g", c.Values[i], c.Values[i+2])
			i++
		case c.prices && size > math.Log(1.4):
			c.lastingMove(i+1, math.Exp(size))
		}
	}
}

func sizes(changes []float64) []float64 {
	out := make([]float64, len(changes))
	for i, x := range changes {
		out[i] = math.Abs(x)
	}
	return out
}

func (c *checker) lastingMove(i int, ratio float64) {
	distance := func(simple float64) float64 { return math.Abs(math.Log(ratio / simple)) }
	nearest := 1.5
	for _, simple := range []float64{2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000} {
		if distance(simple) < distance(nearest) {
			nearest = simple
		}
	}
	switch before := c.Values[i-1]; {
	case distance(nearest) > min(0.15, 0.1*math.Log(nearest)):
		c.flag(i, Jump, "from %.8g", before)
	case c.Values[i] < before:
		c.flag(i, Split, "from %.8g: about %g for 1", before, nearest)
	default:
		c.flag(i, Split, "from %.8g: about 1 for %g", before, nearest)
	}
}

// Of returns the findings of the given kinds.
func (f Findings) Of(kinds ...Kind) Findings {
	return slices.DeleteFunc(slices.Clone(f), func(x Finding) bool { return !slices.Contains(kinds, x.Kind) })
}

// Table returns the findings as a table. It lists at most twenty of each kind,
// and says how many more there are.
func (f Findings) Table() *report.Table {
	const most = 20
	t := report.NewTable("Data check", "Column", "Date", "Finding", "Value", "Detail").Format("%.8g")
	if len(f) == 0 {
		return t.Note("No doubtful values.")
	}
	counts := map[Kind]int{}
	var long []Kind
	for _, x := range f {
		if counts[x.Kind]++; counts[x.Kind] <= most {
			t.Row(x.Column, x.Date, string(x.Kind), x.Value, x.Detail)
		} else if !slices.Contains(long, x.Kind) {
			long = append(long, x.Kind)
		}
	}
	for _, kind := range long {
		t.Note(fmt.Sprintf("Not shown: %d more of the kind %q.", counts[kind]-most, kind))
	}
	return t
}

// String shows the findings as plain text.
func (f Findings) String() string { return f.Table().String() }

// HTML shows the findings as an HTML table.
func (f Findings) HTML() string { return f.Table().HTML() }

// Markdown shows the findings as a Markdown table.
func (f Findings) Markdown() string { return f.Table().Markdown() }

// LaTeX shows the findings as a booktabs table.
func (f Findings) LaTeX() string { return f.Table().LaTeX() }
