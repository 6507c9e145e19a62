package display

import (
	"fmt"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// longestFallback caps, in characters, the plain text of a rich value that has
// no String method, which may hold a whole data set.
const longestFallback = 1000

// renderMethods asks a value to show itself.
func renderMethods(v any) (plugin.Bundle, bool, error) {
	b := plugin.Bundle{Data: map[string][]byte{}}
	for _, form := range []struct {
		mime   string
		method func(any) (string, error)
	}{
		{plugin.MIMEHTML, callHTML},
		{plugin.MIMEMarkdown, callMarkdown},
		{plugin.MIMELaTeX, callLaTeX},
		{plugin.MIMESVG, callSVG},
		{plugin.MIMEPNG, callPNG},
	} {
		content, err := form.method(v)
		if err != nil {
			return b, true, fmt.Errorf("showing a %T as %s: %w", v, form.mime, err)
		}
		if content != "" {
			b.Data[form.mime] = []byte(content)
		}
	}
	if len(b.Data) == 0 {
		return b, false, nil
	}
	if formula, ok := b.Data[plugin.MIMELaTeX]; ok && len(b.Data) == 1 {
		b.Data[plugin.MIMELaTeX] = []byte(delimited(string(formula)))
	}
	if file, ok := b.Data[plugin.MIMEPNG]; ok {
		picture, err := renderImageFile(file)
		if err != nil || picture.Data[plugin.MIMEPNG] == nil {
			return b, true, fmt.Errorf("the PNG method of %T did not return a PNG file", v)
		}
		b.Metadata = picture.Metadata
	}
	if s, ok := v.(fmt.Stringer); ok {
		b.Data[plugin.MIMEText] = []byte(s.String())
	} else {
		b.Data[plugin.MIMEText] = []byte(shorten(fmt.Sprint(v), longestFallback))
	}
	return b, true, nil
}

func shorten(text string, characters int) string {
	for i := range text {
		if characters--; characters < 0 {
			return text[:i] + "…"
		}
	}
	return text
}

func callHTML(v any) (string, error) {
	switch v := v.(type) {
	case interface{ HTML() string }:
		return v.HTML(), nil
	case interface{ HTML() (string, error) }:
		return v.HTML()
	}
	return "", nil
}

func callMarkdown(v any) (string, error) {
	switch v := v.(type) {
	case interface{ Markdown() string }:
		return v.Markdown(), nil
	case interface{ Markdown() (string, error) }:
		return v.Markdown()
	}
	return "", nil
}

func callLaTeX(v any) (string, error) {
	switch v := v.(type) {
	case interface{ LaTeX() string }:
		return v.LaTeX(), nil
	case interface{ LaTeX() (string, error) }:
		return v.LaTeX()
	}
	return "", nil
}

func callSVG(v any) (string, error) {
	switch v := v.(type) {
	case interface{ SVG() string }:
		return v.SVG(), nil
	case interface{ SVG() (string, error) }:
		return v.SVG()
	}
	return "", nil
}

func callPNG(v any) (string, error) {
	switch v := v.(type) {
	case interface{ PNG() []byte }:
		return string(v.PNG()), nil
	case interface{ PNG() ([]byte, error) }:
		file, err := v.PNG()
		return string(file), err
	}
	return "", nil
}
