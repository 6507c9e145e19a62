package engine

import (
	"strings"

	"github.com/tailbook/tailbook/kernel/engine/internal/check"
)

// Completeness says whether a cell is ready to run, in Jupyter's words.
type Completeness string

// The answers of [IsComplete].
const (
	Complete   Completeness = "complete"
	Incomplete Completeness = "incomplete"
	Invalid    Completeness = "invalid"
)

// IsComplete reports whether source needs more lines, and their indent.
func IsComplete(source string) (Completeness, string) {
	code, _ := extractCommands(source, func(string) bool { return false })
	switch open, unfinished, valid := check.Shape(code); {
	case valid:
		return Complete, ""
	case unfinished:
		return Incomplete, strings.Repeat("\t", open)
	}
	return Invalid, ""
}
