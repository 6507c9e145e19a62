package difftest

import (
	"fmt"
	"slices"
)

// value gives an expression that can be assigned to a t. It may be a constant,
// or need an implicit conversion.
func (g *generator) value(t *typ, depth int) string {
	switch {
	case t.scalar() && g.chance(5):
		return g.constant(t)
	case (t.kind == valuer || t.kind == anything) && g.chance(2):
		return g.expr(g.dynamicType(t), depth-1)
	}
	return g.expr(t, depth)
}

func (g *generator) condition() string { return g.expr(g.basic("bool"), 2) }

// expr gives an expression of exactly type t that is not a constant.
func (g *generator) expr(t *typ, depth int) string {
	if depth <= 0 || g.chance(6) {
		return g.read(t, depth)
	}
	depth--
	if g.chance(3) {
		if e := g.callExpr(t, depth); e != "" {
			return e
		}
	}
	switch t.kind {
	case integer:
		return g.integerExpr(t, depth)
	case float:
		return g.floatExpr(t, depth)
	case complexNumber:
		return g.complexExpr(t, depth)
	case text:
		return g.textExpr(t, depth)
	case boolean:
		return fmt.Sprintf("%s(%s)", t, g.boolExpr(depth))
	case slice:
		if g.chance(2) {
			return g.sliceExpr(t, depth)
		}
	case pointer:
		if g.chance(2) {
			return "(&" + g.addressable(t.elem) + ")"
		}
	case callback:
		return g.callbackExpr(t, depth)
	}
	return g.construct(t, func(part *typ) string { return g.expr(part, depth) })
}

// callExpr gives a call or another form that suits any type, or "".
func (g *generator) callExpr(t *typ, depth int) string {
	switch g.IntN(9) {
	case 0:
		if !g.quiet {
			return fmt.Sprintf("trace(%d, %s)", g.id(), g.expr(t, depth))
		}
	case 1:
		return fmt.Sprintf("pick(%s, %s, %s)", g.expr(g.basic("bool"), depth), g.expr(t, depth), g.expr(t, depth))
	case 2:
		return fmt.Sprintf("last[%s](%s)", t, join(make([]int, 1+g.IntN(3)), func(int) string { return g.value(t, depth) }))
	case 3:
		return fmt.Sprintf("func() %s { return %s }()", t, g.value(t, depth))
	case 4:
		return fmt.Sprintf("(Box[%s]{%s}).%s", t, g.value(t, depth), one(g, "V", "Get()"))
	case 5:
		if t.kind != anything {
			return fmt.Sprintf("any(%s).(%s)", g.expr(t, depth), t)
		}
	case 6:
		if f := g.typeWhere(func(f *typ) bool { return f.kind == callback && f.elem.is(t) }); f != nil && g.calls == allCalls {
			return fmt.Sprintf("(%s)(%s)", g.expr(f, depth), g.value(f.key, depth))
		}
	default:
		fit := slices.DeleteFunc(slices.Clone(g.pure), func(f *function) bool { return !f.results[0].is(t) })
		if len(fit) > 0 && g.calls == allCalls {
			f := one(g, fit...)
			return fmt.Sprintf("%s(%s)", f.name, join(f.params, func(p *typ) string { return g.expr(p, depth) }))
		}
	}
	return ""
}

func (g *generator) binary(t *typ, depth int, operators ...string) string {
	operands := []string{g.expr(t, depth), g.value(t, depth)}
	first := g.IntN(2)
	return fmt.Sprintf("(%s %s %s)", operands[first], one(g, operators...), operands[1-first])
}

func (g *generator) extreme(t *typ, depth int) string {
	return fmt.Sprintf("%s(%s, %s)", one(g, "min", "max"), g.expr(t, depth), g.value(t, depth))
}

func (g *generator) divisor(t *typ, depth int) string {
	return one(g, "3", "8", fmt.Sprintf("(%s | 1)", g.expr(t, depth)))
}

func (g *generator) shiftCount(depth int) string {
	if g.chance(2) {
		return fmt.Sprint(one(g, 0, 1, 3, 7, 8, 31, 32, 63, 64, 70))
	}
	return fmt.Sprintf("(%s & %d)", g.expr(g.ofKind(integer), depth), one(g, 7, 63, 127))
}

func (g *generator) integerExpr(t *typ, depth int) string {
	switch g.IntN(13) {
	case 0:
		return fmt.Sprintf("(%s %s %s)", g.expr(t, depth), one(g, "/", "%"), g.divisor(t, depth))
	case 1:
		return fmt.Sprintf("(%s %s %s)", g.expr(t, depth), one(g, "<<", ">>"), g.shiftCount(depth))
	case 2:
		return fmt.Sprintf("(%s + 1<<(%s&15))", g.expr(t, depth), g.expr(g.ofKind(integer), depth))
	case 3:
		return fmt.Sprintf("(%s%s)", one(g, "-", "^", "+"), g.expr(t, depth))
	case 4, 5:
		return fmt.Sprintf("%s(%s)", t, g.expr(g.ofKind(integer), depth))
	case 6:
		return fmt.Sprintf("%s(small(%s))", t, g.expr(g.ofKind(float), depth))
	case 7:
		sized := g.typeWhere(func(t *typ) bool { return t.kind == text || t.kind == slice || t.kind == mapping })
		return fmt.Sprintf("%s(len(%s))", t, g.expr(sized, depth))
	case 8:
		return g.extreme(t, depth)
	case 9:
		if g.calls >= methodCalls {
			return fmt.Sprintf("%s(%s)", t, g.methodCall(depth))
		}
		return fmt.Sprintf(`%s((%s + "z")[0])`, t, g.expr(g.ofKind(text), depth))
	}
	return g.binary(t, depth, "+", "-", "*", "&", "|", "^", "&^")
}

