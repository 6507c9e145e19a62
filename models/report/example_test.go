package report_test

import (
	"fmt"

	"github.com/tailbook/tailbook/models/report"
)

func ExampleNewTable() {
	t := report.NewTable("Table 6", "Figure", "Paper", "Ours").
		Row("Exceedances", 125, 125).
		Row("Shape", 0.245, 0.253022).
		Format("%.3f")
	fmt.Println(t)
	// Output:
	// Table 6
	// Figure       Paper   Ours
	// -------------------------
	// Exceedances    125    125
	// Shape        0.245  0.253
}
