package plotting

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legend is set in rows above the data, in room that it claims as a glyph box,
// so it never covers them.
type legend struct {
	entries  []legendEntry
	room     vg.Length // the width of a row
	detached bool      // not yet added to its plot
}

type legendEntry struct {
	name   string
	sample plot.Thumbnailer
}

const (
	legendSize   vg.Length = 8.5
	legendRow    vg.Length = 12
	legendSample vg.Length = 15
)

// key adds an entry to the legend, unless its name is empty.
func (f *Figure) key(name string, sample plot.Thumbnailer) {
	if name == "" {
		return
	}
	if f.legend.detached {
		f.legend.detached = false
		f.plot.Add(f.legend)
	}
	f.legend.entries = append(f.legend.entries, legendEntry{name, sample})
}

// layout gives each entry's offset from the top left, and the height of all.
func (l *legend) layout() (offsets []vg.Point, height vg.Length) {
	var next vg.Point
	for _, e := range l.entries {
		width := legendSample + 4 + lettering(legendSize).Width(e.name)
		if next.X > 0 && next.X+width > l.room {
			next = vg.Point{Y: next.Y - legendRow}
		}
		offsets, height = append(offsets, next), legendRow+4-next.Y
		next.X += width + 12
	}
	return offsets, height
}

func (l *legend) GlyphBoxes(*plot.Plot) []plot.GlyphBox {
	_, height := l.layout()
	return []plot.GlyphBox{{Y: 1, Rectangle: vg.Rectangle{Max: vg.Point{Y: height}}}}
}

func (l *legend) Plot(c draw.Canvas, _ *plot.Plot) {
	offsets, height := l.layout()
	for i, e := range l.entries {
		at := offsets[i].Add(vg.Point{X: c.Min.X + 2, Y: c.Max.Y + height - legendRow/2})
		box := vg.Rectangle{Min: at.Add(vg.Point{Y: -3.5}), Max: at.Add(vg.Point{X: legendSample, Y: 3.5})}
		e.sample.Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: box})
		write(c, lettering(legendSize), at.Add(vg.Point{X: legendSample + 4}), e.name)
	}
}
