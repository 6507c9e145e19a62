package series

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tailbook/tailbook/models/report"
)

const (
	ellipsis   = "…"
	elided     = -1
	shownRows  = 5 // at each end
	shownWidth = 6 // columns at each side
)

// ends returns the indices up to n, with the middle of a long list elided.
func ends(n, each, most int) []int {
	if n <= most {
		return indices(0, n)
	}
	return append(append(indices(0, each), elided), indices(n-each, n)...)
}

// Table returns every row and column as a table, to caption or export.
func (f *Frame) Table() *report.Table {
	return f.table(indices(0, f.Len()), indices(0, len(f.columns)))
}

func (f *Frame) preview() *report.Table {
	t := f.table(ends(f.Len(), shownRows, 4*shownRows), ends(len(f.columns), shownWidth, 2*shownWidth+1))
	t.Note(count(f.Len(), "row") + ", " + count(len(f.columns), "column") + ".")
	for _, note := range f.Notes {
		t.Note(note)
	}
	return t
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func (f *Frame) table(rows, columns []int) *report.Table {
	t := report.NewTable("")
	add := func(heading string, length int, cell func(i int) any) {
		cells := make([]any, len(rows))
		for k, i := range rows {
			if cells[k] = ellipsis; i != elided && i < length {
				cells[k] = cell(i)
			}
		}
		t.Column(heading, cells...)
	}
	if f.Dates != nil {
		add("date", len(f.Dates), func(i int) any { return f.Dates[i] })
	}
	for k, j := range columns {
		if j == elided {
			add(ellipsis, 0, nil)
			continue
		}
		c := f.columns[j]
		if c.Text != nil {
			add(c.Name, c.len(), func(i int) any { return c.Text[i] })
			continue
		}
		add(c.Name, c.len(), func(i int) any { return c.Values[i] })
		if f.Dates != nil {
			k++
		}
		t.Format(verb(c.Values, rows), k)
	}
	return t
}

// verb gives the rows shown the same number of decimals: as few as show them
// exactly, and no more than give the largest seven digits, or five if it is below 1.
func verb(values []float64, rows []int) string {
	largest, decimals := 0.0, 0
	for _, i := range rows {
		if i == elided || i >= len(values) || math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
			continue
		}
		largest = max(largest, math.Abs(values[i]))
		_, fraction, _ := strings.Cut(strconv.FormatFloat(values[i], 'f', 9, 64), ".")
		decimals = max(decimals, len(strings.TrimRight(fraction, "0")))
	}
	switch {
	case largest == 0:
	case largest < 1e-5 || largest >= 1e15:
		return "%.5g"
	case largest < 1:
		decimals = min(decimals, 4-int(math.Floor(math.Log10(largest))))
	default:
		decimals = min(decimals, max(2, 6-int(math.Log10(largest))))
	}
	return fmt.Sprintf("%%.%df", decimals)
}

// String shows the first and last rows as plain text.
func (f *Frame) String() string { return f.preview().String() }

// HTML shows the first and last rows as an HTML table.
func (f *Frame) HTML() string { return f.preview().HTML() }

// Markdown shows the first and last rows as a Markdown table.
func (f *Frame) Markdown() string { return f.preview().Markdown() }

// LaTeX shows the first and last rows as a booktabs table.
func (f *Frame) LaTeX() string { return f.preview().LaTeX() }

func (s *Series) preview() *report.Table {
	return s.frame().table(ends(s.Len(), shownRows, 4*shownRows), []int{0}).Note(count(s.Len(), "value") + ".")
}

// String shows the first and last values as plain text.
func (s *Series) String() string { return s.preview().String() }

// HTML shows the first and last values as an HTML table.
func (s *Series) HTML() string { return s.preview().HTML() }

// Markdown shows the first and last values as a Markdown table.
func (s *Series) Markdown() string { return s.preview().Markdown() }

// LaTeX shows the first and last values as a booktabs table.
func (s *Series) LaTeX() string { return s.preview().LaTeX() }
