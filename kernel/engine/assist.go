package engine

import "github.com/tailbook/tailbook/stdlib/plugin"

// Completions are the candidates to replace source[Start:End], in bytes.
type Completions struct {
	Start, End int
	Matches    []Completion
}

// A Completion is one candidate.
type Completion struct {
	Text      string
	Kind      string // function, variable, constant, type, package, field, method, keyword or command
	Signature string
}

// Complete lists what could stand at a byte offset of a half-typed cell.
func (e *Engine) Complete(source string, offset int) Completions { return Completions{} }

// Inspect describes the name at a byte offset, or the call around it.
func (e *Engine) Inspect(source string, offset int) (plugin.Bundle, bool) {
	return plugin.Bundle{}, false
}

// Completeness says whether a cell is ready to run, in Jupyter's words.
type Completeness string

// The answers of [IsComplete].
const (
	Complete   Completeness = "complete"
	Incomplete Completeness = "incomplete"
	Invalid    Completeness = "invalid"
)

// IsComplete reports whether source needs more lines, and their indent.
func IsComplete(source string) (Completeness, string) { return Complete, "" }

