package page

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/tailbook/tailbook/kernel/notebook/page/internal/mathml"
)

type formula struct {
	source  string // with its delimiters
	tex     string
	display bool
}

// A formula's place is held by its index between two private characters.
const (
	placeStart = "\ue000"
	placeEnd   = "\ue001"
)

var (
	place       = regexp.MustCompile(placeStart + `(\d+)` + placeEnd)
	environment = regexp.MustCompile(`^\\begin\{([a-zA-Z]+\*?)\}`)
	blankLine   = regexp.MustCompile(`\n\s*\n`)
	quoteMarks  = regexp.MustCompile(`\n *(> ?)+`)
)

// liftFormulas takes the formulas out of Markdown, or out of LaTeX, where \( and
// \[ start them too.
func liftFormulas(source string, isLaTeX bool) (string, []formula) {
	source = strings.ReplaceAll(source, placeStart, "\ufffd")
	var (
		out      strings.Builder
		formulas []formula
	)
	for at := 0; at < len(source); {
		rest := source[at:]
		if f, ok := formulaAt(rest, isLaTeX); ok {
			if line := source[strings.LastIndexByte(source[:at], '\n')+1:]; strings.HasPrefix(line, ">") {
				f.tex = quoteMarks.ReplaceAllString(f.tex, "\n")
			}
			out.WriteString(placeStart + strconv.Itoa(len(formulas)) + placeEnd)
			formulas = append(formulas, f)
			at += len(f.source)
			continue
		}
		n := 1
		if rest[0] == '\\' {
			n = min(2, len(rest))
		} else if rest[0] == '`' && !isLaTeX {
			n = codeSpan(rest)
		}
		out.WriteString(rest[:n])
		at += n
	}
	return out.String(), formulas
}

// codeSpan measures the code, inline or fenced, at the start of s.
func codeSpan(s string) int {
	rest := strings.TrimLeft(s, "`")
	ticks := s[:len(s)-len(rest)]
	code, _, closed := strings.Cut(rest, ticks)
	if !closed || len(ticks) < 3 && blankLine.MatchString(code) {
		return len(ticks)
	}
	return len(code) + 2*len(ticks)
}

func formulaAt(s string, isLaTeX bool) (formula, bool) {
	between := func(open, closer string, display bool) (formula, bool) {
		for at := len(open); at < len(s); at++ {
			if strings.HasPrefix(s[at:], closer) {
				return formula{s[:at+len(closer)], s[len(open):at], display}, true
			}
			if s[at] == '\\' {
				at++
			}
		}
		return formula{}, false
	}
	switch {
	case strings.HasPrefix(s, "$$"):
		return between("$$", "$$", true)
	case s[0] == '$':
		f, ok := between("$", "$", false)
		return f, ok && isFormula(f.tex, s[len(f.source):])
	case s[0] != '\\':
		return formula{}, false
	case isLaTeX && strings.HasPrefix(s, `\[`):
		return between(`\[`, `\]`, true)
	case isLaTeX && strings.HasPrefix(s, `\(`):
		return between(`\(`, `\)`, false)
	}
	m := environment.FindStringSubmatch(s)
	if m == nil || !mathml.IsEnvironment(m[1]) {
		return formula{}, false
	}
	f, ok := between("", `\end{`+m[1]+`}`, true)
	f.tex = f.source
	return f, ok
}

// isFormula tells $x$ and $ x = 1 $ from the prices in "from $5 to $10".
func isFormula(tex, after string) bool {
	if tex == "" || blankLine.MatchString(tex) || strings.Contains(tex, "`") || after != "" && '0' <= after[0] && after[0] <= '9' {
		return false
	}
	startsSpaced, endsSpaced := strings.TrimLeft(tex, " \n") != tex, strings.TrimRight(tex, " \n") != tex
	return startsSpaced == endsSpaced && (!startsSpaced || strings.ContainsAny(tex, `\_^=`))
}

// setFormulas typesets each formula in its place. One that has ended up in code
// or in an attribute was not a formula after all.
func (w *writer) setFormulas(root *html.Node, formulas []formula) {
	lookUp := func(held string) formula {
		i, err := strconv.Atoi(strings.Trim(held, placeStart+placeEnd))
		if err != nil || i >= len(formulas) { // spelt out in character references
			return formula{source: held}
		}
		return formulas[i]
	}
	restore := func(text string) string {
		return place.ReplaceAllStringFunc(text, func(held string) string { return lookUp(held).source })
	}
	for _, n := range slices.Collect(root.Descendants()) {
		for i := range n.Attr {
			n.Attr[i].Val = restore(n.Attr[i].Val)
		}
		if n.Type != html.TextNode || !strings.Contains(n.Data, placeStart) {
			continue
		}
		if inside(n, "code", "pre") {
			n.Data = restore(n.Data)
			continue
		}
		var nodes []*html.Node
		done := 0
		for _, at := range place.FindAllStringIndex(n.Data, -1) {
			nodes = append(nodes, textNode(n.Data[done:at[0]]), w.typeset(lookUp(n.Data[at[0]:at[1]])))
			done = at[1]
		}
		replace(n, append(nodes, textNode(n.Data[done:]))...)
	}
}

func (w *writer) typeset(f formula) *html.Node {
	set, err := w.math.Convert(f.tex, f.display)
	if err != nil {
		w.warn("the formula %.60q is shown as it was typed: %v", f.source, err)
		return with(element("code", "class", "untypeset", "title", err.Error()), textNode(f.source))
	}
	if !f.display {
		return parse(element("span"), set.MathML)
	}
	block := parse(element("span", "class", "equation"), set.MathML+set.Tag)
	return fitted("span", block, formulaWidth(block))
}
