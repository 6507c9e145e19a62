package stdlib_test

import (
	"fmt"
	"strings"

	"github.com/tailbook/tailbook/stdlib"
)

// The name that a cell uses without an import line stands for this path.
func ExamplePlugins() {
	for _, p := range stdlib.Plugins() {
		for _, pkg := range p.Packages {
			if strings.HasSuffix(pkg.Path, "/margins") {
				fmt.Println(p.Name, pkg.Name, pkg.Path)
			}
		}
	}
	// Output: tailbook margins github.com/tailbook/tailbook/models/margins
}
