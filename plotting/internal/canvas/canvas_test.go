package canvas

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// Gonum's own canvas is the plain version of ours.
func TestPNGLooksLikeGonums(t *testing.T) {
	picture := image.NewRGBA(image.Rect(0, 0, 40, 40))
	for i := range picture.Pix {
		picture.Pix[i] = uint8(i/160*6) | uint8(255*(i%4/3))
	}
	walk := func(c vg.Canvas) {
		random := rand.New(rand.NewPCG(1, 2))
		var p vg.Path
		p.Move(vg.Point{X: 5, Y: 50})
		for range 12 {
			p.Line(vg.Point{X: vg.Length(100 * random.Float64()), Y: vg.Length(100 * random.Float64())})
		}
		c.SetLineWidth(2)
		c.Stroke(p)
	}
	for name, draw := range map[string]func(vg.Canvas){
		"crossing lines": walk,
		"dashes":         func(c vg.Canvas) { c.SetLineDash([]vg.Length{6, 3}, 2); walk(c) },
		"faint disc": func(c vg.Canvas) {
			var p vg.Path
			p.Arc(vg.Point{X: 80, Y: 30}, 35, 0, 2*math.Pi)
			c.SetColor(color.NRGBA{B: 200, A: 128})
			c.Fill(p)
		},
		"turned text": func(c vg.Canvas) {
			c.Translate(vg.Point{X: 20, Y: 10})
			c.Rotate(0.6)
			c.FillString(font.DefaultCache.Lookup(plot.DefaultFont, 36), vg.Point{}, "ES ξ") // no kerned pair: gonum's canvas barely kerns
		},
		"image": func(c vg.Canvas) {
			c.DrawImage(vg.Rectangle{Min: vg.Point{X: 10, Y: 20}, Max: vg.Point{X: 90, Y: 70}}, picture)
		},
	} {
		want := vgimg.NewWith(vgimg.UseWH(100, 100), vgimg.UseDPI(288))
		draw(want)
		data, err := PNG(100, 100, 288, draw)
		if err != nil {
			t.Fatal(err)
		}
		got, err := png.Decode(bytes.NewReader(data))
		if err != nil {
			t.Fatal(err)
		}
		var ink, difference float64
		for i := range 400 * 400 {
			a, _, _, _ := want.Image().At(i%400, i/400).RGBA()
			b, _, _, _ := got.At(i%400, i/400).RGBA()
			ink, difference = ink+float64(0xffff-a), difference+math.Abs(float64(a)-float64(b))
		}
		if share := difference / ink; !(share < 0.08) {
			t.Errorf("%s: %.1f%% of the ink differs", name, 100*share)
		}
		if _, err := PDF(100, 100, draw); err != nil {
			t.Errorf("%s as PDF: %v", name, err)
		}
	}
}
