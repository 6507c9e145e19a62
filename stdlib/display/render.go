package display

import (
	"encoding/json"
	"fmt"
	"image"
	"reflect"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/tailbook/tailbook/plotting"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// Render gives the rich forms of v, and reports whether it has any. They include
// plain text, except that a [Handle] has no form at all.
func Render(v any) (plugin.Bundle, bool, error) {
	value := reflect.ValueOf(v)
	if v == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return plugin.Bundle{}, false, nil
	}
	switch v := v.(type) {
	case *plotting.Figure:
		return known(renderFigure(v))
	case *plot.Plot:
		return known(renderFigure(plotting.From(v)))
	}
	if b, found, err := renderMethods(v); found {
		return b, true, err
	}
	switch v := v.(type) {
	case Content:
		return known(renderContent(v))
	case *Handle: // it is already shown
		return plugin.Bundle{}, true, nil
	case image.Rectangle, *image.Uniform: // images in name only
	case image.Image:
		return known(renderImage(v))
	case mat.Matrix:
		return renderMethods(matrixTable(v))
	case fmt.Stringer, fmt.Formatter, error: // it has chosen how to look
	default:
		if table := sliceTable(value); table != nil {
			return renderMethods(table)
		}
	}
	return plugin.Bundle{}, false, nil
}

func known(b plugin.Bundle, err error) (plugin.Bundle, bool, error) { return b, true, err }

func renderContent(c Content) (plugin.Bundle, error) {
	b := plugin.Text(c.Text)
	switch {
	case !strings.Contains(c.MIME, "/"):
		return b, fmt.Errorf("%q is not a MIME type such as %q", c.MIME, plugin.MIMEMarkdown)
	case strings.HasSuffix(c.MIME, "json") && !json.Valid([]byte(c.Text)):
		return b, fmt.Errorf("the text given as %s is not valid JSON", c.MIME)
	case c.MIME == plugin.MIMELaTeX:
		c.Text = delimited(c.Text)
	case c.MIME == plugin.MIMESVG:
		b = plugin.Text("[SVG image]")
	case strings.HasPrefix(c.MIME, "image/"), c.MIME == "application/pdf":
		b = plugin.Text("[" + c.MIME + "]")
	}
	b.Data[c.MIME] = []byte(c.Text)
	return b, nil
}

// delimited puts a bare formula between the signs without which front ends
// show it as source.
func delimited(formula string) string {
	trimmed := strings.TrimSpace(formula)
	for _, opening := range []string{`\begin{`, `\[`, `\(`} {
		if strings.HasPrefix(trimmed, opening) {
			return formula
		}
	}
	if strings.Contains(strings.ReplaceAll(trimmed, `\$`, ""), "$") {
		return formula
	}
	return "$$" + trimmed + "$$"
}
