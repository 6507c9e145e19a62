package difftest

import (
	"fmt"
	"math"
	"strconv"
)

// constant gives an untyped constant that a scalar type can hold.
func (g *generator) constant(t *typ) string {
	switch t.kind {
	case integer:
		largest := uint64(math.MaxUint64) >> (64 - t.bits)
		if t.signed {
			largest >>= 1
		}
		n := one(g, 0, 1, 2, g.Uint64N(10), g.Uint64N(100), g.Uint64N(largest), largest-1, largest)
		if t.signed && g.chance(3) {
			return fmt.Sprintf("(-%d)", n+1)
		}
		return fmt.Sprintf(one(g, "%d", "%d", "%d", "%#x", "%d.0"), n)
	case float:
		return one(g, "0", "1", "0.1", "(-2.5)", "(7/2)", "(1/3.0)", "1e30", "1e-40", "16777217", "math.Pi", fmt.Sprintf("%.3f", 100*g.Float64()))
	case complexNumber:
		return one(g, "0", "1", "2i", "(0.1-3i)")
	case text:
		return strconv.Quote(one(g, "", "a", "b", "go", "héé", "世", "\xff", "a b"))
	}
	return one(g, "true", "false", "(1 < 2)")
}

// literal gives a value of type t that uses no variable.
func (g *generator) literal(t *typ) string { return g.construct(t, g.literal) }

// construct gives a new value of type t, with parts from part.
func (g *generator) construct(t *typ, part func(*typ) string) string {
	switch t.kind {
	case array, slice:
		n := t.length
		if t.kind == slice {
			n = 1 + g.IntN(3)
		}
		if t.elem.zeroIsUsable() && g.chance(3) {
			return fmt.Sprintf("%s{%d: %s}", t, n-1, part(t.elem))
		}
		return fmt.Sprintf("%s{%s}", t, join(make([]int, n), func(int) string { return part(t.elem) }))
	case mapping:
		return fmt.Sprintf("%s{%s: %s}", t, part(t.key), part(t.elem))
	case structure:
		if g.chance(2) {
			return fmt.Sprintf("%s{%s}", t, join(t.fields, func(f variable) string { return part(f.typ) }))
		}
		var given []variable
		for _, i := range g.Perm(len(t.fields)) {
			if f := t.fields[i]; !f.typ.zeroIsUsable() || !g.chance(3) {
				given = append(given, f)
			}
		}
		return fmt.Sprintf("%s{%s}", t, join(given, func(f variable) string { return f.name + ": " + part(f.typ) }))
	case pointer:
		if k := t.elem.kind; array <= k && k <= structure {
			return "(&" + g.construct(t.elem, part) + ")"
		}
		return "new(" + part(t.elem) + ")"
	case callback:
		return fmt.Sprintf("func(%s) %s { return %s }", t.key, t.elem, g.literal(t.elem))
	case valuer, anything:
		return fmt.Sprintf("%s(%s)", t, part(g.dynamicType(t)))
	}
	return fmt.Sprintf("%s(%s)", t, g.constant(t))
}

// dynamicType picks a type for an interface to hold. None holds another Valuer.
func (g *generator) dynamicType(of *typ) *typ {
	if of.kind == anything {
		return g.typeWhere((*typ).zeroIsUsable)
	}
	t := g.typeWhere(func(t *typ) bool { return t.declared && t.printable() })
	if p := pointerTo(t); g.typeWhere(p.is) != nil && g.chance(2) {
		return p
	}
	return t
}
