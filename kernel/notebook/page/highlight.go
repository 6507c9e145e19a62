package page

import (
	"go/scanner"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/net/html"
)

// highlight colours Go with the compiler's own scanner. A general highlighter
// would load its tables at each start of the kernel, and take longer than the
// rest of that start.
func highlight(source string) []*html.Node {
	source = strings.ReplaceAll(source, "\r", "") // the scanner drops them from literals
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(source))
	s.Init(file, []byte(source), nil, scanner.ScanComments)
	var nodes []*html.Node
	done := 0
	for pos, kind, literal := s.Scan(); kind != token.EOF; pos, kind, literal = s.Scan() {
		start := file.Offset(pos)
		if start < done || !strings.HasPrefix(source[start:], literal) {
			continue
		}
		end := start + len(literal)
		if class := tokenClass(kind, literal, source[:start], source[end:]); class != "" {
			nodes = append(nodes, textNode(source[done:start]), with(element("span", "class", class), textNode(literal)))
			done = end
		}
	}
	return append(nodes, textNode(source[done:]))
}

func tokenClass(kind token.Token, literal, before, after string) string {
	switch {
	case kind.IsKeyword():
		return "keyword"
	case kind == token.COMMENT:
		return "comment"
	case kind == token.STRING, kind == token.CHAR:
		return "string"
	case kind == token.INT, kind == token.FLOAT, kind == token.IMAG:
		return "number"
	case kind != token.IDENT:
		return ""
	case strings.HasPrefix(after, "("):
		return "call"
	case types.Universe.Lookup(literal) != nil && !strings.HasSuffix(before, "."):
		return "builtin"
	}
	return ""
}
