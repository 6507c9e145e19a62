package notebook

import (
	"encoding/json"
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

// applyParameters puts the overrides in a cell after the parameters cell, which
// has just run, and records all that that cell sets, as papermill does.
func (nb *Notebook) applyParameters(parameters int, variables []engine.Variable, overrides map[string]string) error {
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
	if len(assignments) > 0 {
		nb.inject(parameters+1, assignments)
	}
	if at := slices.IndexFunc(nb.Cells, isInjected); at >= 0 {
		var papermill Metadata
		nb.Metadata.Get(papermillKey, &papermill)
		papermill.set("parameters", assigned(nb.Cells[at].Source, known, recorded))
		nb.Metadata.set(papermillKey, papermill)
	}
	return nil
}

// inject makes the cell of overrides at an index, or brings an earlier run's there.
func (nb *Notebook) inject(at int, assignments []string) {
	cell := Cell{Type: Code, ID: TagInjected, Source: injectedHeader}
	cell.Metadata.set("tags", []string{TagInjected})
	if old := slices.IndexFunc(nb.Cells[at:], isInjected); old >= 0 {
		cell = nb.Cells[at+old]
		nb.Cells = slices.Delete(nb.Cells, at+old, at+old+1)
	}
	cell.Source, cell.line = reassign(cell.Source, assignments), 0
	nb.Cells = slices.Insert(nb.Cells, at, cell)
}

// assigned gives the values that the cell of overrides sets. A reader may have
// edited it, so a recorded value stands only if it is what the cell says.
func assigned(source string, known map[string]types.Type, recorded Metadata) Metadata {
	values := Metadata{}
	for line := range strings.Lines(source) {
		name, expression, _ := strings.Cut(line, "=")
		name, expression = strings.TrimSpace(name), strings.TrimSpace(expression)
		if known[name] == nil {
			continue
		}
		text := string(recorded[name])
		recorded.Get(name, &text)
		if value, err := parseLiteral(text, known[name]); err == nil && value.source == expression {
			values.set(name, value.data)
		} else if json.Valid([]byte(expression)) {
			values[name] = json.RawMessage(expression)
		} else {
			values.set(name, expression)
		}
	}
	return values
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
