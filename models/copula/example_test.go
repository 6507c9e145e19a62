package copula_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tailbook/tailbook/models/copula"
)

func Example() {
	ctx := context.Background()
	truth, err := copula.FromTau(copula.Spec{Family: copula.Clayton}, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	columns, err := truth.Simulate(ctx, copula.Simulation{Draws: 2000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	ranking, err := copula.Compare(ctx, nil, columns...)
	if err != nil {
		log.Fatal(err)
	}
	best := ranking.BestBIC
	lower, _, _ := best.TailDependence()
	fmt.Printf("%v: theta %.0f, lower tail %.1f\n", best.Spec(), best.Param("theta").Value, lower)
	// Output: Clayton: theta 2, lower tail 0.7
}
