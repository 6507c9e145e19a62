package main

import (
	"bytes"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/tools/go/gcexportdata"

	"github.com/tailbook/tailbook/stdlib/symbols/internal/source"
)

func sampleGroup(t *testing.T) group {
	g, err := outsideGroup(filepath.Join(t.TempDir(), "mine"), []string{"./testdata/sample"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestExtractsWhatCanBeCompiled(t *testing.T) {
	extracted, err := sampleGroup(t).extract(source.NewLoader())
	if err != nil {
		t.Fatal(err)
	}
	if len(extracted.Packages) != 2 || extracted.Packages[1].Name != "unit" {
		t.Fatalf("got %d packages, want sample and the unit that its signatures need", len(extracted.Packages))
	}
	p := extracted.Packages[0]
	want := []symbol{{"Default", "&pkg.Default"}, {"Render", "pkg.Render"}, {"Shape", "(*pkg.Shape)(nil)"}}
	if !slices.Equal(p.Symbols, want) || !slices.Equal(p.Hooks, []string{"Bind"}) {
		t.Errorf("got symbols %v and hooks %v", p.Symbols, p.Hooks)
	}
	checked, err := gcexportdata.Read(bytes.NewReader(p.types), token.NewFileSet(), map[string]*types.Package{}, p.Path)
	if err != nil {
		t.Fatal(err)
	}
	if checked.Scope().Lookup("Bind") != nil || checked.Scope().Lookup("Sides") == nil || bytes.Contains(p.types, []byte("sample.go")) {
		t.Errorf("the type data has %v, or names a file", checked.Scope().Names())
	}
}

func TestCheckFailsOnlyWhenStale(t *testing.T) {
	g := sampleGroup(t)
	if err := run([]group{g}, false); err != nil {
		t.Fatal(err)
	}
	if err := run([]group{g}, true); err != nil {
		t.Error(err)
	}
	if err := os.WriteFile(filepath.Join(g.dir, "gone-symbols.go"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if run([]group{g}, true) == nil {
		t.Error("a file left over passed the check")
	}
	if err := os.WriteFile(filepath.Join(g.dir, "plugin.go"), []byte("package mine\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if run([]group{g}, false) == nil {
		t.Error("a file that was not generated was overwritten")
	}
}
