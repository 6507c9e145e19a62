package plotting

import (
	"math"
	"time"

	"gonum.org/v1/plot"
)

const secondsPerDay = 24 * 60 * 60

// dated makes the horizontal axis one of dates, and returns their positions on
// it: Unix seconds of the date and time as written, whatever their zone.
func (f *Figure) dated(dates []time.Time) []float64 {
	f.x.dates, f.x.Tick.Marker = true, f.x
	x := make([]float64, len(dates))
	for i, d := range dates {
		_, offset := d.Zone()
		x[i] = float64(d.Unix() + int64(offset))
	}
	if f.days == nil {
		f.days = x
	}
	return x
}

// dateTicks marks the starts of days, months or years: the finest that fit.
func dateTicks(low, high, room float64) []plot.Tick {
	start := time.Unix(int64(low), 0).UTC()
	days := (high - low) / secondsPerDay / room // the least that a step may span
	var ticks []plot.Tick
	mark := func(layout string, at func(i int) time.Time) []plot.Tick {
		for i := 0; float64(at(i).Unix()) <= high && i < 1000; i++ {
			if v := float64(at(i).Unix()); v >= low {
				ticks = append(ticks, plot.Tick{Value: v, Label: at(i).Format(layout)})
			}
		}
		return ticks
	}
	midnight := start.Truncate(24 * time.Hour)
	if high-low < 2*secondsPerDay {
		for _, hours := range []int{1, 2, 3, 6, 12} {
			if float64(hours) >= 24*days {
				return mark("2 Jan 15:04", func(i int) time.Time { return midnight.Add(time.Duration(i*hours) * time.Hour) })
			}
		}
	}
	for _, step := range []int{1, 2, 4, 7, 14} {
		if float64(step) >= days {
			return mark("2 Jan 2006", func(i int) time.Time { return midnight.AddDate(0, 0, i*step) })
		}
	}
	for _, step := range []int{1, 2, 3, 6} {
		if 30.5*float64(step) >= days {
			return mark("Jan 2006", func(i int) time.Time { return time.Date(start.Year(), time.Month(1+i*step), 1, 0, 0, 0, 0, time.UTC) })
		}
	}
	step := int(math.Max(1, roundStep(0.8*days/365))) // a year's label is short
	return mark("2006", func(i int) time.Time { return time.Date((start.Year()/step+i)*step, 1, 1, 0, 0, 0, 0, time.UTC) })
}
