package page

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/tailbook/tailbook/kernel/notebook"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

func (w *writer) output(out notebook.Output) *html.Node {
	switch {
	case out.Type == notebook.Error:
		return printed("text error", cmp.Or(strings.Join(out.Traceback, "\n"), out.Name+": "+out.Text))
	case out.Type == notebook.Stream && out.Name == plugin.Stderr:
		return printed("text warning", out.Text)
	case out.Type == notebook.Stream:
		return printed("text", out.Text)
	}
	forms := out.Bundle.Data
	if source, ok := forms[plugin.MIMEHTML]; ok {
		rich := parse(element("div", "class", "rich"), string(source))
		w.confine(rich, nil)
		return rich
	}
	for _, mime := range []string{plugin.MIMESVG, plugin.MIMEPNG, plugin.MIMEJPEG, "image/gif"} {
		if _, ok := forms[mime]; ok {
			return figure(out.Bundle, mime)
		}
	}
	if source, ok := forms[plugin.MIMEMarkdown]; ok {
		return w.markdown(string(source), nil)
	}
	if source, ok := forms[plugin.MIMELaTeX]; ok {
		// LaTeX that is more than words and formulas is better read as plain text.
		if words, formulas := liftFormulas(string(source), true); len(formulas) > 0 && !strings.Contains(words, `\`) {
			paragraph := with(element("p"), textNode(words))
			w.setFormulas(paragraph, formulas)
			return paragraph
		}
	}
	return printed("text", cmp.Or(string(forms[plugin.MIMEText]), string(forms[plugin.MIMEJSON]), string(forms[plugin.MIMELaTeX])))
}

// A terminal acts on colour codes, and overwrites a line after a carriage return.
var terminalOnly = regexp.MustCompile(`\x1b\[[0-9;]*[a-zA-Z]|(?m)^.*\r([^\r\n])`)

func printed(class, text string) *html.Node {
	text = strings.TrimRight(terminalOnly.ReplaceAllString(text, "$1"), "\r\n")
	return with(element("pre", "class", class), textNode(strings.ToValidUTF8(text, "\ufffd")))
}

// figure shows even an SVG through an img element, in which no script runs.
func figure(b plugin.Bundle, mime string) *html.Node {
	img := element("img", "alt", string(b.Data[plugin.MIMEText]), "src", dataURL(mime, b.Data[mime]))
	var size struct{ Width float64 }
	if notebook.Metadata(b.Metadata).Get(mime, &size) && size.Width > 0 {
		setAttribute(img, "width", strconv.FormatFloat(size.Width, 'f', 0, 64))
	}
	return with(element("figure"), img, with(element("figcaption"), textNode(notebook.Caption(b))))
}
