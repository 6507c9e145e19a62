// Package source type-checks the declarations of packages for any target. It
// compiles nothing, so it is quick, and it works while generated code is stale.
package source

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A Target is a system that Go compiles for.
type Target struct{ OS, Arch string }

// Targets lists the systems that Tailbook is released for. Type data is taken
// from the first.
func Targets() []Target {
	return []Target{
		{"linux", "amd64"}, {"linux", "arm64"},
		{"darwin", "amd64"}, {"darwin", "arm64"},
		{"windows", "amd64"}, {"windows", "arm64"},
	}
}

// A Package is what go list says of a package, with its syntax and types.
type Package struct {
	ImportPath, Name, Dir string
	GoFiles               []string
	ImportMap             map[string]string
	Standard, DepOnly     bool
	Module                *struct{ Path, Version string }
	Error                 *struct{ Err string }

	files []*ast.File
	types *types.Package
}

// A Program is some packages and all that they import, for one target.
type Program struct {
	Packages map[string]*Package
	target   Target
	loader   *Loader
}

// A Loader parses each file once, however many targets use it.
type Loader struct {
	fset  *token.FileSet
	files map[string]*ast.File
}

// NewLoader returns a loader that works in the current directory's module.
func NewLoader() *Loader {
	return &Loader{fset: token.NewFileSet(), files: map[string]*ast.File{}}
}

// Load lists the packages that match the patterns, and their dependencies.
func (l *Loader) Load(target Target, patterns ...string) (*Program, error) {
	const fields = "-json=ImportPath,Name,Dir,GoFiles,ImportMap,Standard,DepOnly,Module,Error"
	cmd := exec.Command("go", append([]string{"list", "-e", "-deps", fields, "--"}, patterns...)...)
	cmd.Env = append(os.Environ(), "GOOS="+target.OS, "GOARCH="+target.Arch, "CGO_ENABLED=0")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w\n%s", err, &stderr)
	}
	program := &Program{Packages: map[string]*Package{}, target: target, loader: l}
	for decoder := json.NewDecoder(bytes.NewReader(out)); ; {
		p := new(Package)
		if err := decoder.Decode(p); errors.Is(err, io.EOF) {
			return program, nil
		} else if err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		program.Packages[p.ImportPath] = p
	}
}

// Importable reports whether code in another module can import p.
func (p *Package) Importable() bool {
	path := "/" + p.ImportPath + "/"
	return p.Name != "main" && !strings.Contains(path, "/internal/") && !strings.HasPrefix(path, "/vendor/")
}

// Files gives the package's syntax, once [Program.Types] has been called for it.
func (p *Package) Files() []*ast.File { return p.files }

// Types checks the declarations of the package with the given path.
func (g *Program) Types(path string) (*types.Package, error) {
	p := g.Packages[path]
	switch {
	case path == "unsafe":
		return types.Unsafe, nil
	case p == nil:
		return nil, fmt.Errorf("go list did not find %s", path)
	case p.types != nil:
		return p.types, nil
	case p.Error != nil:
		return nil, errors.New(p.Error.Err)
	}
	var files []*ast.File
	for _, name := range p.GoFiles {
		file, err := g.loader.parse(filepath.Join(p.Dir, name))
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	checked, err := g.Check(p, files)
	if err != nil {
		return nil, err
	}
	p.files, p.types = files, checked
	return checked, nil
}

// Check checks files as if they were those of p. It goes on after an error,
// and returns the first.
func (g *Program) Check(p *Package, files []*ast.File) (*types.Package, error) {
	config := types.Config{
		IgnoreFuncBodies: true,
		Sizes:            types.SizesFor("gc", g.target.Arch),
		Error:            func(error) {},
		Importer: importerFunc(func(path string) (*types.Package, error) {
			if vendored, ok := p.ImportMap[path]; ok {
				path = vendored
			}
			return g.Types(path)
		}),
	}
	return config.Check(p.ImportPath, g.loader.fset, files, nil)
}

func (l *Loader) parse(name string) (*ast.File, error) {
	if file, ok := l.files[name]; ok {
		return file, nil
	}
	file, err := parser.ParseFile(l.fset, name, nil, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	l.files[name] = file
	return file, nil
}

type importerFunc func(string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }
