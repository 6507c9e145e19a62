package margins_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tailbook/tailbook/models/margins"
)

// Simulate from known parameters, fit them back, and forecast the next day.
func Example() {
	ctx := context.Background()
	spec := margins.Spec{ARCH: 1, GARCH: 1, Dist: margins.StudentT}
	truth, err := margins.New(spec, map[string]float64{"omega": 0.02, "alpha1": 0.1, "beta1": 0.88, "shape": 6})
	if err != nil {
		log.Fatal(err)
	}
	paths, err := truth.Simulate(ctx, margins.Simulation{Days: 20_000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	g, err := margins.Fit(ctx, paths[0], spec)
	if err != nil {
		log.Fatal(err)
	}
	valueAtRisk, err := g.VaR(0.99)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("alpha1 %.2f, beta1 %.2f, shape %.0f\n", g.Param("alpha1").Value, g.Param("beta1").Value, g.Param("shape").Value)
	fmt.Printf("the 99%% VaR is %.1f volatilities\n", valueAtRisk/g.NextVolatility)
	// Output:
	// alpha1 0.10, beta1 0.88, shape 6
	// the 99% VaR is 2.6 volatilities
}
