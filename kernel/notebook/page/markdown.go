package page

import (
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/util"
	"golang.org/x/net/html"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// markdown sets prose. As in Jupyter, formulas are taken out first, so that
// their _, * and | mean nothing to Markdown.
func (w *writer) markdown(source string, attachments map[string]plugin.Bundle) *html.Node {
	source, formulas := liftFormulas(source, false)
	converter := goldmark.New(
		goldmark.WithExtensions(extension.GFM),
		goldmark.WithRendererOptions(renderer.WithNodeRenderers(util.Prioritized(inlineHTML{}, 0))),
	)
	var text strings.Builder
	_ = converter.Convert([]byte(source), &text) // only a failed write is an error
	prose := parse(element("div", "class", "prose"), text.String())
	w.setFormulas(prose, formulas)
	for _, code := range descendants(prose, "code") {
		if attribute(code, "class") == "language-go" && is(code.Parent, "pre") {
			setAttribute(code.Parent, "class", "code")
			replace(code, highlight(textOf(code))...)
		}
	}
	w.confine(prose, attachments)
	return prose
}

// inlineHTML lets through the tags that prose has a use for. Any other, such as
// a column named <CLOSE>, shows as the text that it is.
type inlineHTML struct{}

const proseTags = `a abbr b blockquote br caption center cite code dd del details div dl dt em figcaption figure font
	h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p pre s small span strong sub summary sup
	table tbody td tfoot th thead tr u ul var`

func (inlineHTML) RegisterFuncs(r renderer.NodeRendererFuncRegisterer) {
	write := func(out util.BufWriter, source []byte, n ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		var text []byte
		switch n := n.(type) {
		case *ast.RawHTML:
			text = n.Segments.Value(source)
		case *ast.HTMLBlock:
			if text = n.Lines().Value(source); n.HasClosure() {
				text = append(text, n.ClosureLine.Value(source)...)
			}
		}
		_, err := out.WriteString(escapeOtherTags(string(text)))
		return ast.WalkSkipChildren, err
	}
	r.Register(ast.KindRawHTML, write)
	r.Register(ast.KindHTMLBlock, write)
}

func escapeOtherTags(source string) string {
	var out strings.Builder
	tokens := html.NewTokenizer(strings.NewReader(source))
	for {
		kind := tokens.Next()
		raw := string(tokens.Raw())
		name, _ := tokens.TagName()
		switch {
		case kind == html.ErrorToken:
			return out.String() + html.EscapeString(raw)
		case kind == html.CommentToken:
		case slices.Contains(strings.Fields(proseTags), string(name)):
			out.WriteString(raw)
		default:
			out.WriteString(strings.ReplaceAll(raw, "<", "&lt;"))
		}
	}
}
