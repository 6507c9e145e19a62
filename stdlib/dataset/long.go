package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tailbook/tailbook/models/series"
	"github.com/tailbook/tailbook/stdlib/dataset/internal/cell"
	"github.com/tailbook/tailbook/stdlib/dataset/internal/table"
)

// Long turns a table with periods across the top into one with dates down the
// side, oldest first. Each number becomes a row, in the column "value", beside
// the columns that are not periods; missing numbers are dropped. If periods of
// several lengths have numbers, the column "period" says "month", "year" and so on.
//
// A table with a row for each year and the months across works too. Of the
// options, only DateLayout counts: DayFirst, MonthFirst or YearFirst.
func Long(f *series.Frame, options ...Options) (*series.Frame, error) {
	o, err := only(options)
	if err != nil {
		return nil, err
	}
	if f == nil {
		return nil, errors.New("the frame is nil")
	}
	columns := f.Columns()
	calendar := table.Calendar{Layout: o.DateLayout, Place: func(j int) string { return fmt.Sprintf("the header has %q", columns[j].Name) }}
	periods, err := findPeriods(f, columns, &calendar)
	if err != nil {
		return nil, err
	}

	var (
		dates   []time.Time
		rows    []int
		labels  []series.Column
		values  = series.Column{Name: "value"}
		lengths = series.Column{Name: "period"}
	)
	for j, c := range columns {
		d, ok := periods[j]
		if !ok {
			labels = append(labels, c)
			continue
		}
		for i, v := range c.Values {
			if math.IsNaN(v) {
				continue
			}
			if d.NoYear {
				d.Year = f.Dates[i].Year()
			}
			date, err := calendar.Time(j, d)
			if err != nil {
				return nil, err
			}
			dates, rows = append(dates, date), append(rows, i)
			values.Values, lengths.Text = append(values.Values, v), append(lengths.Text, d.Period.String())
		}
	}
	if rows == nil {
		return nil, errors.New("none of the periods has a number")
	}
	for k, c := range labels {
		labels[k] = series.Column{Name: c.Name, Values: pick(c.Values, rows), Text: pick(c.Text, rows)}
	}
	if slices.ContainsFunc(lengths.Text, func(s string) bool { return s != lengths.Text[0] }) {
		labels = append(labels, lengths)
	}
	long, err := series.NewFrame(dates, append(labels, values)...)
	if err != nil {
		return nil, err
	}
	return long.Sort(), nil
}

// findPeriods returns the headings that are periods, by column.
func findPeriods(f *series.Frame, columns []series.Column, calendar *table.Calendar) (map[int]cell.Date, error) {
	periods := map[int]cell.Date{}
	for j, c := range columns {
		d, ok := table.Period(c.Name)
		if f.Dates != nil {
			d, ok = cell.ParseDate(c.Name)
			ok = ok && d.NoYear
		}
		if !ok {
			continue
		}
		if c.Text != nil {
			_, err := f.Column(c.Name)
			return nil, fmt.Errorf("%w, or read the file with that text in dataset.Options{Missing: ...}", err)
		}
		if err := calendar.Survey(j, d); err != nil {
			return nil, err
		}
		periods[j] = d
	}
	if len(periods) == 0 {
		return nil, errors.New("no column is named for a period, such as 2020 or 2020-01: are the dates down the side already?")
	}
	return periods, calendar.Settle()
}

func pick[T any](from []T, rows []int) []T {
	if from == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for k, i := range rows {
		picked[k] = from[i]
	}
	return picked
}
