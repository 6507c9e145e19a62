package notebook

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/tailbook/tailbook/kernel/engine"
)

const (
	papermillKey   = "papermill"
	injectedHeader = "// Parameters"
)

// inject puts the overrides in a cell after the parameters cell, which has just
// run, and records them as papermill does.
func (nb *Notebook) inject(parameters int, variables []engine.Variable, overrides map[string]string) error {
	known := map[string]types.Type{}
	for _, v := range variables {
		if v.Cell == nb.Cells[parameters].Count {
			known[v.Name] = v.Type
		}
	}
	recorded := nb.recordedParameters()
	var assignments []string
	for _, name := range slices.Sorted(maps.Keys(overrides)) {
		typ, ok := known[name]
		if !ok {
			return unknownParameter(name, known)
		}
		value, err := parseLiteral(overrides[name], typ)
		if err != nil {
			return fmt.Errorf("parameter %s has type %s: %w", name, typeName(typ), err)
		}
		assignments = append(assignments, name+" = "+value.source)
		recorded.set(name, value.data)
	}

	at := parameters + 1
	if old := slices.IndexFunc(nb.Cells[at:], isInjected); old >= 0 {
		cell := nb.Cells[at+old]
		nb.Cells = slices.Insert(slices.Delete(nb.Cells, at+old, at+old+1), at, cell)
	} else {
		cell := Cell{Type: Code, ID: TagInjected, Source: injectedHeader}
		cell.Metadata.set("tags", []string{TagInjected})
		nb.Cells = slices.Insert(nb.Cells, at, cell)
	}
	cell := &nb.Cells[at]
	cell.Source, cell.line = reassign(cell.Source, assignments), 0

	var papermill Metadata
	nb.Metadata.Get(papermillKey, &papermill)
	papermill.set("parameters", recorded)
	nb.Metadata.set(papermillKey, papermill)
	return nil
}

func isInjected(c Cell) bool { return c.runs() && c.HasTag(TagInjected) }

// reassign replaces the lines that assign to the same names, and adds the rest.
func reassign(source string, assignments []string) string {
	lines := strings.Split(strings.TrimRight(source, "\n"), "\n")
	for _, assignment := range assignments {
		name, _, _ := strings.Cut(assignment, " = ")
		at := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, name+" = ") })
		if at >= 0 {
			lines[at] = assignment
		} else {
			lines = append(lines, assignment)
		}
	}
	return strings.Join(lines, "\n")
}

// recordedParameters gives the overrides that are in force: none, if the cell
// that held them has been deleted.
func (nb *Notebook) recordedParameters() Metadata {
	var papermill struct{ Parameters Metadata }
	if slices.ContainsFunc(nb.Cells, isInjected) {
		nb.Metadata.Get(papermillKey, &papermill)
	}
	return papermill.Parameters
}

func unknownParameter(name string, known map[string]types.Type) error {
	if len(known) == 0 {
		return fmt.Errorf("no parameter is named %q: the cell tagged %q declares no variable", name, TagParameters)
	}
	var list []string
	for _, each := range slices.Sorted(maps.Keys(known)) {
		list = append(list, fmt.Sprintf("%s (%s)", each, typeName(known[each])))
	}
	return fmt.Errorf("no parameter is named %q; the notebook has %s", name, strings.Join(list, ", "))
}
