package page

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
)

// Paper cannot scroll, and the page has no script to measure with. So a table
// or formula carries an estimate of its width in em, on the generous side, from
// which the style sheet shrinks its type until it fits.
func fitted(container string, n *html.Node, em float64) *html.Node {
	return with(element(container, "class", "fit", "style", fmt.Sprintf("--width:%.1f", max(em, 1))), n)
}

func tableWidth(table *html.Node) float64 {
	const (
		perCharacter = 0.58
		padding      = 1.3
		wrapsAt      = 22 // characters that a column of words may be squeezed to
	)
	var columns []int
	for _, row := range descendants(table, "tr") {
		for j, cell := range descendants(row, "td", "th") {
			if j == len(columns) {
				columns = append(columns, 0)
			}
			if attribute(cell, "colspan") != "" {
				continue
			}
			text := textOf(cell)
			need := min(utf8.RuneCountInString(text), wrapsAt)
			if is(cell, "th") {
				need = 0
			} else if need < wrapsAt {
				setAttribute(cell, "class", strings.TrimSpace(attribute(cell, "class")+" whole"))
			}
			for word := range strings.FieldsSeq(text) {
				need = max(need, utf8.RuneCountInString(word))
			}
			columns[j] = max(columns[j], need)
		}
	}
	width := 0.0
	for _, characters := range columns {
		width += perCharacter*float64(characters) + padding
	}
	return width
}

func formulaWidth(n *html.Node) float64 {
	const perCharacter, scriptSize = 0.62, 0.75
	if n.Type == html.TextNode {
		return perCharacter * float64(utf8.RuneCountInString(n.Data))
	}
	if is(n, "mtable") {
		return matrixWidth(n)
	}
	var sum, widest, first, widestScript float64
	for child := range n.ChildNodes() {
		width := formulaWidth(child)
		sum, widest = sum+width, max(widest, width)
		if child == n.FirstChild {
			first = width
		} else {
			widestScript = max(widestScript, scriptSize*width)
		}
	}
	switch n.Data {
	case "mspace":
		em, _ := strconv.ParseFloat(strings.TrimSuffix(attribute(n, "width"), "em"), 64)
		return em
	case "mtext":
		return 0.8 * sum
	case "mfrac":
		return widest + 0.2
	case "msqrt", "mroot":
		return sum + 1
	case "msub", "msup", "msubsup":
		return first + widestScript
	case "munder", "mover", "munderover":
		return max(first, widestScript)
	}
	return sum
}

func matrixWidth(table *html.Node) float64 {
	var columns []float64
	for row := range table.ChildNodes() {
		j := 0
		for cell := range row.ChildNodes() {
			if j == len(columns) {
				columns = append(columns, 0)
			}
			columns[j] = max(columns[j], formulaWidth(cell)+1)
			j++
		}
	}
	width := 0.0
	for _, column := range columns {
		width += column
	}
	return width
}
