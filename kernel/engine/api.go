// Package engine holds a notebook's state and runs its cells.
package engine

import (
	"context"
	"errors"
	"go/types"
	"io"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// Options configure an [Engine].
type Options struct {
	Plugins []plugin.Plugin // all that cells can import
	Args    []string        // what cells see as os.Args
	Comms   plugin.Comms    // nil where there is no front end
}

// A Cell is source to run, and where its input and output go.
type Cell struct {
	Source string
	Number int    // how messages name the cell: "cell 3"
	ID     string // the front end's lasting name for the cell, if it has one

	// File and Line, if set, say where Source starts in a script, so that
	// messages give the file's line numbers.
	File string
	Line int

	Stdin  io.Reader     // nil makes a read of os.Stdin fail at once
	Output plugin.Output // nil discards; never called concurrently
}

// An Engine holds the names that its cells have declared.
type Engine struct{}

// New returns an engine with no names declared.
func New(Options) (*Engine, error) { return &Engine{}, nil }

// Run checks a cell and runs it. Calls take turns. A cell's failure is an
// [*Error]. Cancelling ctx interrupts the cell, and abandons it if it has not
// stopped a second later.
func (e *Engine) Run(context.Context, Cell) error { return errors.ErrUnsupported }

// Call runs f, which may call functions that cells declared, as it would run a
// cell: in turn, with its own ctx and output, and open to interrupts.
func (e *Engine) Call(ctx context.Context, out plugin.Output, f func()) error {
	return errors.ErrUnsupported
}

// Interrupt stops the running cell, if any. A second call abandons a cell that
// has not stopped.
func (e *Engine) Interrupt() {}

// Close stops the goroutines that cells have left running.
func (e *Engine) Close() {}

// A Variable is a top-level variable.
type Variable struct {
	Name string
	Type types.Type
	Cell int // the Number of the cell that declared it
}

// Variables lists the top-level variables by name.
func (e *Engine) Variables() []Variable { return nil }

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

// A Kind says how a cell failed. Jupyter shows it as the error's name.
type Kind string

// The ways in which a cell fails.
const (
	CompileError Kind = "CompileError" // refused before it ran
	Failed       Kind = "Error"        // must, a final error, or a stale definition
	Panicked     Kind = "Panic"        // also a deadlock or endless recursion
	Interrupted  Kind = "Interrupted"
	Exited       Kind = "Exit" // os.Exit or log.Fatal, with any status
	Fault        Kind = "InterpreterFault"
)

// An Error is a cell's failure.
type Error struct {
	Kind      Kind
	Message   string   // the cause, with no position
	Traceback []string // the whole report: position, cause, source line, caret, stack
	Status    int      // the exit status, when Kind is Exited
}

// Error gives the position and the cause.
func (e *Error) Error() string { return e.Traceback[0] }
