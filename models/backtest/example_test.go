package backtest_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/tailbook/tailbook/models/backtest"
)

func ExampleCoverage() {
	losses, forecasts := make([]float64, 379), slices.Repeat([]float64{2}, 379)
	for t := 20; t < len(losses); t += 36 {
		losses[t] = 3
	}
	b, err := backtest.Coverage(losses, forecasts, 0.99)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d violations, Kupiec p-value %.4f, %v zone\n", b.Violations, b.Unconditional.PValue, b.Zone)
	// Output: 10 violations, Kupiec p-value 0.0078, yellow zone
}
