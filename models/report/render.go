package report

import (
	"fmt"
	"html"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// String shows the table as plain text in aligned columns.
func (t *Table) String() string {
	rows, right := t.layout()
	rows = append([][]string{each(t.header, oneLine)}, rows...)
	widths := make([]int, len(right))
	for _, row := range rows {
		for j, text := range row {
			widths[j] = max(widths[j], columns(text))
		}
	}
	var lines []string
	if t.caption != "" {
		lines = append(lines, oneLine(t.caption))
	}
	for i, row := range rows {
		for j, text := range row {
			if pad := strings.Repeat(" ", widths[j]-columns(text)); right[j] {
				row[j] = pad + text
			} else {
				row[j] = text + pad
			}
		}
		line := strings.Join(row, "  ")
		lines = append(lines, strings.TrimRight(line, " "))
		if i == 0 {
			lines = append(lines, strings.Repeat("-", columns(line)))
		}
	}
	return strings.Join(append(lines, each(t.notes, oneLine)...), "\n")
}

// columns is the width of s on a terminal.
func columns(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// HTML shows the table as an HTML table element.
func (t *Table) HTML() string {
	rows, right := t.layout()
	var b strings.Builder
	writeRow := func(tag string, row []string) {
		b.WriteString("<tr>")
		for j, text := range row {
			side := "left"
			if right[j] {
				side = "right"
			}
			fmt.Fprintf(&b, `<%s style="text-align:%s">%s</%[1]s>`, tag, side, escapeHTML(text))
		}
		b.WriteString("</tr>\n")
	}
	// The classes keep MathJax from reading two dollar signs as a formula.
	b.WriteString(`<table class="tex2jax_ignore mathjax_ignore">` + "\n")
	if t.caption != "" {
		b.WriteString("<caption>" + escapeHTML(t.caption) + "</caption>\n")
	}
	b.WriteString("<thead>\n")
	writeRow("th", t.header)
	b.WriteString("</thead>\n<tbody>\n")
	for _, row := range rows {
		writeRow("td", row)
	}
	b.WriteString("</tbody>\n")
	if len(t.notes) > 0 {
		// With no width of its own, a note wraps and does not stretch the table.
		fmt.Fprintf(&b, `<tfoot><tr><td colspan="%d" style="text-align:left;white-space:normal">`+
			`<div style="width:0;min-width:100%%">%s</div></td></tr></tfoot>`+"\n",
			max(len(t.header), 1), strings.Join(each(t.notes, escapeHTML), "<br>"))
	}
	return b.String() + "</table>"
}

func escapeHTML(s string) string { return html.EscapeString(oneLine(s)) }

// Markdown shows the table as a pipe table.
func (t *Table) Markdown() string {
	rows, right := t.layout()
	var b strings.Builder
	writeRow := func(row []string) { b.WriteString("| " + strings.Join(row, " | ") + " |\n") }
	if caption := strings.TrimSpace(escapeMarkdown(t.caption)); caption != "" {
		b.WriteString("**" + caption + "**\n\n")
	}
	writeRow(each(t.header, escapeMarkdown))
	rule := make([]string, len(right))
	for j := range rule {
		if rule[j] = ":--"; right[j] {
			rule[j] = "--:"
		}
	}
	writeRow(rule)
	for _, row := range rows {
		writeRow(each(row, escapeMarkdown))
	}
	for _, note := range t.notes {
		// Emphasis also keeps a note that begins "1." or "-" from starting a list.
		if note = strings.TrimSpace(escapeMarkdown(note)); note != "" {
			b.WriteString("\n*" + note + "*\n")
		}
	}
	return b.String()
}

func escapeMarkdown(s string) string {
	var b strings.Builder
	for _, r := range oneLine(s) {
		if strings.ContainsRune("\\`*_[]<>|#$~&", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}

func each(texts []string, f func(string) string) []string {
	out := make([]string, len(texts))
	for i, s := range texts {
		out[i] = f(s)
	}
	return out
}
