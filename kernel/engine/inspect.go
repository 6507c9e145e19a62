package engine

import (
	"fmt"
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/tailbook/tailbook/kernel/engine/internal/check"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// Inspect describes the name at a byte offset, or the call around it.
func (e *Engine) Inspect(source string, offset int) (plugin.Bundle, bool) {
	offset = clampOffset(source, offset)
	code, _ := extractCommands(source, e.isName)
	start, end := wordAround(code, offset)
	if spot, _ := check.SpotAfter(code[:start]); spot == check.InCode && start < end {
		if text, ok := e.describeAt(code, end); ok {
			return plugin.Text(text), true
		}
	}
	for _, open := range check.OpenCalls(code[:offset]) {
		if text, ok := e.describeAt(code, open); ok {
			return plugin.Text(text), true
		}
	}
	return plugin.Bundle{}, false
}

// describeAt describes the name that ends at an offset.
func (e *Engine) describeAt(code string, end int) (text string, found bool) {
	e.sketch(code, end, func(cell *check.Cell, name *ast.Ident) bool {
		obj := cell.Meaning(name)
		if found = obj != nil; found {
			text = e.describe(cell, obj)
		}
		return found
	})
	return text, found
}

var builtinDocs = map[string]string{
	check.Context: "var ctx context.Context\n\nctx is the running cell's context. An interrupt cancels it, and it carries the progress reporter.",
	check.Must: "func must(values..., err error) values...\n\nmust gives its values if err is nil, and otherwise fails the cell:\n" +
		"must(err), v := must(f()) and a, b := must(g()) all work.",
}

func (e *Engine) describe(cell *check.Cell, obj types.Object) string {
	if obj.Pkg() == e.notebook.Builtins {
		return builtinDocs[strings.TrimRightFunc(obj.Name(), func(r rune) bool { return r < 'a' || r > 'z' })]
	}
	parts := []string{types.ObjectString(obj, e.qualify)}
	switch obj := obj.(type) {
	case *types.PkgName:
		path := obj.Imported().Path()
		parts = []string{fmt.Sprintf("package %s // import %q", obj.Imported().Name(), path), e.library.Doc(path, ""), exportsOf(obj.Imported())}
	case *types.TypeName:
		parts = []string{e.typeOutline(obj), e.docOf(cell, obj), e.methodList(obj.Type())}
	case *types.Const:
		parts = []string{parts[0] + " = " + obj.Val().String(), e.docOf(cell, obj)}
	case *types.Var:
		parts = append(parts, e.valueOf(obj), e.docOf(cell, obj))
	default:
		parts = append(parts, e.docOf(cell, obj))
	}
	for i := range parts {
		parts[i] = strings.TrimRight(parts[i], "\n")
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "\n\n")
}

func exportsOf(pkg *types.Package) string {
	return strings.Join(slices.DeleteFunc(pkg.Scope().Names(), func(name string) bool { return !ast.IsExported(name) }), "  ")
}

func (e *Engine) docOf(cell *check.Cell, obj types.Object) string {
	switch {
	case obj.Pkg() == nil:
		return ""
	case obj.Pkg() == e.notebook.Package:
		return cell.Doc(obj)
	case obj.Parent() == obj.Pkg().Scope():
		return e.library.Doc(obj.Pkg().Path(), obj.Name())
	}
	return e.library.Doc(obj.Pkg().Path(), ownerOf(obj)+"."+obj.Name())
}

// ownerOf names the type that declares a field or a method.
func ownerOf(member types.Object) string {
	if f, ok := member.(*types.Func); ok && check.IsMethod(f) && check.Receiver(f) != nil {
		return check.Receiver(f).Obj().Name()
	}
	scope := member.Pkg().Scope()
	for _, name := range scope.Names() {
		if t, ok := scope.Lookup(name).(*types.TypeName); ok {
			if found, path, _ := types.LookupFieldOrMethod(t.Type(), true, t.Pkg(), member.Name()); found == member && len(path) == 1 {
				return name
			}
		}
	}
	return ""
}

// typeOutline shows a struct as its source would, with the fields that a cell can use.
func (e *Engine) typeOutline(t *types.TypeName) string {
	s, ok := t.Type().Underlying().(*types.Struct)
	if !ok || t.IsAlias() {
		return types.ObjectString(t, e.qualify)
	}
	lines := []string{"type " + types.TypeString(t.Type(), e.qualify) + " struct {"}
	for field := range s.Fields() {
		if !field.Exported() && field.Pkg() != e.notebook.Package {
			continue
		}
		for line := range strings.Lines(e.library.Doc(t.Pkg().Path(), t.Name()+"."+field.Name())) {
			lines = append(lines, "    // "+strings.TrimRight(line, "\n"))
		}
		spelt := types.TypeString(field.Type(), e.qualify)
		if !field.Embedded() {
			spelt = field.Name() + " " + spelt
		}
		lines = append(lines, "    "+spelt)
	}
	return strings.Join(append(lines, "}"), "\n")
}

func (e *Engine) methodList(t types.Type) string {
	var lines []string
	for _, method := range typeutil.IntuitiveMethodSet(t, nil) {
		if m := method.Obj(); m.Exported() || m.Pkg() == e.notebook.Package {
			lines = append(lines, "func "+m.Name()+strings.TrimPrefix(types.TypeString(m.Type(), e.qualify), "func"))
		}
	}
	return strings.Join(lines, "\n")
}

// valueOf previews a top-level variable, unless a cell may be changing it.
func (e *Engine) valueOf(v *types.Var) string {
	d := e.notebook.Lookup(v.Name())
	if d == nil || v.Kind() != types.PackageVar || v.Pkg() != e.notebook.Package || !types.Identical(d.Object.Type(), v.Type()) || !e.machine.Idle() {
		return ""
	}
	value, ok := e.linker.Value(v)
	if !ok {
		return ""
	}
	return "value: " + preview(reflect.ValueOf(value), 3, e.linker.Compiled)
}
