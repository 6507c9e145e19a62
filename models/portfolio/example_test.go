package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tailbook/tailbook/models/copula"
	"github.com/tailbook/tailbook/models/margins"
	"github.com/tailbook/tailbook/models/portfolio"
)

func Example() {
	ctx := context.Background()
	// Each asset has a daily volatility of 1%, in the long run and today.
	asset, err := margins.New(margins.Spec{}, map[string]float64{"omega": 0.05, "alpha1": 0.1, "beta1": 0.85})
	if err != nil {
		log.Fatal(err)
	}
	joint, err := copula.New(copula.Spec{Family: copula.Gaussian}, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	model := portfolio.Model{Margins: []portfolio.Margin{asset, asset}, Copula: joint}
	risk, err := portfolio.New(ctx, model, portfolio.Spec{Units: portfolio.Percent, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	valueAtRisk, err := risk.VaR(0.99)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("99%% VaR: %.1f%%\n", valueAtRisk)
	// Output: 99% VaR: 2.0%
}
