package main

import (
	"fmt"
	"go/build"
	"go/token"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailbook/tailbook/stdlib/symbols/internal/source"
)

// outsideGroup describes a plugin of other people's packages, for the target
// that the go command would build.
func outsideGroup(dir string, patterns, provided []string) (group, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return group{}, err
	}
	if name := filepath.Base(dir); !token.IsIdentifier(name) {
		return group{}, fmt.Errorf("-o: %q cannot name a Go package", name)
	}
	// The generated built-ins import exactly the packages that they provide.
	builtin, err := exec.Command("go", append([]string{"list", "-e", "-f", `{{join .Imports "\n"}}`},
		under(ownModule+"/stdlib/symbols", "gonum", "plot", "tailbook")...)...).Output()
	if err != nil {
		return group{}, fmt.Errorf("listing the built-in packages: %w", err)
	}
	provided = append(provided, strings.Fields(string(builtin))...)
	return group{
		dir:      dir,
		patterns: patterns,
		targets:  []source.Target{{OS: build.Default.GOOS, Arch: build.Default.GOARCH}},
		lenient:  true,
		omit: func(p *source.Package) bool {
			return p.Standard || slices.ContainsFunc(provided, func(pattern string) bool {
				tree, isTree := strings.CutSuffix(pattern, "/...")
				return p.ImportPath == pattern || isTree && within(p.ImportPath, tree)
			})
		},
		preferred: func(*source.Package) bool { return false },
	}, nil
}
