// Package check type-checks cells against the names that earlier cells declared,
// and knows which definitions have gone stale.
package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/tailbook/tailbook/kernel/engine/internal/library"
	"github.com/tailbook/tailbook/kernel/engine/internal/source"
)

// A Notebook is the top-level names of one engine. It is not safe for concurrent use.
type Notebook struct {
	// Package is that of every cell. It is one pointer for good, or a cell could
	// not build an earlier cell's struct. Its scope is filled anew for each check.
	Package *types.Package
	// Builtins declares what a cell has beyond Go: ctx, must, and the calls that
	// the checker adds.
	Builtins *types.Package

	library  *library.Library
	names    map[string]*Definition
	imports  map[string]string // paths, by the name that an import line gave
	dotted   []string          // paths imported with a dot
	generics map[types.Object]*generic
	pending  map[*types.Var]*Definition // yet to be declared by the running cell
	spans    map[*token.File]span
	versions int
}

// A Definition is what a top-level name means.
type Definition struct {
	Object types.Object
	Cell   *source.Cell
	Doc    string

	// Undeclared says that the variable's cell failed before its declaration.
	Undeclared bool

	uses     []Use
	spelling string // of a type, a constant or a generic function
	lineage
}

// A generic is the source of a generic function, or of a generic type's methods,
// kept for later cells to instantiate.
type generic struct {
	decls []ast.Decl
	info  *types.Info
	uses  []Use
	files []*token.File
}

// NewNotebook returns a notebook with no names.
func NewNotebook(lib *library.Library) *Notebook {
	n := &Notebook{
		Package:  types.NewPackage("main", "main"),
		Builtins: types.NewPackage("tailbook", "tailbook"),
		library:  lib,
		spans:    map[*token.File]span{},
	}
	n.Reset()
	return n
}

// Reset forgets every name and import.
func (n *Notebook) Reset() {
	n.names, n.imports, n.dotted = map[string]*Definition{}, map[string]string{}, nil
	n.pending = map[*types.Var]*Definition{}
	n.generics = map[types.Object]*generic{}
}

// Lookup gives what a name means, or nil.
func (n *Notebook) Lookup(name string) *Definition { return n.names[name] }

// Definitions lists the top-level names in order.
func (n *Notebook) Definitions() []*Definition {
	var all []*Definition
	for _, name := range slices.Sorted(maps.Keys(n.names)) {
		all = append(all, n.names[name])
	}
	return all
}

// Commit makes a checked cell's imports, constants, types and functions the
// notebook's. Each of its variables waits for Declare.
func (n *Notebook) Commit(c *Cell) {
	maps.Copy(n.imports, c.imports)
	n.dotted = c.dotted
	for _, d := range c.definitions() {
		n.versions++
		d.version = n.versions
		if v, ok := d.Object.(*types.Var); ok {
			n.pending[v] = d
		} else {
			n.names[d.Object.Name()] = d
		}
	}
	c.keepGenerics()
	c.Release()
}

// Declare makes one of the running cell's variables the notebook's.
func (n *Notebook) Declare(v *types.Var) {
	if d, ok := n.pending[v]; ok {
		n.names[v.Name()] = d
		delete(n.pending, v)
	}
}

// Undeclare makes a variable whose declaration did not run an error to use.
func (n *Notebook) Undeclare(v *types.Var) {
	n.Declare(v)
	n.names[v.Name()].Undeclared = true
}

// reachableGenerics lists the kept generics that roots may lead to.
func (n *Notebook) reachableGenerics(roots []types.Object) map[types.Object]*generic {
	found := map[types.Object]*generic{}
	for len(roots) > 0 {
		obj := roots[0]
		roots = roots[1:]
		if g := n.generics[obj]; g != nil && found[obj] == nil {
			found[obj] = g
			for _, use := range g.uses {
				roots = append(roots, use.Object)
			}
		}
	}
	return found
}
