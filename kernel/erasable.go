package kernel

import (
	"crypto/rand"
	"strconv"
	"strings"

	"github.com/tailbook/tailbook/kernel/wire"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// An erasure names a run of a cell's outputs, so that they can be blanked. The
// protocol can update displays only, so printed text becomes displays too.
type erasure struct {
	prefix   string
	from, to int      // the numbers that follow prefix
	named    []string // displays that came with ids
}

// include gives the id under which to show a display.
func (e *erasure) include(id string) string {
	if id != "" {
		e.named = append(e.named, id)
		return id
	}
	e.to++
	return e.prefix + strconv.Itoa(e.to-1)
}

func (o *output) erasable(f func()) (erase func()) {
	e := &erasure{prefix: rand.Text()}
	o.mu.Lock()
	o.flush()
	outer := o.erasure
	o.erasure = e
	o.mu.Unlock()
	defer func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		if o.erasure == e { // or else the cell was abandoned
			o.flush()
			o.erasure = outer
		}
	}()
	f()
	return func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		e.blank(func(kind string, content object) { o.send(kind, content) })
	}
}

func (e *erasure) blank(send func(kind string, content object)) {
	for ; e.from < e.to; e.from++ {
		send(wire.UpdateDisplayData, displayContent(plugin.Text(""), e.prefix+strconv.Itoa(e.from)))
	}
	for _, id := range e.named {
		send(wire.UpdateDisplayData, displayContent(plugin.Text(""), id))
	}
	e.named = nil
}

// textBlock is printed text as a display.
func textBlock(stream, text string) plugin.Bundle {
	b := plugin.Text(strings.TrimSuffix(text, "\n"))
	if stream == plugin.Stderr {
		b.Data["application/vnd.jupyter.stderr"] = b.Data[plugin.MIMEText]
	}
	return b
}
