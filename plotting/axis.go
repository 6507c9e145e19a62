package plotting

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// An axis keeps a gonum axis just wide enough for the data, and marks it.
type axis struct {
	*plot.Axis
	low, high float64 // of the data
	margin    float64 // beyond the data, as a share of their range
	ticks     float64 // how many labels there is room for

	fixed, log, dates bool
	whole             bool // label whole numbers only
	grounded          bool // bars stand on it: no margin past zero
	least             float64
}

func newAxis(a *plot.Axis, ticks vg.Length) *axis {
	x := &axis{Axis: a, low: math.Inf(1), high: math.Inf(-1), margin: 0.04, ticks: float64(ticks)}
	a.Tick.Marker = x
	return x
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// cover widens the axis to hold those of the values that are finite.
func (a *axis) cover(values ...float64) {
	for _, v := range values {
		if finite(v) {
			a.low, a.high = min(a.low, v), max(a.high, v)
			if v > 0 && (a.least == 0 || v < a.least) {
				a.least = v
			}
		}
	}
	if a.fixed || a.low > a.high {
		return
	}
	if a.log && a.least > 0 && (a.low > 0 || a.grounded) {
		pad := max(math.Pow(a.high/a.least, a.margin), 1.001)
		a.Min, a.Max = a.least/pad, a.high*pad
		return
	}
	pad := a.margin * (a.high - a.low)
	switch {
	case a.low < a.high:
	case a.dates:
		pad = secondsPerDay
	case a.low != 0:
		pad = math.Abs(a.low) / 10
	default:
		pad = 1
	}
	a.Min, a.Max = a.low-pad, a.high+pad
	if a.grounded && a.low == 0 {
		a.Min = 0
	}
}

func (a *axis) fix(low, high float64) error {
	if !finite(low) || !finite(high) || low >= high {
		return fmt.Errorf("an axis cannot run from %v to %v", low, high)
	}
	a.Min, a.Max, a.fixed = low, high, true
	return nil
}

func (a *axis) makeLog() {
	a.log, a.Scale, a.Tick.Marker = true, logScale{}, a
	a.cover()
}

// logScale puts what is not positive far below the axis, where it is clipped.
type logScale struct{}

func (logScale) Normalize(low, high, x float64) float64 {
	if x <= 0 {
		return -10
	}
	return math.Log(x/low) / math.Log(high/low)
}

// name labels the positions 0, 1, 2… with words.
func (a *axis) name(labels []string) {
	ticks := make(plot.ConstantTicks, len(labels))
	for i, label := range labels {
		ticks[i] = plot.Tick{Value: float64(i), Label: label}
	}
	a.Tick.Marker = ticks
}

// Ticks makes the axis a plot.Ticker.
func (a *axis) Ticks(low, high float64) []plot.Tick {
	room := max(a.ticks, 4)
	switch {
	case a.dates:
		return dateTicks(low, high, room)
	case a.log && low > 0 && high/low >= 8:
		return logTicks(low, high, room)
	}
	step := roundStep((high - low) / room)
	if len(evenTicks(low, high, step)) < 3 {
		step = roundStep(0.45 * step)
	}
	if a.whole {
		step = max(step, 1)
	}
	return evenTicks(low, high, step)
}

// roundStep is 1, 2 or 5 times a power of ten, and at least 0.85 of x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= 0.85*x {
			return m * power
		}
	}
	return 10 * power
}

func evenTicks(low, high, step float64) []plot.Tick {
	first, last := math.Ceil(low/step-1e-9), math.Floor(high/step+1e-9)
	if !(last-first < 1000) {
		return nil
	}
	size, place := max(math.Abs(low), math.Abs(high)), math.Floor(math.Log10(step)+1e-9)
	var ticks []plot.Tick
	for i := range int(last-first) + 1 {
		v := (first + float64(i)) * step
		label := strconv.FormatFloat(v, 'f', max(0, int(-place)), 64)
		if size >= 1e7 || size < 1e-4 {
			label = strconv.FormatFloat(v, 'g', int(math.Log10(size)-place)+2, 64)
		}
		if v == 0 {
			label = "0"
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: withMinus(label)})
	}
	return ticks
}

func logTicks(low, high, room float64) []plot.Tick {
	decades := math.Log10(high) - math.Log10(low)
	stride := int(math.Ceil(decades / room))
	var ticks []plot.Tick
	for e := int(math.Floor(math.Log10(low))); e <= int(math.Ceil(math.Log10(high))); e++ {
		for m := 1; m <= 9; m++ {
			tick := plot.Tick{Value: float64(m) * math.Pow10(e)}
			if (m == 1 && e%stride == 0) || ((m == 2 || m == 5) && 3*decades <= room+1) {
				tick.Label = withMinus(strconv.FormatFloat(tick.Value, 'g', 6, 64))
			}
			if tick.Value >= low && tick.Value <= high && (m == 1 || stride == 1) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// withMinus sets a true minus sign in place of the hyphen.
func withMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }

// percent spells a level such as 0.975 as "97.5%".
func percent(level float64) string { return strconv.FormatFloat(100*level, 'g', 6, 64) + "%" }
