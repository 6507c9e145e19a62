package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/gcexportdata"

	"github.com/tailbook/tailbook/stdlib/symbols/internal/source"
)

const pluginPath = ownModule + "/stdlib/plugin"

// An extractedPackage is what the generated files say of one package.
type extractedPackage struct {
	Path, Name string
	Stem, Func string
	Preferred  bool
	Hooks      []string // Bind and Render, where the package has them
	Symbols    []symbol

	types, docs []byte
	mentions    []string // the packages whose types its exported declarations use
}

// A symbol is a name, and an expression for it that calls its package "pkg".
type symbol struct{ Name, Expr string }

func extractPackage(programs []*source.Program, path string) (*extractedPackage, error) {
	var versions []*types.Package // one for each target
	for _, program := range programs {
		checked, err := program.Types(path)
		if err != nil {
			return nil, err
		}
		versions = append(versions, checked)
	}
	p, checked := programs[0].Packages[path], versions[0]
	e := &extractedPackage{Path: path, Name: checked.Name(), Hooks: hooks(checked)}
	files := p.Files()
	if len(e.Hooks) > 0 {
		// Only an initialiser that names a hook can fail to check without it.
		files = withoutFunctions(files, e.Hooks)
		checked, _ = programs[0].Check(p, files)
	}
	for _, name := range checked.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		object := checked.Scope().Lookup(name)
		varies, err := variesByTarget(object, versions[1:])
		if err != nil {
			return nil, err
		}
		if expr := expression(object, varies); expr != "" {
			e.Symbols = append(e.Symbols, symbol{name, expr})
		}
	}
	e.mentions = mentionedPackages(checked)

	var data bytes.Buffer
	err := gcexportdata.Write(&data, token.NewFileSet(), checked) // an empty set knows no file names
	if err != nil {
		return nil, err
	}
	e.types = data.Bytes()
	e.docs, err = json.Marshal(docComments(files))
	return e, err
}

// expression spells an object for reflect.ValueOf, or gives "" if it has no
// compiled form or needs none.
func expression(object types.Object, varies bool) string {
	name := "pkg." + object.Name()
	switch object := object.(type) {
	case *types.Const:
		if varies {
			return name
		}
	case *types.Var:
		return "&" + name
	case *types.Func:
		if object.Signature().TypeParams().Len() == 0 {
			return name
		}
	case *types.TypeName:
		if t, ok := object.Type().(interface{ TypeParams() *types.TypeParamList }); ok && t.TypeParams().Len() > 0 {
			return ""
		}
		if t, ok := object.Type().Underlying().(*types.Interface); !ok || t.IsMethodSet() {
			return "(*" + name + ")(nil)"
		}
	}
	return ""
}

// variesByTarget reports whether object is a constant with another value on
// some target. One set of files serves all targets, so it must exist on each.
func variesByTarget(object types.Object, others []*types.Package) (varies bool, err error) {
	for _, other := range others {
		counterpart := other.Scope().Lookup(object.Name())
		if counterpart == nil {
			return false, fmt.Errorf("%s does not exist on every target; leave the package out", object.Name())
		}
		if c, ok := object.(*types.Const); ok {
			d, ok := counterpart.(*types.Const)
			varies = varies || !ok || !constant.Compare(c.Val(), token.EQL, d.Val())
		}
	}
	return varies, nil
}

// hooks lists the functions by which a package takes part in its plugin.
func hooks(p *types.Package) []string {
	var found []string
	for _, hook := range []struct{ name, signature string }{
		{"Bind", "[" + pluginPath + ".Host] [" + pluginPath + ".Bindings]"},
		{"Render", "[any] [" + pluginPath + ".Bundle bool error]"},
	} {
		f, ok := p.Scope().Lookup(hook.name).(*types.Func)
		if ok && fmt.Sprint(typeNames(f.Signature().Params()), typeNames(f.Signature().Results())) == hook.signature {
			found = append(found, hook.name)
		}
	}
	return found
}

func typeNames(tuple *types.Tuple) []string {
	var names []string
	for v := range tuple.Variables() {
		if t, ok := types.Unalias(v.Type()).(*types.Interface); ok && t.Empty() {
			names = append(names, "any")
		} else {
			names = append(names, types.Unalias(v.Type()).String())
		}
	}
	return names
}

func withoutFunctions(files []*ast.File, names []string) []*ast.File {
	var copies []*ast.File
	for _, file := range files {
		edited := *file
		edited.Decls = slices.DeleteFunc(slices.Clone(file.Decls), func(d ast.Decl) bool {
			f, ok := d.(*ast.FuncDecl)
			return ok && f.Recv == nil && slices.Contains(names, f.Name.Name)
		})
		copies = append(copies, &edited)
	}
	return copies
}
