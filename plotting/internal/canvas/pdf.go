package canvas

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"strconv"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
)

// PDF draws one page. Text becomes outlines, so the file needs no font.
func PDF(width, height vg.Length, draw func(vg.Canvas)) ([]byte, error) {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	draw(newFlattener(&page{doc: doc, alpha: 255}, height, 1))
	var b bytes.Buffer
	err := doc.Output(&b)
	return b.Bytes(), err
}

type page struct {
	doc    *fpdf.Fpdf
	alpha  uint8
	images int
}

func (p *page) fill(polygons [][]point, c color.NRGBA) {
	p.doc.SetFillColor(int(c.R), int(c.G), int(c.B))
	p.paint(polygons, c.A, "F")
}

func (p *page) stroke(lines [][]point, with pen, c color.NRGBA) {
	p.doc.SetDrawColor(int(c.R), int(c.G), int(c.B))
	p.doc.SetLineWidth(with.width)
	p.doc.SetDashPattern(with.dashes, with.offset)
	p.paint(lines, c.A, "D")
}

func (p *page) paint(pieces [][]point, alpha uint8, operator string) {
	if len(pieces) == 0 {
		return
	}
	p.setAlpha(alpha)
	for _, piece := range pieces {
		p.doc.MoveTo(piece[0].x, piece[0].y)
		for _, q := range piece[1:] {
			p.doc.LineTo(q.x, q.y)
		}
	}
	p.doc.DrawPath(operator)
}

func (p *page) setAlpha(alpha uint8) {
	if alpha != p.alpha {
		p.alpha = alpha
		p.doc.SetAlpha(float64(alpha)/255, "Normal")
	}
}

func (p *page) image(topLeft, bottomRight point, img image.Image) {
	eightBit := image.NewNRGBA(img.Bounds()) // fpdf reads no deeper PNG
	draw.Draw(eightBit, eightBit.Rect, img, eightBit.Rect.Min, draw.Src)
	var b bytes.Buffer
	if err := png.Encode(&b, eightBit); err != nil {
		p.doc.SetError(err)
		return
	}
	p.images++
	name, options := strconv.Itoa(p.images), fpdf.ImageOptions{ImageType: "png"}
	p.setAlpha(255)
	p.doc.RegisterImageOptionsReader(name, options, &b)
	p.doc.ImageOptions(name, topLeft.x, topLeft.y, bottomRight.x-topLeft.x, bottomRight.y-topLeft.y, false, options, 0, "")
}
