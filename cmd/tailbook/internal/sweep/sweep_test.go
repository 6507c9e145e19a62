package sweep

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

func TestLine(t *testing.T) {
	var r Records
	path := []float64{0.1, math.NaN(), math.Inf(-1)}
	for _, e := range []plugin.Event{
		plugin.Record{Name: "var", Value: 1.0},
		plugin.Stream{Text: "ignored"},
		plugin.Record{Name: "path", Value: path},
		plugin.Record{Name: "by \"month\"", Value: map[string]any{"m": time.May, "none": nil}},
		plugin.Record{Name: "var", Value: 2.5},
	} {
		r.Emit(e)
	}
	path[0] = 9 // too late
	line, err := r.Line(map[string]json.RawMessage{"w": []byte("[\n 1,\n 2\n]"), "level": []byte("0.99")})
	want := `{"level":0.99,"w":[1,2],"var":2.5,"path":[0.1,null,"-Inf"],"by \"month\"":{"m":"May","none":null}}` + "\n"
	if err != nil || string(line) != want {
		t.Errorf("got %s, %v", line, err)
	}
}

func TestValueWithNoJSONIsAnError(t *testing.T) {
	loop := []any{nil}
	loop[0] = loop
	for _, value := range []any{func() {}, loop} {
		var r Records
		r.Emit(plugin.Record{Name: "bad", Value: value})
		if _, err := r.Line(nil); err == nil || !strings.Contains(err.Error(), `"bad"`) {
			t.Errorf("got %v", err)
		}
	}
}
