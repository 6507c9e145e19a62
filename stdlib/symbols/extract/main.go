// Extract writes a Go package whose Plugin function offers other packages to
// cells: their symbols, type data and doc comments.
//
// Usage, in a module that requires Tailbook and the packages:
//
//	go run github.com/tailbook/tailbook/stdlib/symbols/extract -o DIR PATTERN...
//
// It also extracts the packages, outside the standard library and Tailbook's
// built-ins, whose types appear in their exported declarations.
//
// In Tailbook's own module, "-builtin all" rewrites the built-in plugins, and
// "-builtin tailbook" only that of Tailbook's packages. With -check it writes
// nothing, and fails if a file is out of date.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"strings"

	"github.com/tailbook/tailbook/stdlib/symbols/internal/source"
)

func main() {
	builtin := flag.String("builtin", "", "rewrite Tailbook's built-in plugins: all, std, gonum, plot or tailbook")
	dir := flag.String("o", "", "the `directory` to write, whose last element is the package's name")
	skip := flag.String("skip", "", "comma-separated `paths` of packages, or of trees as in path/..., that another plugin provides")
	check := flag.Bool("check", false, "write nothing, and fail if a file is out of date")
	flag.Parse()
	debug.SetGCPercent(400) // nearly all that is allocated stays in use

	var groups []group
	var err error
	switch {
	case *builtin != "" && *dir == "" && flag.NArg() == 0:
		groups, err = builtinGroups(*builtin)
	case *builtin == "" && *dir != "" && flag.NArg() > 0:
		var g group
		g, err = outsideGroup(*dir, flag.Args(), strings.Split(*skip, ","))
		groups = []group{g}
	default:
		err = errors.New("give -o DIR and the packages to extract")
	}
	if err == nil {
		err = run(groups, *check)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "extract:", err)
		os.Exit(1)
	}
}

func run(groups []group, check bool) error {
	loader := source.NewLoader()
	for _, g := range groups {
		extracted, err := g.extract(loader)
		if err != nil {
			return err
		}
		files, err := extracted.files()
		if err != nil {
			return err
		}
		stale, err := staleFiles(g.dir, files)
		if err != nil {
			return err
		}
		if check && len(stale) > 0 {
			return fmt.Errorf("out of date in %s: %s; run go generate ./stdlib/symbols", g.dir, strings.Join(stale, ", "))
		}
		if err := update(g.dir, stale, files); err != nil {
			return err
		}
	}
	return nil
}
