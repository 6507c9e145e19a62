package report

import "strings"

// LaTeX shows the table as a table environment that needs the booktabs package.
func (t *Table) LaTeX() string {
	rows, right := t.layout()
	var b strings.Builder
	writeRow := func(row []string) {
		b.WriteString(strings.Join(each(row, escapeLaTeX), " & ") + " \\\\\n")
	}
	b.WriteString("\\begin{table}[htbp]\n\\centering\n")
	if t.caption != "" {
		b.WriteString(`\caption{` + escapeLaTeX(t.caption) + "}\n")
	}
	b.WriteString(`\begin{tabular}{`)
	for _, r := range right {
		if r {
			b.WriteByte('r')
		} else {
			b.WriteByte('l')
		}
	}
	b.WriteString("}\n\\toprule\n")
	writeRow(t.header)
	b.WriteString("\\midrule\n")
	for _, row := range rows {
		writeRow(row)
	}
	b.WriteString("\\bottomrule\n\\end{tabular}\n")
	for _, note := range t.notes {
		b.WriteString(`\par{\footnotesize ` + escapeLaTeX(note) + "\\par}\n")
	}
	return b.String() + `\end{table}`
}

func escapeLaTeX(s string) string {
	var b strings.Builder
	for _, r := range oneLine(s) {
		switch text, symbol := textCommand(r), mathCommand(r); {
		case text != "":
			b.WriteString(text)
		case symbol != "":
			b.WriteString("$" + symbol + "$")
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

func textCommand(r rune) string {
	switch r {
	case '&', '%', '$', '#', '_', '{', '}':
		return `\` + string(r)
	case '[', ']', '*': // else read as an argument of the \\ or rule before them
		return "{" + string(r) + "}"
	case '\\':
		return `\textbackslash{}`
	case '~':
		return `\textasciitilde{}`
	case '^':
		return `\textasciicircum{}`
	case '–':
		return "--"
	}
	return ""
}

// mathCommand spells the symbols of statistics that pdfLaTeX cannot read as UTF-8.
func mathCommand(r rune) string {
	const (
		symbols = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ≤≥≠≈±×∞→…√"
		names   = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho " +
			"sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega " +
			"le ge ne approx pm times infty to dots surd"
	)
	switch {
	case r == '<', r == '>', r == '|':
		return string(r)
	case r == '−':
		return "-"
	case r == '²':
		return "^2"
	case r >= '₀' && r <= '₉':
		return "_" + string('0'+r-'₀')
	}
	if before, _, found := strings.Cut(symbols, string(r)); found {
		return `\` + strings.Fields(names)[len([]rune(before))]
	}
	return ""
}
