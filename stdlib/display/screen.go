package display

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"html"
	"strings"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// A screen is where values are shown: an engine, or standard output when host
// is nil.
type screen struct{ host plugin.Host }

func (s screen) emit(e plugin.Event) {
	if s.host != nil {
		s.host.Emit(e)
	} else if d, ok := e.(plugin.Display); ok {
		fmt.Printf("%s\n", d.Data[plugin.MIMEText])
	}
}

func (s screen) render(v any) plugin.Bundle {
	if s.host != nil {
		return orPanic(s.host.Render(v))
	}
	b, known, err := Render(v)
	if !known {
		return plugin.Text(fmt.Sprint(v))
	}
	return orPanic(b, err)
}

func orPanic(b plugin.Bundle, err error) plugin.Bundle {
	if err != nil {
		panic(fmt.Errorf("display: %w", err))
	}
	return b
}

func (s screen) add(b plugin.Bundle) { s.emit(plugin.Display{Bundle: b}) }

func (s screen) show(values ...any) {
	for _, v := range values {
		if b := s.render(v); len(b.Data) > 0 {
			s.add(b)
		}
	}
}

func (s screen) content(mime, text string) { s.add(orPanic(renderContent(As(mime, text)))) }

func (s screen) markdown(text string) { s.content(plugin.MIMEMarkdown, text) }

func (s screen) markdownf(format string, args ...any) { s.markdown(fmt.Sprintf(format, args...)) }

func (s screen) html(source string) { s.content(plugin.MIMEHTML, source) }

func (s screen) svg(source string) { s.content(plugin.MIMESVG, source) }

func (s screen) latex(formula string) { s.content(plugin.MIMELaTeX, formula) }

func (s screen) image(file []byte) { s.add(orPanic(renderImageFile(file))) }

func (s screen) json(v any) {
	text, err := json.MarshalIndent(v, "", "  ")
	if err != nil {
		panic(fmt.Errorf("display: %w", err))
	}
	s.content(plugin.MIMEJSON, string(text))
}

// The tint is translucent so that the banner suits light and dark pages. The
// classes keep MathJax from reading two dollar signs as a formula.
const bannerHTML = `<div class="tex2jax_ignore mathjax_ignore" role="note" style="padding:0.6em 1em;` +
	`border-left:4px solid #e69f00;background-color:rgba(230,159,0,0.15)"><strong>Warning:</strong> %s</div>`

func (s screen) banner(text string) {
	b := plugin.Text("Warning: " + text)
	b.Data[plugin.MIMEHTML] = fmt.Appendf(nil, bannerHTML, strings.ReplaceAll(html.EscapeString(text), "\n", "<br>"))
	s.add(b)
}

func (s screen) clear() { s.emit(plugin.Clear{Wait: true}) }

func (s screen) record(name string, value any) {
	if name == "" {
		panic("display: Record needs a name")
	}
	s.emit(plugin.Record{Name: name, Value: value})
}

func (s screen) live(v any) *Handle {
	h := &Handle{screen: s, id: rand.Text()}
	s.emit(plugin.Display{Bundle: s.render(v), ID: h.id})
	return h
}
