package difftest

import (
	"fmt"
	"slices"
	"strings"
)

type kind int

const (
	integer kind = iota
	float
	text
	boolean
	complexNumber
	array
	slice
	mapping
	structure
	pointer
	callback
	valuer // the prelude's interface, which every declared type satisfies
	anything
)

// A typ is a Go type. Two are identical if they have the same name.
type typ struct {
	name      string
	kind      kind
	declared  bool
	bits      int
	signed    bool
	length    int
	key, elem *typ // for a callback, its parameter and result
	fields    []variable
	embedded  *typ // the first field's type, if that is embedded
}

func (t *typ) String() string { return t.name }
func (t *typ) is(u *typ) bool { return t.name == u.name }
func (t *typ) ordered() bool  { return t.kind <= text }
func (t *typ) scalar() bool   { return t.kind <= complexNumber }
func (t *typ) isBox() bool    { return strings.HasPrefix(t.name, "Box[") }

// madeOf reports whether t is scalars and the given kinds, all the way down.
func (t *typ) madeOf(kinds ...kind) bool {
	return t.scalar() || slices.Contains(kinds, t.kind) && (t.elem == nil || t.kind == pointer || t.elem.madeOf(kinds...)) &&
		!slices.ContainsFunc(t.fields, func(f variable) bool { return !f.typ.madeOf(kinds...) })
}

func (t *typ) zeroIsUsable() bool { return t.madeOf(array, structure) }
func (t *typ) comparable() bool   { return t.madeOf(array, structure, pointer, anything) }
func (t *typ) printable() bool    { return t.madeOf(array, structure, slice, mapping, anything) }

// exactKey reports whether t can key a map and holds no NaN, which would make
// keys print in any order.
func (t *typ) exactKey() bool {
	return t.zeroIsUsable() && t.kind != float && t.kind != complexNumber && (t.elem == nil || t.elem.exactKey()) &&
		!slices.ContainsFunc(t.fields, func(f variable) bool { return !f.typ.exactKey() })
}

func pointerTo(t *typ) *typ { return &typ{name: "*" + t.name, kind: pointer, elem: t} }

func basicTypes() []*typ {
	all := []*typ{
		{name: "int", bits: 64, signed: true}, {name: "string", kind: text}, {name: "bool", kind: boolean},
		{name: "float64", kind: float, bits: 64}, {name: "uint8", bits: 8},
		{name: "float32", kind: float, bits: 32}, {name: "uint", bits: 64}, {name: "uintptr", bits: 64},
		{name: "complex64", kind: complexNumber, bits: 32}, {name: "complex128", kind: complexNumber, bits: 64},
	}
	for _, bits := range []int{8, 16, 32, 64} {
		all = append(all, &typ{name: fmt.Sprint("int", bits), bits: bits, signed: true})
		if bits > 8 {
			all = append(all, &typ{name: fmt.Sprint("uint", bits), bits: bits})
		}
	}
	return all
}

// declareTypes chooses the few types that the program uses, so that they meet often.
func (g *generator) declareTypes() {
	const always = 5
	basics := basicTypes()
	g.types = slices.Clone(basics[:always])
	for _, i := range g.Perm(len(basics) - always)[:2] {
		g.types = append(g.types, basics[always+i])
	}
	g.declare(g.anyType())
	for range 6 {
		t := g.compose()
		switch {
		case t.kind == structure && !t.isBox() && !g.chance(5), t.kind < structure && g.chance(3):
			g.declare(t)
		case !slices.ContainsFunc(g.types, t.is):
			g.types = append(g.types, t)
		}
	}
}

func (g *generator) declare(underlying *typ) {
	t := *underlying
	t.name, t.declared = g.name("T")+"§", true
	g.line("type %s %s", &t, underlying)
	g.types = append(g.types, &t)
}

func (g *generator) compose() *typ {
	elem := g.anyType()
	switch g.IntN(13) {
	case 0:
		n := 1 + g.IntN(3)
		return &typ{name: fmt.Sprintf("[%d]%s", n, elem), kind: array, elem: elem, length: n}
	case 1, 2:
		return &typ{name: "[]" + elem.name, kind: slice, elem: elem}
	case 3:
		key := g.typeWhere((*typ).exactKey)
		elem = g.typeWhere((*typ).zeroIsUsable)
		return &typ{name: fmt.Sprintf("map[%s]%s", key, elem), kind: mapping, key: key, elem: elem}
	case 4, 5:
		return pointerTo(elem)
	case 6:
		key := g.anyType()
		if g.chance(2) {
			key, elem = g.basic("int"), g.basic("int") // that of the method Val
		}
		return &typ{name: fmt.Sprintf("func(%s) %s", key, elem), kind: callback, key: key, elem: elem}
	case 7:
		return &typ{name: "Valuer", kind: valuer}
	case 8:
		return &typ{name: "any", kind: anything}
	case 9:
		return &typ{name: "Box[" + elem.name + "]", kind: structure, fields: []variable{{name: "V", typ: elem}}}
	}
	return g.composeStruct()
}

func (g *generator) composeStruct() *typ {
	t := &typ{kind: structure}
	var lines []string
	if g.chance(2) {
		inner := g.typeWhere(func(t *typ) bool { return t.declared || t.kind == valuer })
		if t.embedded = inner; inner.declared && g.chance(3) {
			t.embedded = pointerTo(inner)
		}
		t.fields, lines = []variable{{name: inner.name, typ: t.embedded}}, []string{t.embedded.name}
	}
	for range 1 + g.IntN(3) {
		f := variable{name: g.name(one(g, "f", "F")), typ: g.anyType()}
		t.fields, lines = append(t.fields, f), append(lines, f.name+" "+f.typ.name)
	}
	t.name = "struct{ " + strings.Join(lines, "; ") + " }"
	return t
}

func (g *generator) anyType() *typ { return one(g, g.types...) }

func (g *generator) someTypes(below int) []*typ {
	types := make([]*typ, g.IntN(below))
	for i := range types {
		types[i] = g.anyType()
	}
	return types
}

func (g *generator) basic(name string) *typ {
	return g.typeWhere(func(t *typ) bool { return t.name == name })
}

func (g *generator) ofKind(k kind) *typ { return g.typeWhere(func(t *typ) bool { return t.kind == k }) }

// typeWhere picks one of the program's types, or gives nil if none fits.
func (g *generator) typeWhere(fits func(*typ) bool) *typ {
	for _, i := range g.Perm(len(g.types)) {
		if fits(g.types[i]) {
			return g.types[i]
		}
	}
	return nil
}
