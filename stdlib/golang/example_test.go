package golang_test

import (
	"fmt"

	"github.com/tailbook/tailbook/stdlib/golang"
)

// Where several packages share a name, a cell gets the preferred one.
func ExamplePlugin() {
	for _, pkg := range golang.Plugin().Packages {
		if pkg.Name == "rand" && pkg.Preferred {
			fmt.Println(pkg.Path)
		}
	}
	// Output: math/rand/v2
}
