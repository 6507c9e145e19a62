// Tailbook is a Jupyter kernel and script host for Go, with risk models built
// in. Run "tailbook help" for its commands.
package main

import "github.com/tailbook/tailbook/cmd/tailbook/cli"

func main() { cli.Main() }
