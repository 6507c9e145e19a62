// Package plugin defines how compiled Go packages reach a cell. Everything that
// a cell can import, the standard library included, arrives as a [Plugin].
package plugin

import "reflect"

// A Plugin is a set of packages that cells can import.
type Plugin struct {
	// Name and Version are recorded in each notebook that is run.
	Name, Version string

	Packages []Package

	// Render, if set, is offered each value that a cell displays, and reports
	// whether it knows the value's type. The latest plugin is asked first.
	Render func(v any) (Bundle, bool, error)

	// Bind, if set, is called once by each engine. What it returns replaces
	// symbols for that engine only.
	Bind func(Host) Bindings
}

// Bindings replace compiled symbols with others of the same type. A key is
// spelt as go/types spells it: "fmt.Println", "os.Args" or "(*log.Logger).Fatal".
// A function is replaced by a function, a variable by a pointer to one, and a
// method by a function that takes the receiver first.
type Bindings map[string]any

// A Package is one importable package. Its parts are functions so that a
// kernel pays only for the packages that its cells use.
type Package struct {
	// Path is the import path, and Name the name in its package clause.
	Path, Name string

	// Preferred settles which package a name means without an import line,
	// when several have that name.
	Preferred bool

	// Symbols gives, by name, each function f as reflect.ValueOf(f), each
	// variable v as reflect.ValueOf(&v) and each type T as
	// reflect.ValueOf((*T)(nil)). Constants come from Types, but one that is
	// listed here, because it differs between systems, takes the listed value.
	Symbols func() map[string]reflect.Value

	// Types gives the package's type data, as gcexportdata.Write writes it.
	Types func() ([]byte, error)

	// Docs gives doc comments by "Name" or "Type.Member"; "" is the package's.
	Docs func() (map[string]string, error)

	// Generics is a Go source file that declares the package's generic
	// functions and types, which have no compiled form. Its declarations
	// replace those of the same name in Types. It may use what the package and
	// other registered packages export, and all its functions are generic.
	Generics string
}
