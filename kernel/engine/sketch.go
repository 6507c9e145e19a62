package engine

import (
	"go/ast"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tailbook/tailbook/kernel/engine/internal/check"
	"github.com/tailbook/tailbook/kernel/engine/internal/source"
)

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// wordAround gives the bounds of the name that touches an offset, if any.
func wordAround(text string, offset int) (start, end int) {
	return len(strings.TrimRightFunc(text[:offset], isWordRune)), len(text) - len(strings.TrimLeftFunc(text[offset:], isWordRune))
}

func clampOffset(text string, offset int) int {
	offset = min(max(offset, 0), len(text))
	for offset < len(text) && offset > 0 && !utf8.RuneStart(text[offset]) {
		offset--
	}
	return offset
}

// sketch checks a half-typed cell in which a name ends at the given offset, and
// hands that name to use. It mends the text in ever rougher ways until use is content.
func (e *Engine) sketch(text string, end int, use func(*check.Cell, *ast.Ident) bool) {
	before, after := text[:end], text[end:]
	closers := check.Closers(before)
	line, _, _ := strings.Cut(after, "\n")
	inLine := check.Closers(before[strings.LastIndexByte(before, '\n')+1:] + line)
	for _, mended := range []string{
		text + "\n" + check.Closers(text),
		before + line + inLine + after[len(line):],
		before + closers,
		before + strings.Replace(closers+"}", "}", " {}}", 1)[:len(closers)+3], // the header of an if or a for
	} {
		if e.trySketch(mended, end, use) {
			return
		}
	}
}

func (e *Engine) trySketch(text string, end int, use func(*check.Cell, *ast.Ident) bool) (content bool) {
	e.locked(func() {
		// go/types promises nothing for broken syntax; no answer is better than no kernel.
		defer func() { _ = recover() }()
		cell := e.notebook.NewSketch(&source.Cell{Text: text})
		defer cell.Discard()
		cell.Sketch()
		if name, _ := cell.NameAt(cell.Pos(end)); name != nil {
			content = use(cell, name)
		}
	})
	return content
}
