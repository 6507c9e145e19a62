package main

import (
	"fmt"
	"go/version"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/tailbook/tailbook/stdlib/symbols/internal/source"
)

// A group is the packages that make one plugin.
type group struct {
	dir       string
	patterns  []string
	internal  []string        // packages that only interpreted generics import
	targets   []source.Target // type data comes from the first
	omit      func(*source.Package) bool
	preferred func(*source.Package) bool
	lenient   bool // leave out a package that does not check, unless it is the first
}

// An extractedGroup is all that the generated files say.
type extractedGroup struct {
	Package       string // the generated package's name
	Name, Version string
	Packages      []*extractedPackage
}

func (g group) extract(loader *source.Loader) (*extractedGroup, error) {
	var programs []*source.Program
	for _, target := range g.targets {
		program, err := loader.Load(target, slices.Concat(g.patterns, g.internal)...)
		if err != nil {
			return nil, err
		}
		programs = append(programs, program)
	}
	listed := programs[0].Packages
	var queue []string
	for _, path := range slices.Sorted(maps.Keys(listed)) {
		if p := listed[path]; !p.DepOnly && p.Importable() && !g.omit(p) && (len(p.GoFiles) > 0 || p.Error != nil) {
			queue = append(queue, path)
		}
	}
	queue = append(queue, g.internal...)
	result := &extractedGroup{Package: filepath.Base(g.dir)}
	if len(queue) == 0 {
		return nil, fmt.Errorf("%s: no package here can be imported, other than those already built in", strings.Join(g.patterns, " "))
	}
	for i := 0; i < len(queue); i++ {
		e, err := extractPackage(programs, queue[i])
		if err != nil && g.lenient && i > 0 {
			fmt.Fprintf(os.Stderr, "leaving out %s: %v\n", queue[i], err)
			continue
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", queue[i], err)
		}
		e.Preferred = g.preferred(listed[e.Path])
		result.Packages = append(result.Packages, e)
		for _, path := range e.mentions {
			if p := listed[path]; p != nil && p.Importable() && !g.omit(p) && !slices.Contains(queue, path) {
				queue = append(queue, path)
			}
		}
	}
	result.Name, result.Version = identify(listed[queue[0]])
	slices.SortFunc(result.Packages, func(a, b *extractedPackage) int { return strings.Compare(a.Path, b.Path) })
	nameFiles(result.Packages)
	return result, nil
}

// identify names a plugin after the module of one of its packages.
func identify(p *source.Package) (name, release string) {
	if p.Module == nil {
		return "go", strings.TrimPrefix(version.Lang(runtime.Version()), "go")
	}
	return p.Module.Path, strings.TrimPrefix(p.Module.Version, "v")
}

// nameFiles gives each package a stem for its files and a Go identifier, both
// unique even where a file system ignores letter case.
func nameFiles(packages []*extractedPackage) {
	taken := map[string]bool{}
	for _, p := range packages {
		path := p.Path
		for _, module := range []string{ownModule, gonumModule, plotModule} {
			path = strings.TrimPrefix(path, module+"/")
		}
		base := strings.Map(func(r rune) rune {
			if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
				return r
			}
			return '-' // "_" could make a build constraint of a suffix such as "js"
		}, strings.ToLower(path))
		p.Stem = base
		for n := 2; taken[p.Stem]; n++ {
			p.Stem = fmt.Sprint(base, "-", n)
		}
		taken[p.Stem] = true
		p.Func = "package_" + strings.ReplaceAll(p.Stem, "-", "_")
	}
}
