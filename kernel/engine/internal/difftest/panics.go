package difftest

// try writes statements that may panic, in a function that recovers.
func (g *generator) try() {
	g.line("func() {\ndefer func() { caught(%d, recover()) }()", g.id())
	g.with(func() {
		g.function, g.loops, g.recovers = &function{}, nil, true
		if g.chance(3) { // replaces a panic, or starts one
			g.line("defer func() {\n%s\npanic(%d)\n}()", one(g, "", "caught(0, recover())", "func() { caught(0, recover()) }()"), g.id())
		}
		g.statements(2)
		g.risk()
		g.risk()
	})
	g.line("}()")
}

// risk writes a statement with one operation that may panic, and no call that
// prints, since Go leaves the order of the two open.
func (g *generator) risk() {
	if !g.recovers {
		g.print()
		return
	}
	g.line("{")
	defer g.line("}")
	g.with(func() {
		g.quiet, g.calls = true, noCalls
		n, t := g.ofKind(integer), g.anyType()
		index := func() string { return "(" + g.expr(n, 1) + " % 5)" }
		switch g.IntN(11) {
		case 0:
			g.line("%s = %s %s %s", g.target(n), g.expr(n, 1), one(g, "/", "%"), index())
		case 1:
			g.line("%s = %s << %s", g.target(n), g.expr(n, 1), index())
		case 2:
			if s := g.typeWhere(func(t *typ) bool { return t.kind == array || t.kind == slice }); s != nil {
				g.line("%s[%s] = %s", g.addressable(s), index(), g.value(s.elem, 1))
			}
		case 3:
			g.line("show(%d, %s[%s])", g.id(), g.read(g.ofKind(text), 0), one(g, index(), index()+":", ":"+index(), "2:"+index()))
		case 4:
			g.line("show(%d, make([]int, 2, 3)[%s])", g.id(), one(g, index(), index()+":", "1:"+index(), ":2:"+index()))
		case 5:
			g.line("show(%d, [2]int8(make([]int8, %s)))", g.id(), index())
		case 6:
			g.line("_ = any(%s).(%s)", g.expr(g.anyType(), 1), t)
		case 7:
			g.line("var none %s\n%s", one(g, "*Box[int]", "struct{ *Box[int] }"), one(g, "none.V++", "show(0, none.V)", "none.Get()", "none.Set(1)"))
		case 8:
			g.line("%s", one(g, "var none map[int]int\nnone[1]++", "var none func()\nnone()", "var none Valuer\nnone.Val(1)",
				"show(0, any([]int{}) == any([]int{}))", "var none chan int\nclose(none)"))
		case 9:
			g.line("if (%s) {\npanic(%s)\n}", g.condition(), g.expr(g.typeWhere((*typ).printable), 1))
		default:
			g.line("if (%s) {\npanic(fmt.Errorf(\"wrapped: %%w\", Fault{%s}))\n}", g.condition(), g.value(g.basic("int"), 1))
		}
	})
}
