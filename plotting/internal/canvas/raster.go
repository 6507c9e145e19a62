package canvas

import (
	"image"
	"image/color"
	"math"

	"golang.org/x/image/draw"
	"golang.org/x/image/vector"
)

// raster paints on an opaque image. It rasterises each shape in that shape's own
// bounding box, so that a thousand small marks cost little.
type raster struct {
	img    *image.RGBA
	shapes vector.Rasterizer
	mask   []uint8
}

func newRaster(width, height int) *raster {
	r := &raster{img: image.NewRGBA(image.Rect(0, 0, width, height))}
	draw.Draw(r.img, r.img.Rect, image.White, image.Point{}, draw.Src)
	return r
}

func (r *raster) image(topLeft, bottomRight point, img image.Image) {
	draw.NearestNeighbor.Scale(r.img, pixels(topLeft, bottomRight), img, img.Bounds(), draw.Over, nil)
}

func pixels(a, b point) image.Rectangle {
	round := func(x float64) int { return int(math.Round(min(max(x, -far), far))) }
	return image.Rect(round(a.x), round(a.y), round(b.x), round(b.y))
}

// far bounds coordinates, since the rasteriser walks the whole of each edge.
const far = 1 << 15

func (r *raster) fill(polygons [][]point, c color.NRGBA) {
	if len(polygons) == 1 {
		// Snapped to pixels, rectangles that share a side show no seam.
		if box := rectangle(polygons[0]); box.Dx() > 1 && box.Dy() > 1 {
			draw.Draw(r.img, box, image.NewUniform(c), image.Point{}, draw.Over)
			return
		}
	}
	low, high := point{far, far}, point{-far, -far}
	for _, polygon := range polygons {
		for _, p := range polygon {
			low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
		}
	}
	box := pixels(low, high).Inset(-1).Intersect(r.img.Rect)
	if len(polygons) == 0 || box.Empty() {
		return
	}
	local := func(p point) (x, y float32) {
		return float32(min(max(p.x, -far), far) - float64(box.Min.X)), float32(min(max(p.y, -far), far) - float64(box.Min.Y))
	}
	r.shapes.Reset(box.Dx(), box.Dy())
	for _, polygon := range polygons {
		r.shapes.MoveTo(local(polygon[0]))
		for _, p := range polygon[1:] {
			r.shapes.LineTo(local(p))
		}
		r.shapes.ClosePath()
	}
	r.paint(box, c)
}

// rectangle returns the pixels of an upright rectangle, and none for any other polygon.
func rectangle(p []point) image.Rectangle {
	if len(p) == 5 && p[4] == p[0] {
		p = p[:4]
	}
	if len(p) != 4 {
		return image.Rectangle{}
	}
	a, b := point{p[0].x, p[2].y}, point{p[2].x, p[0].y}
	if (p[1] == a && p[3] == b) || (p[1] == b && p[3] == a) {
		return pixels(p[0], p[2])
	}
	return image.Rectangle{}
}

// paint blends a colour into the box, through the rasteriser's coverage.
func (r *raster) paint(box image.Rectangle, c color.NRGBA) {
	w, h := box.Dx(), box.Dy()
	if cap(r.mask) < w*h {
		r.mask = make([]uint8, w*h)
	}
	mask := &image.Alpha{Pix: r.mask[:w*h], Stride: w, Rect: image.Rect(0, 0, w, h)}
	r.shapes.DrawOp = draw.Src
	r.shapes.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	const full = 255 * 255
	for y := range h {
		row := r.img.Pix[r.img.PixOffset(box.Min.X, box.Min.Y+y):]
		for x, cover := range mask.Pix[y*w : (y+1)*w] {
			if cover == 0 {
				continue
			}
			share := uint32(cover) * uint32(c.A)
			for i, value := range [3]uint8{c.R, c.G, c.B} {
				row[4*x+i] = uint8((uint32(value)*share + uint32(row[4*x+i])*(full-share) + full/2) / full)
			}
		}
	}
}

// stroke fills a quadrilateral for each segment and a wedge for each corner. All
// turn the same way, so that where they overlap they do not cancel.
func (r *raster) stroke(lines [][]point, p pen, c color.NRGBA) {
	var polygons [][]point
	for _, line := range dashed(lines, p) {
		var before point // the previous segment's half width, along its normal
		for i := 1; i < len(line); i++ {
			a, b := line[i-1], line[i]
			length := math.Hypot(b.x-a.x, b.y-a.y)
			if length == 0 {
				continue
			}
			n := point{(a.y - b.y) / length * p.width / 2, (b.x - a.x) / length * p.width / 2}
			polygons = append(polygons, []point{a.plus(n, 1), b.plus(n, 1), b.plus(n, -1), a.plus(n, -1)})
			if turn := before.x*n.y - before.y*n.x; turn > 0 {
				polygons = append(polygons, []point{a, a.plus(n, -1), a.plus(before, -1)})
			} else if turn < 0 {
				polygons = append(polygons, []point{a, a.plus(before, 1), a.plus(n, 1)})
			}
			before = n
		}
	}
	if len(polygons) == 1 {
		polygons = append(polygons, polygons[0][:1]) // a rule keeps its true width, unsnapped
	}
	r.fill(polygons, c)
}

func (p point) plus(q point, times float64) point { return point{p.x + times*q.x, p.y + times*q.y} }

// dashed cuts lines into the pen's dashes.
func dashed(lines [][]point, p pen) [][]point {
	period := 0.0
	for _, d := range p.dashes {
		period += max(d, 0)
	}
	if period < 0.5 {
		return lines
	}
	var dashes [][]point
	for _, line := range lines {
		k, left := 0, p.dashes[0]-math.Mod(max(p.offset, 0), 2*period)
		for left < 0 {
			k++
			left += max(p.dashes[k%len(p.dashes)], 0)
		}
		dash := []point{line[0]}
		for i := 1; i < len(line); i++ {
			a, step := line[i-1], line[i].plus(line[i-1], -1)
			length := math.Hypot(step.x, step.y)
			for left < min(length, far) {
				cut := a.plus(step, left/length)
				if k%2 == 0 {
					dashes = append(dashes, append(dash, cut))
				}
				dash = []point{cut}
				k++
				left += max(p.dashes[k%len(p.dashes)], 0)
			}
			left = max(left-length, 0)
			dash = append(dash, line[i])
		}
		if k%2 == 0 {
			dashes = append(dashes, dash)
		}
	}
	return dashes
}
