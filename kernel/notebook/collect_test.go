package notebook

import (
	"path/filepath"
	"reflect"
	"testing"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

func TestCollectorKeepsWhatAFrontEndWouldShow(t *testing.T) {
	c := newCollector("", Options{})
	first, second := c.forCell(0), c.forCell(1)
	for _, e := range []plugin.Event{
		plugin.Stream{Name: plugin.Stdout, Text: "gone"},
		plugin.Clear{Wait: true},
		plugin.Stream{Name: plugin.Stdout, Text: "caf\xc3"},
		plugin.Progress{Label: "never saved"},
		plugin.Stream{Name: plugin.Stdout, Text: "\xa9"},
		plugin.Display{Bundle: plugin.Text("old"), ID: "live"},
		plugin.Clear{Wait: true}, // nothing follows it
	} {
		first.Emit(e)
	}
	second.Emit(plugin.Display{Bundle: plugin.Text("new"), ID: "live", Update: true})
	second.Emit(plugin.Result{Bundle: plugin.Text("gone")})
	second.Emit(plugin.Clear{})
	cells := make([]Cell, 2)
	c.finish(cells)
	want := []Cell{{Outputs: []Output{{Type: Stream, Name: plugin.Stdout, Text: "café"}, {Type: Display, Bundle: plugin.Text("new")}}}, {}}
	if !reflect.DeepEqual(cells, want) {
		t.Errorf("got %+v", cells)
	}
}

func TestNoAbsolutePathIsRecorded(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "paper")
	for path, want := range map[string]string{
		"./data/a.csv":                        "data/a.csv",
		"../a.csv":                            "../a.csv",
		filepath.Join(dir, "data", "a.csv"):   "data/a.csv",
		filepath.Join(root, "other", "a.csv"): "a.csv",
	} {
		if got := portablePath(dir, path); got != want {
			t.Errorf("%s is recorded as %s, want %s", path, got, want)
		}
	}
}
