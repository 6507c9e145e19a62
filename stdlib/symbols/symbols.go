// Package symbols supports the code that the extract command generates. Its
// subpackages are that code, for the packages built into Tailbook.
package symbols

//go:generate go run ./extract -builtin all

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// An Extracted is one package as the extract command describes it.
type Extracted struct {
	plugin.Package // without Types and Docs

	// Stem, with ".types.gz" or ".docs.gz" after it, names its data files.
	Stem string

	// Bind and Render are the package's functions of those names, if any.
	Bind   func(plugin.Host) plugin.Bindings
	Render func(any) (plugin.Bundle, bool, error)
}

// Assemble makes one plugin of several packages. It reads nothing from data
// until a cell needs it. The last package's renderer is asked first.
func Assemble(name, version string, data fs.FS, packages ...Extracted) plugin.Plugin {
	p := plugin.Plugin{Name: name, Version: version, Packages: make([]plugin.Package, len(packages))}
	for i, e := range packages {
		e.Types = func() ([]byte, error) { return decompress(data, e.Stem+".types.gz") }
		e.Docs = func() (map[string]string, error) { return readDocs(data, e.Stem+".docs.gz") }
		p.Packages[i] = e.Package
	}
	p.Bind = func(host plugin.Host) plugin.Bindings {
		all := plugin.Bindings{}
		for _, e := range packages {
			if e.Bind != nil {
				maps.Copy(all, e.Bind(host))
			}
		}
		return all
	}
	p.Render = func(v any) (plugin.Bundle, bool, error) {
		for _, e := range slices.Backward(packages) {
			if e.Render == nil {
				continue
			}
			if bundle, ok, err := e.Render(v); ok || err != nil {
				return bundle, ok, err
			}
		}
		return plugin.Bundle{}, false, nil
	}
	return p
}

func readDocs(data fs.FS, name string) (map[string]string, error) {
	encoded, err := decompress(data, name)
	if err != nil {
		return nil, err
	}
	var docs map[string]string
	if err := json.Unmarshal(encoded, &docs); err != nil {
		return nil, fmt.Errorf("reading %s: %w", name, err)
	}
	return docs, nil
}

func decompress(data fs.FS, name string) ([]byte, error) {
	f, err := data.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r, err := gzip.NewReader(f)
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", name, err)
	}
	return io.ReadAll(r)
}
