package difftest

import (
	"fmt"
	"slices"
)

const (
	maxDepth    = 3
	maxCallCost = 300
)

// statements writes up to n statements, then prints the variables of the block.
func (g *generator) statements(n int) {
	simple := []func(){
		g.declareLocal, g.declareLocal, g.assign, g.assign, g.update, g.update, g.assignMany, g.commaOK,
		g.print, g.print, g.builtin, g.call, g.call, g.jump, g.risk,
	}
	nesting := []func(){
		g.ifStatement, g.switchStatement, g.typeSwitch, g.loop, g.loop, g.loop, g.closure, g.deferStatement, g.try, g.gotoStatement, g.concurrent,
	}
	for range n - g.IntN(n/2+1) {
		g.cost += g.repeats
		if g.depth < maxDepth && g.chance(2+g.depth) {
			one(g, nesting...)()
		} else {
			one(g, simple...)()
		}
	}
	for _, v := range g.variables[g.outer:] {
		g.show(v.name, v.typ)
	}
}

func (g *generator) block(locals ...variable) { g.with(func() { g.statements(3) }, locals...) }

// show prints a value, or its parts where printing it whole would give an address.
func (g *generator) show(e string, t *typ) {
	if t.printable() && g.chance(4) {
		g.line(`fmt.Printf("%d: %%T %s\n", %s, %[3]s)`, g.id(), one(g, "%v", "%#v"), e)
		return
	}
	g.line("show(%d, %s)", g.id(), g.visible(e, t))
}

func (g *generator) visible(e string, t *typ) string {
	switch {
	case t.printable():
		return e
	case t.kind == structure:
		return join(t.fields, func(f variable) string { return g.visible(e+"."+f.name, f.typ) })
	case t.kind == pointer:
		return g.visible("(*"+e+")", t.elem)
	case t.kind == callback:
		return g.visible(e+"("+g.literal(t.key)+")", t.elem)
	case t.kind == valuer:
		return e + ".Val(1)"
	}
	return "len(" + e + "), " + g.visible(e+"[0]", t.elem)
}

func (g *generator) print() {
	t := g.anyType()
	g.show("("+g.expr(t, 3)+")", t)
}

// local adds a variable to the block. It may shadow one of an outer block.
func (g *generator) local(t *typ) string {
	name := g.name("v")
	if i := g.IntN(g.outer); g.variables[i].name != "" && !g.variables[i].unique && g.chance(2) {
		g.variables = slices.Clone(g.variables)
		name, g.variables[i].name = g.variables[i].name, ""
	}
	g.variables = append(g.variables, variable{name: name, typ: t})
	return name
}

func (g *generator) declareLocal() {
	t := g.anyType()
	switch e, v := g.expr(t, 3), g.value(t, 2); g.IntN(5) {
	case 0:
		g.line("var %s %s = %s", g.local(t), t, v)
	case 1:
		u := g.typeWhere((*typ).zeroIsUsable)
		g.line("var %s %s", g.local(u), u)
	case 2:
		u := g.anyType()
		other := g.expr(u, 1)
		g.line("%s, %s := swap(%s, %s)", g.local(t), g.local(u), other, e)
	default:
		g.line("%s := %s", g.local(t), e)
	}
}

func (g *generator) assign() {
	t := g.anyType()
	g.line("%s = %s", g.target(t), g.value(t, 3))
}

func (g *generator) assignMany() {
	t, u := g.anyType(), g.anyType()
	switch g.IntN(3) {
	case 0:
		g.line("%s, %s = %[2]s, %[1]s", g.target(t), g.target(t))
	case 1:
		g.line("%s, %s = swap(%s, %s)", g.target(t), g.target(u), g.expr(u, 1), g.expr(t, 1))
	default:
		g.line("%s, _, %s = %s, %s, %s", g.target(t), g.target(u), g.value(t, 2), g.expr(u, 1), g.value(u, 2))
	}
}

func (g *generator) update() {
	t := g.typeWhere(func(t *typ) bool { return t.scalar() && t.kind != boolean })
	target := g.target(t)
	switch choice := g.IntN(5); {
	case t.kind == text:
		g.line("%s += %s", target, g.constant(t))
	case choice == 0:
		g.line("%s%s", target, one(g, "++", "--"))
	case t.kind != integer:
		g.line("%s %s= %s", target, one(g, "+", "-"), g.value(t, 2))
	case choice == 1:
		g.line("%s %s= %s", target, one(g, "/", "%"), g.divisor(t, 1))
	case choice == 2:
		g.line("%s %s= %s", target, one(g, "<<", ">>"), g.shiftCount(1))
	default:
		g.line("%s %s= %s", target, one(g, "+", "-", "*", "&", "|", "^", "&^"), g.value(t, 2))
	}
}

