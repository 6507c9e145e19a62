package engine

import "github.com/tailbook/tailbook/kernel/engine/internal/source"

func (t *turn) runCell(cell Cell) *Error {
	return t.runGo(&source.Cell{Text: cell.Source, Number: cell.Number, File: cell.File, Line: cell.Line})
}
