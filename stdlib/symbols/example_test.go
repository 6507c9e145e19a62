package symbols_test

import (
	"fmt"
	"log"

	"github.com/tailbook/tailbook/stdlib/symbols/gonum"
)

// Each subpackage gives the plugin that Assemble makes of its generated code.
func Example() {
	for _, pkg := range gonum.Plugin().Packages {
		if pkg.Path != "gonum.org/v1/gonum/stat" {
			continue
		}
		docs, err := pkg.Docs()
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(pkg.Symbols()["Mean"].Type())
		fmt.Printf("%.31s\n", docs["Mean"])
	}
	// Output:
	// func([]float64, []float64) float64
	// Mean computes the weighted mean
}
