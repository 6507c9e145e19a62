// Package generics holds the source of the standard library's generic
// functions, which have no compiled form for a cell to call.
//
// In each subpackage, generic.go is what the engine checks into the real
// package. The real.go beside it supplies that package's other names, so that
// the compiler, the linter and the tests see the same source.
package generics

import "embed"

//go:embed */generic.go
var files embed.FS

// Source gives the generic declarations of a package, or "" if it has none.
func Source(path string) string {
	dir := path
	switch path {
	case "sync/atomic":
		dir = "atomic"
	case "math/rand/v2":
		dir = "rand"
	}
	source, _ := files.ReadFile(dir + "/generic.go") // most packages have none
	return string(source)
}
