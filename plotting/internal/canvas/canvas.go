// Package canvas turns a gonum/plot drawing into PNG, SVG or PDF, with the same
// bytes every time. It stands in for gonum's own image canvas, which is slow on
// long jagged lines, and for its PDF canvas, which stamps the time and has no
// Greek letters.
package canvas

import (
	"image"
	"image/color"
	"math"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A point is in device units, from the top left corner.
type point struct{ x, y float64 }

// A device paints shapes that are already flat and in its own units.
type device interface {
	fill(polygons [][]point, c color.NRGBA)
	stroke(lines [][]point, p pen, c color.NRGBA)
	image(topLeft, bottomRight point, img image.Image)
}

type pen struct {
	width  float64
	dashes []float64
	offset float64
}

// affine maps (x, y) to (a·x + c·y + e, b·x + d·y + f).
type affine struct{ a, b, c, d, e, f float64 }

func (m affine) apply(p vg.Point) point {
	x, y := float64(p.X), float64(p.Y)
	return point{m.a*x + m.c*y + m.e, m.b*x + m.d*y + m.f}
}

func (m affine) times(n affine) affine {
	return affine{
		m.a*n.a + m.c*n.b, m.b*n.a + m.d*n.b,
		m.a*n.c + m.c*n.d, m.b*n.c + m.d*n.d,
		m.a*n.e + m.c*n.f + m.e, m.b*n.e + m.d*n.f + m.f,
	}
}

func (m affine) scale() float64 { return math.Sqrt(math.Abs(m.a*m.d - m.b*m.c)) }

type state struct {
	matrix        affine
	colour        color.NRGBA
	width, offset vg.Length
	dashes        []vg.Length
}

// flattener is a vg.Canvas that reduces curves and text to polygons for a device.
type flattener struct {
	state
	saved  []state
	device device
	glyphs sfnt.Buffer
}

func newFlattener(d device, height vg.Length, unitsPerPoint float64) *flattener {
	f := &flattener{device: d}
	f.matrix = affine{a: unitsPerPoint, d: -unitsPerPoint, f: unitsPerPoint * float64(height)}
	vg.Initialize(f)
	return f
}

func (f *flattener) SetLineWidth(w vg.Length) { f.width = w }

func (f *flattener) SetLineDash(dashes []vg.Length, offset vg.Length) {
	f.dashes, f.offset = dashes, offset
}

func (f *flattener) SetColor(c color.Color) {
	if c == nil {
		c = color.Black
	}
	f.colour, _ = color.NRGBAModel.Convert(c).(color.NRGBA)
}

func (f *flattener) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	f.matrix = f.matrix.times(affine{a: cos, b: sin, c: -sin, d: cos})
}

func (f *flattener) Translate(p vg.Point) {
	f.matrix = f.matrix.times(affine{a: 1, d: 1, e: float64(p.X), f: float64(p.Y)})
}

func (f *flattener) Scale(x, y float64) { f.matrix = f.matrix.times(affine{a: x, d: y}) }

func (f *flattener) Push() { f.saved = append(f.saved, f.state) }

func (f *flattener) Pop() {
	last := len(f.saved) - 1
	f.state, f.saved = f.saved[last], f.saved[:last]
}

func (f *flattener) Stroke(path vg.Path) {
	if f.width <= 0 {
		return
	}
	scale := f.matrix.scale()
	p := pen{width: scale * float64(f.width), offset: scale * float64(f.offset)}
	for _, d := range f.dashes {
		p.dashes = append(p.dashes, scale*float64(d))
	}
	f.device.stroke(f.flatten(path), p, f.colour)
}

func (f *flattener) Fill(path vg.Path) { f.device.fill(f.flatten(path), f.colour) }

func (f *flattener) DrawImage(r vg.Rectangle, img image.Image) {
	f.device.image(f.matrix.apply(vg.Point{X: r.Min.X, Y: r.Max.Y}), f.matrix.apply(vg.Point{X: r.Max.X, Y: r.Min.Y}), img)
}

// FillString fills the outlines of the glyphs. One that the font lacks shows as its empty box.
func (f *flattener) FillString(face font.Face, origin vg.Point, text string) {
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	unit := face.Font.Size / vg.Length(em)
	at := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: origin.X + unit*vg.Length(p.X), Y: origin.Y - unit*vg.Length(p.Y)}
	}
	var path vg.Path
	var previous sfnt.GlyphIndex
	for _, r := range text {
		glyph, _ := face.Face.GlyphIndex(&f.glyphs, r)
		if kern, err := face.Face.Kern(&f.glyphs, previous, glyph, em, 0); err == nil {
			origin.X += unit * vg.Length(kern)
		}
		segments, _ := face.Face.LoadGlyph(&f.glyphs, glyph, em, nil)
		for _, s := range segments {
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(at(s.Args[0]))
			case sfnt.SegmentOpLineTo:
				path.Line(at(s.Args[0]))
			case sfnt.SegmentOpQuadTo:
				path.QuadTo(at(s.Args[0]), at(s.Args[1]))
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(at(s.Args[0]), at(s.Args[1]), at(s.Args[2]))
			}
		}
		advance, _ := face.Face.GlyphAdvance(&f.glyphs, glyph, em, 0)
		origin.X += unit * vg.Length(advance)
		previous = glyph
	}
	f.Fill(path)
}

// flatten gives a polyline for each piece of the path. A point that is not finite ends a piece.
func (f *flattener) flatten(path vg.Path) [][]point {
	var pieces [][]point
	points := make([]point, 0, len(path)+16)
	end := func() {
		if len(points) > 1 {
			pieces = append(pieces, points)
		}
		points = points[len(points):]
	}
	add := func(p vg.Point) {
		if q := f.matrix.apply(p); math.Abs(q.x)+math.Abs(q.y) < math.Inf(1) {
			points = append(points, q)
		} else {
			end()
		}
	}
	var last vg.Point
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			end()
			add(part.Pos)
		case vg.LineComp:
			add(part.Pos)
		case vg.ArcComp:
			steps := stepsFor(float64(part.Radius) * part.Angle * part.Angle)
			for i := range steps + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/float64(steps))
				add(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius)))
			}
		case vg.CurveComp:
			bezier(append(append([]vg.Point{last}, part.Control...), part.Pos), add)
		case vg.CloseComp:
			if len(points) > 0 {
				points = append(points, points[0])
			}
		}
		last = part.Pos
	}
	end()
	return pieces
}

// stepsFor is the number of chords that stay within 0.03 points of a curve
// whose second derivative has the given size.
func stepsFor(bend float64) int {
	if steps := math.Sqrt(math.Abs(bend) / (8 * 0.03)); steps < 200 {
		return int(steps) + 2
	}
	return 200
}

func bezier(controls []vg.Point, add func(vg.Point)) {
	bend := 0.0
	for i := 2; i < len(controls); i++ {
		d := controls[i].Add(controls[i-2]).Sub(controls[i-1].Scale(2))
		bend = max(bend, 6*math.Hypot(float64(d.X), float64(d.Y)))
	}
	steps := stepsFor(bend)
	for i := 1; i <= steps; i++ {
		var p [4]vg.Point
		for n := copy(p[:], controls); n > 1; n-- {
			for j := range n - 1 {
				p[j] = p[j].Add(p[j+1].Sub(p[j]).Scale(vg.Length(i) / vg.Length(steps)))
			}
		}
		add(p[0])
	}
}
