package canvas

import (
	"bytes"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// SVG draws with text kept as text.
func SVG(width, height vg.Length, draw func(vg.Canvas)) ([]byte, error) {
	c := vgsvg.New(width, height)
	draw(validText{c})
	var b strings.Builder
	if _, err := c.WriteTo(&b); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err := strings.NewReplacer(
		// Arial and Helvetica have the widths of Liberation Sans, which a reader may lack.
		`style="font-family:Liberation Sans;`, `style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
		`<svg `, `<svg stroke-linejoin="round" `,
	).WriteString(&out, b.String())
	return out.Bytes(), err
}

// validText replaces the characters that XML forbids.
type validText struct{ vg.Canvas }

func (c validText) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, text))
}
