package widgets_test

import (
	"math"

	"github.com/tailbook/tailbook/stdlib/widgets"
)

func ExampleInteract() {
	widgets.Interact(func(dailyVaR float64, days int) float64 {
		return dailyVaR * math.Sqrt(float64(days))
	}, widgets.Dropdown("Daily VaR", 2, 2.5), widgets.Slider("Days", 1, 20, 1, 9))
	// Output:
	// Controls in JupyterLab: Daily VaR (2, 2.5); Days (1 to 20)
	// Daily VaR = 2, Days = 9
	// 6
}
