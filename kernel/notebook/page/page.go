// Package page writes a notebook as one HTML file that needs no network and
// runs no script.
package page

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io/fs"
	"strings"

	"codeberg.org/go-fonts/latin-modern/lmmath"
	"golang.org/x/net/html"

	"github.com/tailbook/tailbook/kernel/notebook"
	"github.com/tailbook/tailbook/kernel/notebook/page/internal/mathml"
)

// Options configure a page.
type Options struct {
	Title    string // used if the notebook has no "# " heading
	HideCode bool   // the reader can still show it
	Files    fs.FS  // where the images that prose names are; may be nil
}

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	styleSheet string
)

// Render gives the page, and a warning for each formula or image that it could
// not set. The same notebook gives the same bytes.
func Render(nb *notebook.Notebook, opts Options) (page []byte, warnings []string, err error) {
	w := writer{files: opts.Files}
	body := element("main")
	for i := range nb.Cells {
		if section := w.cell(&nb.Cells[i]); section != nil {
			body.AppendChild(section)
		}
	}
	numberCaptions(body)
	title := addContents(body)
	var text strings.Builder
	if err := html.Render(&text, body); err != nil {
		return nil, nil, fmt.Errorf("the page cannot be written: %w", err)
	}
	style := styleSheet
	if find(body, "math") != nil {
		// Few systems have a font that can stretch brackets and radicals.
		style += `@font-face{font-family:"Page Math";src:url(data:font/otf;base64,` + base64.StdEncoding.EncodeToString(lmmath.TTF) + ")}\n"
	}
	var out bytes.Buffer
	err = template.Must(template.New("page").Parse(layout)).Execute(&out, struct {
		Title             string
		Style             template.CSS
		Body              template.HTML
		HasCode, HideCode bool
		Run               notebook.Provenance
	}{cmp.Or(title, opts.Title, "Notebook"), template.CSS(style), template.HTML(text.String()), w.hasCode, opts.HideCode, nb.Provenance()})
	return out.Bytes(), w.warnings, err
}

// A writer turns cells into elements.
type writer struct {
	files    fs.FS
	math     mathml.Converter
	hasCode  bool
	warnings []string
}

func (w *writer) warn(format string, args ...any) {
	w.warnings = append(w.warnings, fmt.Sprintf(format, args...))
}

func (w *writer) cell(c *notebook.Cell) *html.Node {
	switch {
	case strings.TrimSpace(c.Source) == "":
		return nil
	case c.Type == notebook.Markdown:
		return w.markdown(c.Source, c.Attachments)
	case c.Type != notebook.Code:
		return with(element("pre", "class", "text"), textNode(c.Source))
	}
	w.hasCode = true
	section := element("section", "class", "cell")
	code := with(element("pre", "class", "code"), highlight(strings.Trim(c.Source, "\n"))...)
	if c.HasTag(notebook.TagHideInput) {
		code = with(element("details"), with(element("summary"), textNode("Code")), code)
	}
	section.AppendChild(with(element("div", "class", "input"), code))
	for _, out := range c.Outputs {
		section.AppendChild(w.output(out))
	}
	captionFromCell(section, c.Metadata)
	return section
}
