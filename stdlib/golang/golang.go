// Package golang offers Go's standard library to cells. It imports no model.
package golang

import (
	"github.com/tailbook/tailbook/stdlib/plugin"
	"github.com/tailbook/tailbook/stdlib/symbols/std"
)

// Plugin returns the standard library.
func Plugin() plugin.Plugin {
	return std.Plugin()
}