func (g *generator) commaOK() {
	t, ok := g.typeWhere((*typ).zeroIsUsable), g.basic("bool")
	e := fmt.Sprintf("any(%s).(%s)", g.expr(one(g, t, g.anyType()), 1), t)
	if m := g.ofKind(mapping); m != nil && !g.chance(3) {
		t, e = m.elem, g.read(m, 1)+"["+g.key(m.key, 1)+"]"
	}
	if g.chance(2) {
		g.line("%s, %s = %s", g.target(t), g.target(ok), e)
	} else {
		g.line("%s, %s := %s", g.local(t), g.local(ok), e)
	}
}

// builtin changes a slice, a map or a Box in place.
func (g *generator) builtin() {
	t := g.typeWhere(func(t *typ) bool { return t.kind == slice || t.kind == mapping || t.isBox() })
	switch choice := g.IntN(5); {
	case t == nil:
		g.assign()
	case t.isBox():
		g.line("%s.Set(%s)", g.addressable(t), g.value(t.fields[0].typ, 2))
	case choice == 0 && t.elem.zeroIsUsable():
		g.line("clear(%s)", g.read(t, 1))
	case t.kind == mapping:
		g.line("delete(%s, %s)", g.read(t, 1), g.key(t.key, 1))
	case choice == 1:
		g.line("show(%d, copy(%s, %s))", g.id(), g.read(t, 1), g.expr(t, 2))
	case choice == 2: // into the array that it already has
		g.line("_ = append(%s[:len(%[1]s)-1], %s)", g.read(t, 0), g.value(t.elem, 2))
	case choice == 3 && t.elem.ordered():
		g.line("slices.Sort(%s)", g.read(t, 1))
	default:
		list, params := g.parameters("a", []*typ{t.elem})
		s, target := g.read(t, 0), g.target(t)
		g.with(func() {
			g.line("%s = apply(few(%s), func(%s) %s { return %s })", target, s, list, t.elem, g.value(t.elem, 2))
		}, params...)
	}
}

// effect gives a call that may change variables, or nil if none is cheap enough.
func (g *generator) effect() (*function, string) {
	if len(g.effectful) == 0 {
		return nil, ""
	}
	f := one(g, g.effectful...)
	if g.repeats*f.cost > maxCallCost {
		return nil, ""
	}
	g.cost += g.repeats * f.cost
	name := f.name
	if f.receiver != nil {
		t := g.typeWhere(func(t *typ) bool { return t.is(f.receiver) || t.embedded != nil && t.embedded.is(f.receiver) })
		name = g.addressable(t) + "." + name
	}
	return f, fmt.Sprintf("%s(%s)", name, join(f.params, func(t *typ) string { return g.value(t, 2) }))
}

func (g *generator) call() {
	switch f, call := g.effect(); {
	case f == nil:
		g.update()
	case len(f.results) == 0 || g.chance(5):
		g.line("%s", call)
	case g.chance(2):
		g.line("%s := %s", join(f.results, g.local), call)
	default: // to whole variables, which the call cannot move
		g.line("%s = %s", join(f.results, g.wholeVariable), call)
	}
}

func (g *generator) wholeVariable(t *typ) string {
	fit := slices.DeleteFunc(slices.Clone(g.variables), func(v variable) bool { return v.name == "" || v.readOnly || !v.typ.is(t) })
	return one(g, fit...).name
}

func (g *generator) closure() {
	f := g.signature(g.name("do"))
	g.define(f.name+" := func", f)
	g.line("_ = %s", f.name)
	g.call()
}

// inPlace writes a function literal that runs once for each time it is reached.
func (g *generator) inPlace(before, after string) {
	f := &function{}
	g.line("%s", before)
	g.body(f, nil, 3, func() {})
	g.line("%s", after)
	g.cost += g.repeats * f.cost
}

func (g *generator) deferStatement() {
	if f, call := g.effect(); f != nil && g.chance(2) {
		g.line("defer %s", call)
	} else if g.chance(2) {
		g.line("defer show(%d, %s)", g.id(), g.expr(g.typeWhere((*typ).printable), 2))
	} else {
		g.inPlace("defer func() {", "}()")
	}
}

// concurrent hands a value over from a goroutine, while the sender's parent waits.
func (g *generator) concurrent() {
	t, c := g.anyType(), g.name("c")
	g.line("%s := make(chan %s, %d)", c, t, g.IntN(2))
	g.inPlace(fmt.Sprintf("go func(sent %s) {\ndefer func() { %s <- sent }()\nfunc() {", t, c), "}()\n}("+g.value(t, 2)+")")
	if g.chance(2) {
		g.line("%s := <-%s", g.local(t), c)
		return
	}
	v := variable{name: g.name("v"), typ: t}
	g.line("select {\ncase <-(chan int)(nil):\ncase %s := <-%s:", v.name, c)
	g.block(v)
	g.line("}")
}
