package diagnostics_test

import (
	"fmt"
	"log"

	"github.com/tailbook/tailbook/models/diagnostics"
)

func ExampleKendall() {
	// Of the ten pairs, eight are in the same order and two are not.
	tau, err := diagnostics.Kendall([]float64{1, 2, 3, 4, 5}, []float64{2, 1, 4, 3, 5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("tau %.1f, p-value %.4f\n", tau.Statistic, tau.PValue)
	// Output: tau 0.6, p-value 0.2333
}
