package check

import (
	"go/token"
	"slices"
	"strings"

	"github.com/tailbook/tailbook/kernel/engine/internal/library"
	"github.com/tailbook/tailbook/kernel/engine/internal/source"
)

// Shape says whether text parses as a cell and, if not, whether more lines could
// mend it, and how many brackets it leaves open.
func Shape(text string) (open int, unfinished, valid bool) {
	lib, _ := library.New(nil) // only a plugin can be at fault
	_, errs := NewNotebook(lib).parse(&source.Cell{Text: text})
	if len(errs) == 0 {
		return 0, false, true
	}
	message := errs[0].Message
	if strings.Contains(message, "raw string literal not terminated") || strings.Contains(message, "comment not terminated") {
		return 0, true, false
	}
	closers := Closers(text)
	return len(closers), strings.Contains(message, "unexpected end of cell") || closers != "" && errs[0].Offset >= lastToken(text), false
}

func lastToken(text string) (offset int) {
	for _, l := range scan(text) {
		if l.token != token.SEMICOLON {
			offset = l.offset + max(len(l.text), 1)
		}
	}
	return offset
}

// Closers gives the brackets that would close those that text leaves open.
func Closers(text string) (closers string) {
	closing := map[token.Token]string{token.LPAREN: ")", token.LBRACK: "]", token.LBRACE: "}"}
	for _, l := range scan(text) {
		if closer, opens := closing[l.token]; opens {
			closers = closer + closers
		} else if nesting(l.token) < 0 && closers != "" {
			closers = closers[1:]
		}
	}
	return closers
}

// A Spot is what kind of text a cursor is in.
type Spot int

// The kinds of spot.
const (
	InCode Spot = iota
	InImportPath
	InProse // a comment or any other string
)

// SpotAfter says what the text that follows before is in. For an import path,
// it also gives where the path starts.
func SpotAfter(before string) (spot Spot, start int) {
	const probe = "ǂprobe"
	importing := false
	for depth, lexemes := 0, scan(before+probe); len(lexemes) > 0; lexemes = lexemes[1:] {
		l := lexemes[0]
		depth += nesting(l.token)
		switch {
		case strings.HasSuffix(l.text, probe) && l.token == token.STRING && importing:
			return InImportPath, l.offset + 1
		case strings.HasSuffix(l.text, probe) && l.token == token.IDENT:
			return InCode, 0
		case l.token == token.IMPORT:
			importing = true
		case l.token == token.SEMICOLON && depth <= 0:
			importing = false
		}
	}
	return InProse, 0
}

// OpenCalls gives the offset of each parenthesis, or brace of a literal, that
// text leaves open after a name, innermost first.
func OpenCalls(text string) (offsets []int) {
	var open []int
	previous := token.ILLEGAL
	for _, l := range scan(text) {
		switch {
		case nesting(l.token) > 0 && previous == token.IDENT && l.token != token.LBRACK && text[l.offset-1] != ' ':
			open = append(open, l.offset)
		case nesting(l.token) > 0:
			open = append(open, -1)
		case nesting(l.token) < 0 && len(open) > 0:
			open = open[:len(open)-1]
		}
		previous = l.token
	}
	slices.Reverse(open)
	return slices.DeleteFunc(open, func(offset int) bool { return offset < 0 })
}

// BetweenStatements reports whether a top-level statement could start after before.
func BetweenStatements(before string) bool {
	lexemes := scan(before)
	if spot, _ := SpotAfter(before); spot != InCode || Closers(before) != "" {
		return false
	}
	return len(lexemes) == 0 || lexemes[len(lexemes)-1].token == token.SEMICOLON
}

// Extent gives where the first token of text starts and where the last ends.
// With no tokens, both are the end of the text.
func Extent(text string) (first, last int) {
	lexemes := scan(text)
	if len(lexemes) == 0 {
		if _, _, valid := Shape(text); !valid { // a comment left open
			return 0, len(text)
		}
		return len(text), len(text)
	}
	return lexemes[0].offset, max(lastToken(text), lexemes[0].offset+1)
}

// Mentions reports whether a name is in the code of text.
func Mentions(text, name string) bool {
	return slices.ContainsFunc(scan(text), func(l lexeme) bool { return l.token == token.IDENT && l.text == name })
}
