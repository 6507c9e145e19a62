package canvas

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// PNG draws on white, at the given dots per inch.
func PNG(width, height vg.Length, dpi float64, draw func(vg.Canvas)) ([]byte, error) {
	r := newRaster(int(math.Round(width.Dots(dpi))), int(math.Round(height.Dots(dpi))))
	draw(newFlattener(r, height, vg.Length(1).Dots(dpi)))
	var b bytes.Buffer
	err := png.Encode(&b, reduced(r.img))
	return b.Bytes(), err
}

// reduced returns the image with a palette, which makes its file a third of the
// size, unless that would visibly change a colour.
func reduced(img *image.RGBA) image.Image {
	counts := map[uint32]int{}
	eachRun(img, func(colour uint32, from, to int) { counts[colour] += to - from })
	if len(counts) > 1<<15 {
		return img
	}
	colours := slices.SortedFunc(maps.Keys(counts), func(a, b uint32) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b))
	})
	for _, tolerance := range []int{3, 6, 10} {
		palette, index := choosePalette(colours, tolerance)
		if palette == nil {
			continue
		}
		out := image.NewPaletted(img.Rect, palette)
		eachRun(img, func(colour uint32, from, to int) {
			for i, entry := from, index[colour]; i < to; i++ {
				out.Pix[i] = entry
			}
		})
		return out
	}
	return img
}

// eachRun visits each run of equal pixels.
func eachRun(img *image.RGBA, visit func(colour uint32, from, to int)) {
	n := len(img.Pix) / 4
	for from, to := 0, 0; from < n; from = to {
		colour := binary.LittleEndian.Uint32(img.Pix[4*from:])
		for to < n && binary.LittleEndian.Uint32(img.Pix[4*to:]) == colour {
			to++
		}
		visit(colour, from, to)
	}
}

// choosePalette takes each colour in turn unless one that it has is within the
// tolerance on every channel. It returns nil if 256 are not enough.
func choosePalette(colours []uint32, tolerance int) (color.Palette, map[uint32]uint8) {
	var chosen []color.RGBA
	index := make(map[uint32]uint8, len(colours))
	gap := func(a, b uint8) int { return int(max(a, b) - min(a, b)) }
	for _, packed := range colours {
		c := color.RGBA{R: uint8(packed), G: uint8(packed >> 8), B: uint8(packed >> 16), A: 255}
		entry := slices.IndexFunc(chosen, func(p color.RGBA) bool {
			return max(gap(p.R, c.R), gap(p.G, c.G), gap(p.B, c.B)) <= tolerance
		})
		if entry < 0 {
			if entry = len(chosen); entry == 256 {
				return nil, nil
			}
			chosen = append(chosen, c)
		}
		index[packed] = uint8(entry)
	}
	palette := make(color.Palette, len(chosen))
	for i, c := range chosen {
		palette[i] = c
	}
	return palette, index
}
