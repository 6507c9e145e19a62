package display

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/tailbook/tailbook/models/report"
	"github.com/tailbook/tailbook/plotting"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

type host struct {
	plugin.Host
	events []plugin.Event
}

func (h *host) Emit(e plugin.Event)                 { h.events = append(h.events, e) }
func (h *host) Render(v any) (plugin.Bundle, error) { return screen{}.render(v), nil }

func forms(b plugin.Bundle) string { return strings.Join(slices.Sorted(maps.Keys(b.Data)), " ") }

func TestEachFunctionShowsItsForm(t *testing.T) {
	var photo bytes.Buffer
	if err := jpeg.Encode(&photo, image.NewGray(image.Rect(0, 0, 3, 2)), nil); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		show       func(screen)
		mime, want string
	}{
		{func(s screen) { s.show(42) }, "text/plain", "42"},
		{func(s screen) { s.markdownf("*%.1f*", 2.25) }, "text/markdown", "*2.2*"},
		{func(s screen) { s.html("<b>x</b>") }, "text/html", "<b>x</b>"},
		{func(s screen) { s.svg("<svg/>") }, "image/svg+xml", "<svg/>"},
		{func(s screen) { s.latex(`\xi > 0`) }, "text/latex", `$$\xi > 0$$`},
		{func(s screen) { s.latex(`$\xi$`) }, "text/latex", `$\xi$`},
		{func(s screen) { s.json([]int{1}) }, "application/json", "[\n  1\n]"},
		{func(s screen) { s.image(photo.Bytes()) }, "image/jpeg", photo.String()},
		{func(s screen) { s.banner("a <b>") }, "text/html", "a &lt;b&gt;"},
	} {
		h := &host{}
		c.show(screen{h})
		b := h.events[0].(plugin.Display).Bundle
		if !strings.Contains(string(b.Data[c.mime]), c.want) || len(b.Data["text/plain"]) == 0 {
			t.Errorf("want %.20q as %s, and text; got %.40q", c.want, c.mime, b.Data)
		}
	}
}

func TestUpdateClearAndRecord(t *testing.T) {
	h := &host{}
	s := screen{h}
	handle := s.live(1)
	handle.Update(2)
	s.clear()
	s.record("var", 2.5)
	want := []plugin.Event{
		plugin.Display{Bundle: plugin.Text("1"), ID: handle.id},
		plugin.Display{Bundle: plugin.Text("2"), ID: handle.id, Update: true},
		plugin.Clear{Wait: true},
		plugin.Record{Name: "var", Value: 2.5},
	}
	if !reflect.DeepEqual(h.events, want) || handle.id == s.live(1).id {
		t.Errorf("got %v", h.events)
	}
}

type failing struct{}

func (failing) HTML() (string, error) { return "", errors.New("no luck") }

type notPNG struct{}

func (notPNG) PNG() []byte { return []byte("text") }

func TestWhatCannotBeShownFails(t *testing.T) {
	for want, show := range map[string]func(){
		"not a PNG, JPEG or GIF": func() { Image([]byte("text")) },
		"unsupported value: NaN": func() { JSON(math.NaN()) },
		"not valid JSON":         func() { Show(As("application/json", "{")) },
		"not a MIME type":        func() { Show(As("html", "x")) },
		"no luck":                func() { Show(failing{}) },
		"did not return a PNG":   func() { Show(notPNG{}) },
		"needs a name":           func() { Record("", 1) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %q, want %q", got, want)
				}
			}()
			show()
		}()
	}
}

type badge string

func (b badge) HTML() string { return "<i>" + string(b) + "</i>" }

type named []float64

func (named) String() string { return "named" }

func TestWhichValuesAreRich(t *testing.T) {
	const table = "text/html text/latex text/markdown text/plain"
	for _, c := range []struct {
		value any
		want  string
	}{
		{nil, ""}, {1.5, ""}, {(*badge)(nil), ""}, {[]int{1, 2, 3}, ""}, {[][]int{{1}, {2}}, ""},
		{[32]byte{}, ""}, {make(named, 99), ""}, {[]time.Time{{}}, ""}, {image.Rect(0, 0, 1, 1), ""},
		{badge("x"), "text/html text/plain"},
		{image.NewGray(image.Rect(0, 0, 1, 1)), "image/png text/plain"},
		{report.NewTable("", "a").Row(1), table},
		{make([]float64, 31), table},
		{make([][8]int, 8), table},
		{[]*image.Point{nil, {X: 1}}, table},
		{mat.NewVecDense(2, nil), table},
		{&mat.Dense{}, table},
	} {
		b, known, err := Render(c.value)
		if err != nil || known != (c.want != "") || known && forms(b) != c.want {
			t.Errorf("a %T has the forms %q (%v, %v), want %q", c.value, forms(b), known, err, c.want)
		}
	}
}

func TestTrimmedMatrixKeepsEachNumberInItsPlace(t *testing.T) {
	m := mat.NewDense(100, 40, nil)
	m.Apply(func(i, j int, _ float64) float64 { return float64(100*i + j) }, m)
	b, _, _ := Render(m)
	lines := strings.Split(string(b.Data["text/plain"]), "\n")
	for line, want := range map[int]string{
		0:  "0 1 2 3 4 … 35 36 37 38 39",
		3:  "1 100 101 102 103 104 … 135 136 137 138 139",
		8:  "95 9500 9501 9502 9503 9504 … 9535 9536 9537 9538 9539",
		13: "100 × 40 matrix",
	} {
		if got := strings.Join(strings.Fields(lines[line]), " "); got != want {
			t.Errorf("line %d is %q, want %q", line, got, want)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	b, _, _ := Render([]struct{ name string }{{"<script>"}})
	if html := string(b.Data["text/html"]); !strings.Contains(html, "&lt;script&gt;") {
		t.Error(html)
	}
}

func TestFiguresAreSharpAndRepeatable(t *testing.T) {
	for _, draw := range []func() any{
		func() any { return plotting.Line(nil, []float64{1, 3, 2}).Caption("Three") },
		func() any { return plot.New() },
	} {
		b, _, err := Render(draw())
		again, _, _ := Render(draw())
		if err != nil || forms(b) != "image/png text/plain" || !reflect.DeepEqual(b, again) {
			t.Fatalf("the forms %q (%v), or a second drawing differs", forms(b), err)
		}
		var shown struct{ Width, Height int }
		pixels, err := png.DecodeConfig(bytes.NewReader(b.Data["image/png"]))
		if err := errors.Join(err, json.Unmarshal(b.Metadata["image/png"], &shown)); err != nil {
			t.Fatal(err)
		}
		if pixels.Width/2 != shown.Width || pixels.Height/2 != shown.Height {
			t.Errorf("%+v is shown at %+v", pixels, shown)
		}
		if _, captioned := draw().(*plotting.Figure); captioned && string(b.Metadata["caption"]) != `"Three"` {
			t.Errorf("the caption is %s", b.Metadata["caption"])
		}
	}
}