func (g *generator) receiverType() *typ {
	return g.typeWhere(func(t *typ) bool { return t.declared || t.kind == valuer || t.kind == pointer && t.elem.declared })
}

func (g *generator) methodCall(depth int) string {
	t := g.receiverType()
	receiver, argument := g.expr(t, depth), g.value(g.basic("int"), depth)
	if g.chance(4) {
		return fmt.Sprintf("(%s).Val(%s, %s)", t, receiver, argument)
	}
	return fmt.Sprintf("(%s).Val(%s)", receiver, argument)
}

func (g *generator) floatExpr(t *typ, depth int) string {
	switch g.IntN(9) {
	case 0:
		return t.name + g.binary(t, depth, "*")
	case 1:
		return fmt.Sprintf("%s(%s / %s)", t, g.value(t, depth), g.expr(t, depth))
	case 2:
		return "(-" + g.expr(t, depth) + ")"
	case 3:
		return fmt.Sprintf("%s(%s)", t, g.expr(g.ofKind(integer), depth))
	case 4:
		return fmt.Sprintf("%s(%s)", t, g.expr(g.ofKind(float), depth))
	case 5:
		return g.extreme(t, depth)
	case 6:
		if c := g.ofKind(complexNumber); c != nil {
			return fmt.Sprintf("%s(%s(%s))", t, one(g, "real", "imag"), g.expr(c, depth))
		}
		return fmt.Sprintf("%s(math.%s(%s))", t, one(g, "Sqrt", "Floor", "Abs"), g.expr(g.basic("float64"), depth))
	}
	return g.binary(t, depth, "+", "-")
}

func (g *generator) complexExpr(t *typ, depth int) string {
	from := func(k kind, conversion string) string {
		return fmt.Sprintf("%s(complex(float%d(%s(%s)), 3))", t, t.bits, conversion, g.expr(g.ofKind(k), depth))
	}
	switch g.IntN(5) {
	case 0:
		return from(float, "")
	case 1: // small whole parts multiply exactly, fused or not
		return fmt.Sprintf("(%s * %s)", from(integer, "int8"), from(integer, "int8"))
	case 2:
		return "(-" + g.expr(t, depth) + ")"
	}
	return g.binary(t, depth, "+", "-")
}

func (g *generator) textExpr(t *typ, depth int) string {
	switch g.IntN(7) {
	case 0:
		return fmt.Sprintf("%s(rune(%s))", t, g.expr(g.ofKind(integer), depth))
	case 1:
		return fmt.Sprintf("%s(%s(%s))", t, one(g, "[]byte", "[]rune"), g.expr(g.ofKind(text), depth))
	case 2:
		return fmt.Sprintf(`(%s + "xy")[%s]`, g.expr(t, depth), one(g, "1:", ":2", "1:2", "2:"))
	case 3:
		return g.extreme(t, depth)
	case 4: // a String method prints only numbers, so it never comes back here
		return fmt.Sprintf("%s(short(fmt.Sprint(%s)))", t, g.expr(g.basic(one(g, "int", "float64", "bool")), depth))
	}
	return "short" + g.binary(t, depth, "+")
}

func (g *generator) boolExpr(depth int) string {
	switch g.IntN(6) {
	case 0:
		return "!" + g.expr(g.ofKind(boolean), depth)
	case 1:
		return g.binary(g.ofKind(boolean), depth, "&&", "||")
	case 2:
		t := g.typeWhere((*typ).comparable)
		return fmt.Sprintf("%s %s %s", g.expr(t, depth), one(g, "==", "!="), g.value(t, depth))
	}
	return g.binary(g.typeWhere((*typ).ordered), depth, "<", "<=", ">", ">=", "==", "!=")
}

func (g *generator) sliceExpr(t *typ, depth int) string {
	s := g.read(t, 0)
	switch g.IntN(5) {
	case 0:
		return fmt.Sprintf("%s[len(%[1]s)/2:]", s)
	case 1:
		return fmt.Sprintf("append(%s[:1:1], few(%s)...)", s, g.expr(t, depth))
	case 2:
		return "slices.Clone(" + s + ")"
	case 3:
		if a := g.typeWhere(func(a *typ) bool { return a.kind == array && a.elem.is(t.elem) }); a != nil {
			return fmt.Sprintf("(%s)(%s[:])", t, g.addressable(a))
		}
	}
	return fmt.Sprintf("append(%s[:len(%[1]s):len(%[1]s)], %s)", s, g.value(t.elem, depth))
}

func (g *generator) callbackExpr(t *typ, depth int) (e string) {
	if t.name == "func(int) int" && g.calls >= methodCalls && g.chance(2) {
		return "(" + g.expr(g.receiverType(), depth) + ").Val"
	}
	list, params := g.parameters("a", []*typ{t.key})
	g.with(func() {
		g.calls = min(g.calls, methodCalls)
		e = fmt.Sprintf("func(%s) %s { return %s }", list, t.elem, g.value(t.elem, depth+1))
	}, params...)
	return e
}
