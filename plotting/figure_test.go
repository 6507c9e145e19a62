package plotting

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/tailbook/tailbook/internal/sharedtest"
	"github.com/tailbook/tailbook/models/backtest"
	"github.com/tailbook/tailbook/models/series"
)

func indexReturns(t testing.TB) *series.Series {
	dates, closes := sharedtest.Closes(t, "sp500")
	r, err := (&series.Series{Name: "S&P 500", Dates: dates, Values: closes}).LogReturns()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func coreGallery(t testing.TB) *Figure {
	r, x := indexReturns(t).Tail(400), []float64{1, 2, 3}
	run, err := backtest.Roll(t.Context(), r, backtest.Normal(), backtest.Spec{})
	if err != nil {
		t.Fatal(err)
	}
	bare := plot.New()
	bare.Add(plotter.NewFunction(math.Sin))
	return Panels(3,
		Series(r).DateLine("day", r.Dates[9]).Mark(r.Head(3)), Histogram(r.Values), QQ(r.Values), ACF(r.Values, 10), PACF(r.Values, 10),
		Backtest(0.99, run), Bars([]string{"a", "b", "c"}, x), Surface("z", x, x, math.Hypot), From(bare),
		Line(nil, []float64{1, math.NaN(), 30}).LogY().Band("band", x, x, scaled(x, 2)).HLine("", 5),
	).Title("ξ and σ")
}

func TestSavesTheSameBytesEveryTime(t *testing.T) {
	dir := t.TempDir()
	for name, start := range map[string]string{"f.png": "\x89PNG", "f.svg": "<?xml", "f.PDF": "%PDF"} {
		var files [2][]byte
		for i := range files {
			if err := coreGallery(t).Save(filepath.Join(dir, name)); err != nil {
				t.Fatal(err)
			}
			files[i], _ = os.ReadFile(filepath.Join(dir, name))
		}
		if !bytes.Equal(files[0], files[1]) || !bytes.HasPrefix(files[0], []byte(start)) {
			t.Errorf("%s differs between runs, or is of another format", name)
		}
		if bytes.Contains(files[0], []byte(time.Now().Format("D:2006"))) {
			t.Errorf("%s holds today's date", name)
		}
		if err := Series().Save(filepath.Join(dir, name)); err == nil {
			t.Error("a failed figure was saved")
		}
		if kept, _ := os.ReadFile(filepath.Join(dir, name)); !bytes.Equal(kept, files[0]) {
			t.Errorf("a failed save changed %s", name)
		}
	}
}

func TestImageIsOpaqueAndTwiceItsSize(t *testing.T) {
	p := plot.New()
	p.BackgroundColor = color.Transparent
	shown, err := From(p).Size(3, 2).Caption("Empty").Image()
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(shown.PNG))
	if err != nil {
		t.Fatal(err)
	}
	if size := img.Bounds().Size(); shown.Width != 288 || size.X != 576 || size.Y != 2*shown.Height || shown.Caption != "Empty" {
		t.Errorf("%v pixels for %d by %d", size, shown.Width, shown.Height)
	}
	if r, _, _, a := img.At(300, 100).RGBA(); r != 0xffff || a != 0xffff {
		t.Error("the background is not opaque white")
	}
}

