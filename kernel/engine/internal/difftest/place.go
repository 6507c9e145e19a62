package difftest

import "fmt"

// A place is a variable or a part of one. Its text is made only if it is chosen.
type place struct {
	typ                     *typ
	assignable, addressable bool
	text                    func() string
}

// place picks one of the places in scope that fit, and favours the latest
// variables. There is always a global of each of the program's types.
func (g *generator) place(depth int, fits func(place) bool) (string, *typ) {
	var found []place
	var visit func(p place, steps int)
	visit = func(p place, steps int) {
		if fits(p) {
			found = append(found, p)
		}
		if steps < 3 {
			for _, part := range g.parts(p, depth) {
				visit(part, steps+1)
			}
		}
	}
	for _, v := range g.variables {
		if v.name != "" {
			visit(place{v.typ, !v.readOnly, !v.readOnly, func() string { return v.name }}, 0)
		}
	}
	p := found[max(g.IntN(len(found)), g.IntN(len(found)))]
	return p.text(), p.typ
}

func (g *generator) read(t *typ, depth int) string {
	text, _ := g.place(depth, func(p place) bool { return p.typ.is(t) })
	return text
}

func (g *generator) target(t *typ) string {
	text, _ := g.place(1, func(p place) bool { return p.assignable && p.typ.is(t) })
	return text
}

func (g *generator) addressable(t *typ) string {
	text, _ := g.place(1, func(p place) bool { return p.addressable && p.typ.is(t) })
	return text
}

func (g *generator) parts(p place, depth int) []place {
	t := p.typ
	switch t.kind {
	case array, slice:
		inMemory := p.addressable || t.kind == slice
		return []place{{t.elem, inMemory, inMemory, func() string { return g.element(p.text(), depth) }}}
	case mapping:
		return []place{{t.elem, true, false, func() string { return p.text() + "[" + g.key(t.key, depth) + "]" }}}
	case structure:
		return fields(t, p.text, p.addressable)
	case pointer:
		whole := place{t.elem, true, true, func() string { return "(*" + p.text() + ")" }}
		return append(fields(t.elem, p.text, true), whole)
	}
	return nil
}

// fields lists the fields of t, with those that embedding promotes.
func fields(t *typ, base func() string, addressable bool) []place {
	var all []place
	for _, f := range t.fields {
		all = append(all, place{f.typ, addressable, addressable, func() string { return base() + "." + f.name }})
	}
	switch inner := t.embedded; {
	case inner == nil:
		return all
	case inner.kind == pointer:
		return append(all, fields(inner.elem, base, true)...)
	default:
		return append(all, fields(inner, base, addressable)...)
	}
}

func (g *generator) element(of string, depth int) string {
	if depth <= 0 || g.chance(3) {
		return of + "[0]"
	}
	return fmt.Sprintf("%s[uint(%s)%%uint(len(%[1]s))]", of, g.expr(g.ofKind(integer), depth-1))
}

func (g *generator) key(t *typ, depth int) string {
	switch {
	case depth > 0 && g.chance(2):
		return g.expr(t, depth-1)
	case t.scalar():
		return g.constant(t)
	}
	return g.literal(t)
}
