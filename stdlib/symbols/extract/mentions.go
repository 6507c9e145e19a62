package main

import (
	"go/types"
	"maps"
	"slices"
)

// mentionedPackages lists the packages whose types a cell can come to hold by
// using what p exports.
func mentionedPackages(p *types.Package) []string {
	w := typeWalker{home: p, seen: map[types.Type]bool{}, paths: map[string]bool{}}
	for _, name := range p.Scope().Names() {
		w.member(p.Scope().Lookup(name))
	}
	return slices.Sorted(maps.Keys(w.paths))
}

type typeWalker struct {
	home  *types.Package
	seen  map[types.Type]bool
	paths map[string]bool
}

func (w typeWalker) member(object types.Object) {
	if field, ok := object.(*types.Var); object.Exported() || ok && field.Embedded() {
		w.walk(object.Type())
	}
}

func (w typeWalker) walk(t types.Type) {
	if w.seen[t] {
		return
	}
	w.seen[t] = true
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		w.named(t)
	case *types.Map:
		w.walk(t.Key())
		w.walk(t.Elem())
	case interface{ Elem() types.Type }:
		w.walk(t.Elem())
	case *types.Signature:
		w.walk(t.Params())
		w.walk(t.Results())
	case *types.Tuple:
		for v := range t.Variables() {
			w.walk(v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			w.member(field)
		}
	case *types.Interface:
		for method := range t.Methods() {
			w.member(method)
		}
	}
}

func (w typeWalker) named(t *types.Named) {
	for argument := range t.TypeArgs().Types() {
		w.walk(argument)
	}
	switch p := t.Obj().Pkg(); {
	case p == w.home:
		w.walk(t.Origin().Underlying())
		for method := range t.Origin().Methods() {
			w.member(method)
		}
	case p != nil:
		w.paths[p.Path()] = true
	}
}
