package engine

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tailbook/tailbook/kernel/engine/internal/machine"
	"github.com/tailbook/tailbook/kernel/engine/internal/source"
)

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

func (e *Error) report() string { return strings.Join(e.Traceback, "\n") }

const faultAdvice = "This is a fault in the interpreter (yaegi, or Tailbook's use of it), not in your code. " +
	"Earlier names are intact; try writing the statement another way."

// refusal is the error of a cell that did not run.
func refusal(cell *source.Cell, err error) *Error {
	var reasons source.Errors
	if !errors.As(err, &reasons) {
		message := "interpreter fault: " + err.Error()
		return &Error{Kind: Fault, Message: message, Traceback: []string{fmt.Sprintf("%v: %s", cell, message), faultAdvice}}
	}
	refused := &Error{Kind: CompileError, Message: reasons[0].Message}
	for _, reason := range reasons {
		refused.Traceback = append(append(refused.Traceback, reason.Error()), reason.Excerpt()...)
	}
	return refused
}

// failureError is the error of code that ran. The cell may be nil.
func failureError(f *machine.Failure, cell *source.Cell) *Error {
	kinds := map[machine.Kind]Kind{
		machine.Failed: Failed, machine.Panicked: Panicked, machine.Interrupted: Interrupted,
		machine.Exited: Exited, machine.Faulted: Fault,
	}
	e := &Error{Kind: kinds[f.Kind], Message: f.Message, Status: f.Status}
	if e.Kind == Fault {
		e.Message = "interpreter fault: " + e.Message
	}
	switch {
	case len(f.Stack) > 0:
		e.Traceback = append([]string{fmt.Sprintf("%v: %s", f.Stack[0].Position, e.Message)}, f.Stack[0].Excerpt()...)
		e.Traceback = append(e.Traceback, stackLines(f.Stack)...)
	case cell != nil:
		e.Traceback = []string{fmt.Sprintf("%v: %s", cell, e.Message)}
	default:
		e.Traceback = []string{e.Message}
	}
	if e.Kind == Fault {
		e.Traceback = append(e.Traceback, faultAdvice)
	}
	return e
}

// stackLines lists the calls in progress, less the middle of a deep stack.
func stackLines(stack []*machine.Site) []string {
	const ends = 8
	if len(stack) == 1 && stack[0].Function == "" {
		return nil
	}
	lines := []string{"calls, innermost first:"}
	for i, site := range stack {
		switch {
		case i >= ends && i < len(stack)-ends:
			if i == ends {
				lines = append(lines, fmt.Sprintf("  ... %d more", len(stack)-2*ends))
			}
		case site.Function == "":
			lines = append(lines, fmt.Sprintf("  %v", site.Position))
		default:
			lines = append(lines, fmt.Sprintf("  %v, in %s", site.Position, site.Function))
		}
	}
	return lines
}
