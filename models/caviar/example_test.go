package caviar_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/tailbook/tailbook/models/caviar"
)

// Fit on returns whose volatility follows their size, then test on later days.
func Example() {
	random, returns, sigma := rand.New(rand.NewPCG(1, 2)), make([]float64, 8000), 1.0
	for t := range returns {
		returns[t] = sigma * random.NormFloat64()
		sigma = 0.05 + 0.8*sigma + 0.2*math.Abs(returns[t])
	}
	q, err := caviar.Fit(context.Background(), returns[:6000], caviar.Spec{Model: caviar.Symmetric, Level: 0.95})
	if err != nil {
		log.Fatal(err)
	}
	later, err := q.Filter(returns[6000:])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("beta2 %.1f; hit rate %.2f in sample and %.2f after\n", q.Param("beta2").Value, q.HitRate, later.HitRate)
	// Output: beta2 0.8; hit rate 0.05 in sample and 0.05 after
}
