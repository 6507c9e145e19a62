package symbols_test

import (
	"fmt"
	"go/constant"
	"go/types"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/tailbook/tailbook/stdlib/symbols/internal/source"
	"github.com/tailbook/tailbook/stdlib/symbols/std"
)

// A cell gets a constant from the type data, which is the first target's,
// unless the symbols list it: then it gets what the compiler built in.
func TestEachTargetGetsItsOwnConstants(t *testing.T) {
	packages, loader := std.Plugin().Packages, source.NewLoader()
	var paths []string
	for _, p := range packages {
		paths = append(paths, p.Path)
	}
	inTypeData := map[string]string{}
	for _, target := range source.Targets() {
		program, err := loader.Load(target, paths...)
		if err != nil {
			t.Fatal(err)
		}
		seen := map[string]string{}
		for _, p := range packages {
			checked, err := program.Types(p.Path)
			if err != nil {
				t.Fatal(err)
			}
			listed := p.Symbols()
			for _, name := range checked.Scope().Names() {
				c, ok := checked.Scope().Lookup(name).(*types.Const)
				if !ok || !c.Exported() {
					continue
				}
				key, own := p.Path+"."+name, c.Val().ExactString()
				if target == source.Targets()[0] {
					inTypeData[key] = own
				}
				if seen[key] = inTypeData[key]; listed[name].IsValid() {
					seen[key] = own
				}
				if seen[key] != own {
					t.Errorf("%v: a cell would see %s = %s, want %s", target, key, seen[key], own)
				}
			}
		}
		want := map[string]string{"linux": "1024 47", "darwin": "8 47", "windows": "1024 92"}[target.OS]
		want += " " + constant.MakeString(target.Arch).ExactString()
		if got := seen["os.O_APPEND"] + " " + seen["path/filepath.Separator"] + " " + seen["runtime.GOARCH"]; got != want {
			t.Errorf("%v: O_APPEND, Separator and GOARCH are %s, want %s", target, got, want)
		}
	}
}

func TestListedConstantsAreThisSystems(t *testing.T) {
	got := map[string]any{}
	for _, p := range std.Plugin().Packages {
		for name, v := range p.Symbols() {
			got[p.Path+"."+name] = v.Interface()
		}
	}
	for key, want := range map[string]any{
		"os.O_APPEND": os.O_APPEND, "path/filepath.Separator": filepath.Separator, "runtime.GOOS": runtime.GOOS,
	} {
		if fmt.Sprint(got[key]) != fmt.Sprint(want) {
			t.Errorf("%s = %v, want %v", key, got[key], want)
		}
	}
}
