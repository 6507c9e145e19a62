package kernel

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/tailbook/tailbook/kernel/wire"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// tapeLimit is the most output, in bytes, that is kept to be shown again.
const tapeLimit = 16 << 20

// bars is a cell's progress bars, which share one display.
//
// The protocol cannot remove one display, only clear the whole cell. So a bar
// that is the cell's only output is cleared. Otherwise it is blanked, and when
// the cell ends a notebook's front end is told to clear the cell and is sent the
// other outputs again. Clients that run a notebook unattended get no bars.
type bars struct {
	wanted bool
	tasks  []plugin.Progress
	id     string // of the display, while the cell has one

	others     bool // the cell has other outputs
	clearDue   bool // the next output will clear the cell
	replayable bool // tape holds all the other outputs
	tape       []wire.Outgoing
	tapeSize   int
}

// note records an output that is not a bar.
func (b *bars) note(kind string, content json.RawMessage) {
	if kind != wire.UpdateDisplayData {
		if b.clearDue {
			b.noteClear(false)
		}
		b.others = true
	}
	if b.tapeSize += len(content); b.tapeSize > tapeLimit || !b.replayable {
		b.replayable, b.tape = false, nil
		return
	}
	b.tape = append(b.tape, wire.Outgoing{Type: kind, Content: content})
}

// noteUnknown records an output that the front end added itself.
func (b *bars) noteUnknown() { b.others, b.replayable, b.tape = true, false, nil }

// noteClear records a clear, which may wait for the next output.
func (b *bars) noteClear(wait bool) {
	if b.clearDue = wait; !wait {
		b.id, b.others, b.tape, b.tapeSize = "", false, nil, 0
	}
}

func (o *output) progress(p plugin.Progress) {
	b := &o.bars
	if !b.wanted {
		return
	}
	switch i := slices.IndexFunc(b.tasks, func(t plugin.Progress) bool { return t.ID == p.ID }); {
	case p.Finished && i < 0:
		return
	case p.Finished:
		b.tasks = slices.Delete(b.tasks, i, i+1)
	case i < 0:
		b.tasks = append(b.tasks, p)
	default:
		b.tasks[i] = p
	}
	o.drawBars()
}

func (o *output) drawBars() {
	b := &o.bars
	if b.id == "" && len(b.tasks) > 0 {
		o.flush()
	}
	switch {
	case b.id == "" && (len(b.tasks) == 0 || b.clearDue && b.others): // a bar would set off the clear
	case b.id == "":
		b.id, b.clearDue = rand.Text(), false
		o.send(wire.DisplayData, displayContent(barsBundle(b.tasks), b.id))
	case len(b.tasks) == 0 && !b.others:
		b.id = ""
		o.send(wire.ClearOutput, object{"wait": false})
	default:
		o.send(wire.UpdateDisplayData, displayContent(barsBundle(b.tasks), b.id))
	}
}

// removeBars leaves the cell as if it had shown none.
func (o *output) removeBars() {
	b := &o.bars
	if len(b.tasks) > 0 {
		b.tasks = nil
		o.drawBars()
	}
	if b.id != "" && b.replayable {
		o.send(wire.ClearOutput, object{"wait": true})
		for _, m := range b.tape {
			o.send(m.Type, m.Content)
		}
	}
	*b = bars{}
}

func barsBundle(tasks []plugin.Progress) plugin.Bundle {
	var lines []string
	var page strings.Builder
	for _, t := range tasks {
		count, extent := fmt.Sprint(t.Done), ""
		if t.Total > 0 {
			count, extent = fmt.Sprintf("%d of %d", t.Done, t.Total), fmt.Sprintf(` value="%d" max="%d"`, t.Done, t.Total)
		}
		lines = append(lines, t.Label+": "+count)
		fmt.Fprintf(&page, `<div class="tex2jax_ignore mathjax_ignore"><progress%s style="width:16em;vertical-align:middle"></progress> %s: %s</div>`,
			extent, html.EscapeString(t.Label), count)
	}
	b := plugin.Text(strings.Join(lines, "\n"))
	if len(tasks) > 0 {
		b.Data[plugin.MIMEHTML] = []byte(page.String())
	}
	return b
}
