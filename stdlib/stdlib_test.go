package stdlib_test

import (
	"bytes"
	"go/token"
	"go/types"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/tools/go/gcexportdata"

	"github.com/tailbook/tailbook/stdlib"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

func builtins() (all []plugin.Package) {
	for _, p := range stdlib.Plugins() {
		all = append(all, p.Packages...)
	}
	return all
}

func TestSymbolsAgreeWithTypeData(t *testing.T) {
	fset, imports := token.NewFileSet(), map[string]*types.Package{}
	for _, p := range builtins() {
		data, err := p.Types()
		if err != nil {
			t.Fatal(err)
		}
		if bytes.Contains(data, []byte(".go")) && bytes.Contains(data, []byte("/src/")) {
			t.Errorf("%s: the type data names a file", p.Path)
		}
		checked, err := gcexportdata.Read(bytes.NewReader(data), fset, imports, p.Path)
		if err != nil {
			t.Fatal(err)
		}
		symbols := p.Symbols()
		for name := range symbols {
			if checked.Scope().Lookup(name) == nil {
				t.Errorf("%s.%s has no type data", p.Path, name)
			}
		}
		for _, name := range checked.Scope().Names() {
			want := compiledKind(checked.Scope().Lookup(name))
			if want != reflect.Invalid && symbols[name].Kind() != want {
				t.Errorf("%s.%s is a %v, want a %v", p.Path, name, symbols[name].Kind(), want)
			}
		}
	}
}

func compiledKind(object types.Object) reflect.Kind {
	if !object.Exported() {
		return reflect.Invalid
	}
	switch object := object.(type) {
	case *types.Var:
		return reflect.Pointer
	case *types.Func:
		if object.Signature().TypeParams().Len() == 0 {
			return reflect.Func
		}
	case *types.TypeName:
		if named, ok := object.Type().(*types.Named); ok && named.TypeParams().Len() == 0 && !types.IsInterface(named) {
			return reflect.Pointer
		}
	}
	return reflect.Invalid
}

func TestEachNameMeansOnePackage(t *testing.T) {
	preferred := map[string]string{}
	count := map[string]int{}
	for _, p := range builtins() {
		count[p.Name]++
		if !p.Preferred {
			continue
		}
		if other, ok := preferred[p.Name]; ok {
			t.Errorf("both %s and %s are preferred", other, p.Path)
		}
		preferred[p.Name] = p.Path
	}
	for name, n := range count {
		if n > 1 && preferred[name] == "" && name != "template" {
			t.Errorf("%s is ambiguous", name)
		}
	}
	for name, want := range map[string]string{"rand": "math/rand/v2", "draw": "gonum.org/v1/plot/vg/draw", "template": ""} {
		if preferred[name] != want {
			t.Errorf("%s means %q, want %q", name, preferred[name], want)
		}
	}
}

func TestDocs(t *testing.T) {
	want := map[string]map[string]string{
		"strings":                        {"": "Package strings", "Cut": "Cut slices", "Builder.Len": "Len returns"},
		"gonum.org/v1/gonum/stat/distuv": {"StudentsT.Nu": "Nu is"},
		"io":                             {"Seeker": "Seeker is", "SeekEnd": "seek relative to the end"},
	}
	for _, p := range builtins() {
		docs, err := p.Docs()
		if err != nil {
			t.Fatal(err)
		}
		for name, start := range want[p.Path] {
			if !strings.HasPrefix(docs[name], start) {
				t.Errorf("%s.%s: got %q, want it to start %q", p.Path, name, docs[name], start)
			}
		}
		delete(want, p.Path)
	}
	if len(want) > 0 {
		t.Errorf("not built in: %v", want)
	}
}
