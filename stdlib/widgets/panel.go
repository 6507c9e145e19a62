package widgets

import (
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// A panel is a question's widgets in a front end: the controls above an output
// area.
//
// The answer for the defaults is ordinary output of the cell, which is saved
// with the notebook and shows where widgets do not. The first move erases it,
// and from then on answers go to the output area.
type panel struct {
	comms plugin.Comms
	area  *model

	mu       sync.Mutex // Interact may be called on any goroutine
	question *question
	erase    func() // nil until the first answer is complete
	due      bool   // a redraw is waiting
}

func openPanel(q *question, comms plugin.Comms) error {
	p := &panel{comms: comms, question: q}
	view, err := p.build()
	if err != nil {
		return fmt.Errorf("widgets: %w", err)
	}
	heading := q.heading()
	heading.Data[viewMIME] = fmt.Appendf(nil, `{"model_id":%q,"version_major":2,"version_minor":0}`, view.comm.ID())
	q.show(heading)

	erase := comms.Erasable(func() { err = p.snapshot().answer() })
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase = erase
	return err
}

// snapshot copies the question, since a call that has been abandoned may go on
// reading its settings.
func (p *panel) snapshot() *question {
	p.mu.Lock()
	defer p.mu.Unlock()
	q := *p.question
	q.settings = slices.Clone(q.settings)
	return &q
}

func (p *panel) build() (*model, error) {
	b := builder{comms: p.comms}
	plain := b.layout(state{})
	wide := b.layout(state{"width": "32em", "max_width": "98%"})
	var children []string
	for i, c := range p.question.controls {
		name, fixed, attribute := c.model()
		fixed[attribute] = c.initial()
		fixed["description"] = c.label()
		fixed["layout"] = wide
		fixed["style"] = b.style(name)
		widget := b.control(name, fixed, attribute, func(raw json.RawMessage) (any, bool) {
			setting, ok := c.parse(raw)
			if ok {
				p.move(i, setting)
			}
			return setting, ok
		})
		children = append(children, widget.reference())
	}
	p.area = b.output(plain)
	box := b.control("VBox", state{"children": append(children, p.area.reference()), "layout": plain}, "", nil)
	return box, b.err
}

func (p *panel) move(control int, setting any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.question.settings[control] == setting {
		return
	}
	p.question.settings[control] = setting
	if !p.due {
		p.due = true
		p.comms.Later(p.redraw)
	}
}

func (p *panel) redraw() {
	p.mu.Lock()
	erase := p.erase
	p.due, p.erase = false, nil
	p.mu.Unlock()

	q, out := p.snapshot(), &transcript{}
	err := p.comms.Call(out, func() { out.fail(q.answer()) })
	out.fail(err)
	p.area.set("outputs", out.close())
	if erase != nil {
		erase()
	}
}
