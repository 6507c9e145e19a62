package display_test

import (
	"math"
	"time"

	"github.com/tailbook/tailbook/stdlib/display"
)

func Example() {
	type breach struct {
		day  time.Time
		loss float64
	}
	breaches := []breach{
		{time.Date(2008, 10, 15, 0, 0, 0, 0, time.UTC), 0.0947},
		{time.Date(2008, 12, 1, 0, 0, 0, 0, time.UTC), math.NaN()},
	}
	display.Markdownf("VaR was exceeded on **%d** days.", len(breaches))
	display.Show(breaches)
	// Output:
	// VaR was exceeded on **2** days.
	//    day           loss
	// ---------------------
	// 0  2008-10-15  0.0947
	// 1  2008-12-01     NaN
	// 2 rows
}
