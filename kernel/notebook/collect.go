package notebook

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tailbook/tailbook/kernel/engine"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// A collector turns a run's events into the outputs that a front end would be
// left showing.
type collector struct {
	dir     string
	forward plugin.Output
	discard bool

	mu       sync.Mutex // goroutines may print after their cell has ended
	finished bool
	cells    map[int]*cellOutputs
	displays map[string][]*pending // by display ID
	files    map[DataFile]bool
}

type cellOutputs struct {
	list      []*pending
	clearNext bool
}

// A pending output can still grow or be replaced.
type pending struct {
	Output
	printed strings.Builder
}

func newCollector(dir string, opts Options) *collector {
	return &collector{
		dir: dir, forward: opts.Output, discard: opts.DiscardOutputs,
		cells: map[int]*cellOutputs{}, displays: map[string][]*pending{}, files: map[DataFile]bool{},
	}
}

func (c *collector) forCell(index int) plugin.Output {
	outputs := &cellOutputs{}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.cells[index] = outputs
	return plugin.OutputFunc(func(event plugin.Event) {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.finished {
			return
		}
		if c.forward != nil {
			c.forward.Emit(event)
		}
		if read, ok := event.(plugin.FileRead); ok {
			c.files[DataFile{Path: portablePath(c.dir, read.Path), SHA256: read.SHA256}] = true
		} else if !c.discard {
			c.store(outputs, event)
		}
	})
}

func (c *collector) store(outputs *cellOutputs, event plugin.Event) {
	switch e := event.(type) {
	case plugin.Stream:
		outputs.print(e)
	case plugin.Result:
		outputs.add(Output{Type: Result, Bundle: e.Bundle})
	case plugin.Display:
		if e.Update {
			for _, shown := range c.displays[e.ID] {
				shown.Bundle = e.Bundle
			}
		} else if shown := outputs.add(Output{Type: Display, Bundle: e.Bundle}); e.ID != "" {
			c.displays[e.ID] = append(c.displays[e.ID], shown)
		}
	case plugin.Clear:
		if outputs.clearNext = e.Wait; !e.Wait {
			outputs.list = nil
		}
	}
}

func (c *collector) fail(index int, err *engine.Error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.cells[index].add(Output{Type: Error, Name: string(err.Kind), Text: err.Message, Traceback: err.Traceback})
}

// finish gives each cell its outputs, and lists the files that were read.
func (c *collector) finish(cells []Cell) []DataFile {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.finished = true
	for index, outputs := range c.cells {
		for _, p := range outputs.list {
			if p.Type == Stream {
				p.Text = strings.ToValidUTF8(p.printed.String(), "\ufffd")
			}
			cells[index].Outputs = append(cells[index].Outputs, p.Output)
		}
	}
	return slices.Collect(maps.Keys(c.files))
}

func (o *cellOutputs) add(out Output) *pending {
	if o.clearNext {
		o.list, o.clearNext = nil, false
	}
	p := &pending{Output: out}
	o.list = append(o.list, p)
	return p
}

// print joins text to the last output if it can, so that the file does not
// depend on how the text was chunked.
func (o *cellOutputs) print(s plugin.Stream) {
	if s.Text == "" {
		return
	}
	n := len(o.list)
	if o.clearNext || n == 0 || o.list[n-1].Type != Stream || o.list[n-1].Name != s.Name {
		o.add(Output{Type: Stream, Name: s.Name})
	}
	o.list[len(o.list)-1].printed.WriteString(s.Text)
}
