package console

import (
	"strings"
	"testing"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

func TestPrinter(t *testing.T) {
	var screen strings.Builder
	p := New(&screen, &screen)
	p.Emit(plugin.Progress{Label: "not a terminal", Done: 1, Total: 2})
	p.bars = true
	for _, e := range []plugin.Event{
		plugin.Progress{Label: "fit", Done: 1, Total: 4},
		plugin.Stream{Name: plugin.Stdout, Text: "open"},
		plugin.Progress{Label: "would overwrite", Done: 2, Total: 4},
		plugin.Result{Bundle: plugin.Text("42")},
		plugin.Display{Bundle: plugin.Bundle{Data: map[string][]byte{plugin.MIMEPNG: nil}}},
	} {
		p.Emit(e)
	}
	if want := eraseLine + "fit [=====               ] 1/4" + eraseLine + "open\n42\n<image/png>\n"; screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}