// lettersOf returns the text of a figure's SVG, which must be well formed.
func lettersOf(t *testing.T, f *Figure) (texts []string) {
	t.Helper()
	svg, err := f.SVG()
	if err != nil {
		t.Fatal(err)
	}
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func TestUsersTextStaysTextInSVG(t *testing.T) {
	const name = `<svg > & "</text>"`
	if texts := lettersOf(t, Line(nil, []float64{1, 2}).Title(name).XLabel("a\x00b")); !slices.Contains(texts, name) {
		t.Errorf("%q is not among %q", name, texts)
	}
}

func TestViolationsAreLossesStrictlyAboveTheVaR(t *testing.T) {
	r := indexReturns(t).Head(4)
	r.Values = []float64{-3, -2, 5, -2.5}
	if VaR(r, []float64{2, 2, 2, 2}, 0.01).Err() == nil || VaR(r, []float64{2, 2, 2, 2}, 99).Err() == nil {
		t.Error("a level that is no confidence labelled a line")
	}
	if texts := lettersOf(t, VaR(r, []float64{2, 2, 2, 2}, 0.975)); !slices.Contains(texts, "Violations (2)") || !slices.Contains(texts, "97.5% VaR") {
		t.Errorf("%q", texts)
	}
}

func TestValuesWithNoXTakeTheFiguresDates(t *testing.T) {
	r := indexReturns(t).Head(50)
	if f := Series(r).Line("", nil, r.Values); f.Err() != nil || f.Plot().X.Min != Series(r).Plot().X.Min {
		t.Errorf("the axis starts at %v; error %v", f.Plot().X.Min, f.Err())
	}
}

func TestLegendIsClearOfTheData(t *testing.T) {
	f := New()
	for i := range 12 {
		f.Line(strings.Repeat("long name ", 1+i%3), nil, []float64{0, float64(i)})
	}
	var record recorder.Canvas
	c := draw.NewCanvas(&record, f.width, f.height)
	f.draw(c)
	top, names := f.plot.DataCanvas(c).Max.Y, 0
	for _, action := range record.Actions {
		if text, ok := action.(*recorder.FillString); ok && strings.HasPrefix(text.String, "long") {
			if names++; text.Point.Y < top || text.Point.Y > f.height || text.Point.X+lettering(legendSize).Width(text.String) > f.width {
				t.Errorf("an entry at %v, with data up to %v", text.Point, top)
			}
		}
	}
	if names != 12 {
		t.Errorf("%d entries drawn", names)
	}
}

func TestTicks(t *testing.T) {
	at := func(date string) float64 {
		d, _ := time.Parse(time.DateOnly, date)
		return float64(d.Unix())
	}
	for want, ticks := range map[string][]plot.Tick{
		"2000|2005|2010|2015":                 dateTicks(at("1999-01-04"), at("2018-12-31"), 4),
		"Apr 2020|Jul 2020|Oct 2020|Jan 2021": dateTicks(at("2020-02-10"), at("2021-01-20"), 4),
		"30 Jan 2020|1 Feb 2020|3 Feb 2020":   dateTicks(at("2020-01-30"), at("2020-02-04"), 4),
		"1960|1980|2000":                      dateTicks(at("1958-01-01"), at("2010-05-01"), 3),
		"−0.1|0|0.1|0.2|0.3":                  evenTicks(-0.12, 0.3, 0.1),
		"2e−06|4e−06":                         evenTicks(1e-6, 5e-6, 2e-6),
		"1|10|100":                            logTicks(0.5, 300, 5),
	} {
		var labels []string
		for _, tick := range ticks {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, "|"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestThinningKeepsASpike(t *testing.T) {
	points := make([]vg.Point, 100000)
	for i := range points {
		points[i].X = vg.Length(i) / 1000
	}
	points[54321].Y, points[54322].Y = 9, -9
	if kept := thin(points); len(kept) > 4000 || !slices.Contains(kept, points[54321]) || !slices.Contains(kept, points[54322]) {
		t.Errorf("%d points kept", len(kept))
	}
}

func TestAwkwardDataDraw(t *testing.T) {
	for i, f := range []*Figure{
		New(), Series(indexReturns(t).Head(1)), Line(nil, []float64{0, 0}), Scatter([]float64{1e-300, 2e-300}, []float64{1e300, -1e300}),
		Line(nil, []float64{1, 1 + 1e-15}), Line(nil, []float64{math.Inf(1), 1}), Histogram([]float64{0, 0, 0, 0, 0, 1}).LogY(),
		Panels(2, Panels(1, New(), New()), New()), HeatMap("", []float64{1}, []float64{1}, [][]float64{{0}}),
	} {
		if _, err := f.Size(3, 2).PNG(); err != nil {
			t.Errorf("figure %d: %v", i, err)
		}
	}
}

func TestBadInputRidesInTheFigure(t *testing.T) {
	x := []float64{1, 2, 3}
	for want, f := range map[string]*Figure{
		"3 x values for 2 y values": Panels(1, New(), Line(x, x[1:]).Title("still chains")),
		"series is nil":             Series(nil),
		"value 1 is NaN":            Histogram([]float64{1, math.NaN()}),
		"two different values":      QQ([]float64{1, 1}),
		"from 1 to 2":               ACF(x, 3),
		"z has 1 rows":              HeatMap("", x, x, [][]float64{x}),
		"logarithmic":               Line(x, scaled(x, -1)).LogY(),
		"give inches":               New().Size(800, 600),
		"XRange first":              New().Curve("", math.Sin),
		"figure is empty":           {},
	} {
		if _, err := f.PNG(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

func BenchmarkSeriesPNG(b *testing.B) {
	r := indexReturns(b)
	for b.Loop() {
		if _, err := Series(r).PNG(); err != nil {
			b.Fatal(err)
		}
	}
}
