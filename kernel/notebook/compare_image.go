package notebook

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	_ "image/jpeg" // a figure may be either
	"image/png"
)

func compareImages(stored, fresh []byte, tolerance float64) Difference {
	// Sizes come first, so that a damaged file cannot claim all memory.
	was, _, errWas := image.DecodeConfig(bytes.NewReader(stored))
	now, _, errNow := image.DecodeConfig(bytes.NewReader(fresh))
	if errWas == nil && errNow == nil && (was.Width != now.Width || was.Height != now.Height) {
		return Difference{Detail: fmt.Sprintf("the figure was %d×%d pixels and is %d×%d", was.Width, was.Height, now.Width, now.Height)}
	}
	if errWas != nil || errNow != nil {
		return Difference{Detail: "the figures differ, and one is not an image"}
	}
	a, b := pixels(stored), pixels(fresh)
	if a == nil || b == nil {
		return Difference{Detail: "the figures differ, and one is damaged"}
	}
	var (
		changed image.Rectangle
		count   int
		slack   = int(tolerance * 255)
	)
	for y := range a.Rect.Dy() {
		for x := range a.Rect.Dx() {
			p := image.Pt(x, y)
			if a.RGBAAt(x, y) == b.RGBAAt(x, y) || tolerance > 0 && explains(a, b, p, slack) && explains(b, a, p, slack) {
				continue
			}
			changed = changed.Union(image.Rect(x, y, x+1, y+1))
			count++
		}
	}
	if count == 0 {
		return Difference{}
	}
	return Difference{
		Detail: fmt.Sprintf("pixels that differ: %d, from %v to %v of %d×%d", count, changed.Min, changed.Max, now.Width, now.Height),
		// The margin keeps the box off what it marks.
		Picture: bothBoxed(a, b, changed.Inset(-8)),
	}
}

func pixels(file []byte) *image.RGBA {
	decoded, _, err := image.Decode(bytes.NewReader(file))
	if err != nil {
		return nil
	}
	rgba := image.NewRGBA(decoded.Bounds())
	draw.Draw(rgba, rgba.Rect, decoded, rgba.Rect.Min, draw.Src)
	return rgba
}

// explains reports whether b's colour at p is a blend of a's colours round p,
// as it is when an edge has moved by less than a pixel.
func explains(a, b *image.RGBA, p image.Point, slack int) bool {
	near := image.Rect(p.X-1, p.Y-1, p.X+2, p.Y+2).Intersect(a.Rect)
	for channel := range 4 {
		low, high := 255, 0
		for y := near.Min.Y; y < near.Max.Y; y++ {
			for x := near.Min.X; x < near.Max.X; x++ {
				v := int(a.Pix[a.PixOffset(x, y)+channel])
				low, high = min(low, v), max(high, v)
			}
		}
		if v := int(b.Pix[b.PixOffset(p.X, p.Y)+channel]); v < low-slack || v > high+slack {
			return false
		}
	}
	return true
}

// bothBoxed draws the stored figure above the fresh one.
func bothBoxed(stored, fresh *image.RGBA, box image.Rectangle) []byte {
	height := stored.Rect.Dy()
	both := image.NewRGBA(image.Rect(0, 0, stored.Rect.Dx(), 2*height))
	red := image.NewUniform(color.RGBA{R: 255, A: 255})
	box = box.Intersect(stored.Rect)
	for i, figure := range []*image.RGBA{stored, fresh} {
		down := image.Pt(0, i*height)
		draw.Draw(both, figure.Rect.Add(down), figure, image.Point{}, draw.Src)
		draw.Draw(both, box.Add(down), red, image.Point{}, draw.Src)
		inside := box.Inset(2)
		draw.Draw(both, inside.Add(down), figure, inside.Min, draw.Src)
	}
	var file bytes.Buffer
	if png.Encode(&file, both) != nil {
		return nil
	}
	return file.Bytes()
}
