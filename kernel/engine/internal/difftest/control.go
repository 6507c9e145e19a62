package difftest

import (
	"fmt"
	"slices"
)

const maxTurns = 3

func (g *generator) ifStatement() {
	var locals []variable
	init := ""
	if t := g.anyType(); g.chance(3) {
		locals = []variable{{name: g.name("v"), typ: t}}
		init = fmt.Sprintf("%s := (%s); ", locals[0].name, g.expr(t, 2))
	}
	g.line("if %s(%s) {", init, g.condition())
	g.block(locals...)
	for _, header := range []string{"} else if (" + g.condition() + ") {", "} else {"} {
		if g.chance(3) {
			g.line("%s", header)
			g.block(locals...)
		}
	}
	g.line("}")
}

func (g *generator) switchStatement() {
	label := g.condition
	if t := g.ofKind(integer); g.chance(3) {
		g.line("switch {")
	} else {
		g.line("switch (%s & 3) {", g.expr(t, 2))
		constants := g.Perm(6)
		label = func() string {
			if g.chance(2) {
				return g.expr(t, 1) + " & 3"
			}
			constants = constants[1:]
			return fmt.Sprint(constants[0])
		}
	}
	clauses, otherwise := 2+g.IntN(2), g.IntN(4)
	for i := range clauses {
		if i == otherwise {
			g.line("default:")
		} else {
			g.line("case %s:", join(make([]int, 1+g.IntN(2-i/2)), func(int) string { return label() }))
		}
		if g.chance(5) {
			g.line("if (%s) {\nbreak\n}", g.condition())
		}
		g.block()
		if i < clauses-1 && g.chance(4) {
			g.line("fallthrough")
		}
	}
	g.line("}")
}

func (g *generator) typeSwitch() {
	subject, name := g.anyType(), g.name("v")
	g.line("switch %s := any(%s).(type) {", name, g.expr(subject, 2))
	var seen []*typ
	for range 3 {
		t := one(g, subject, g.anyType(), g.anyType())
		// Only these interfaces are sure to hold what the program expects of them.
		if slices.ContainsFunc(seen, t.is) || (t.kind == anything || t.kind == valuer) && !t.is(subject) {
			continue
		}
		seen = append(seen, t)
		g.line("case %s:", t)
		g.block(variable{name: name, typ: t})
	}
	g.line("case nil, fmt.Stringer:\nshow(%d)", g.id())
	g.line("default:\nfmt.Printf(\"%d: %%T\\n\", %s)\n}", g.id(), name)
}

func (g *generator) loop() {
	header, locals := g.loopHeader()
	label := g.name("L")
	g.line("%s:\nfor %s {", label, header)
	g.with(func() {
		g.loops = append(slices.Clip(g.loops), label)
		g.repeats *= maxTurns
		g.statements(4)
		g.line("if (%s) {\n%s %s\n}", g.condition(), one(g, "break", "continue"), label) // a label must be used
	}, locals...)
	g.line("}")
}

func (g *generator) loopHeader() (string, []variable) {
	i, v := variable{name: g.name("i"), typ: g.basic("int")}, variable{name: g.name("v"), typ: g.anyType()}
	pair := func(over string, elem *typ) (string, []variable) {
		v.typ = elem
		if g.chance(4) {
			return fmt.Sprintf("%s, %s = range %s", g.wholeVariable(i.typ), g.wholeVariable(elem), over), nil
		}
		return fmt.Sprintf("%s, %s := range %s", i.name, v.name, over), []variable{i, v}
	}
	t := g.typeWhere(func(t *typ) bool { return t.kind == array || t.kind == slice || t.kind == mapping && t.key.ordered() })
	switch choice := g.IntN(9); {
	case choice == 0:
		i.typ = g.ofKind(integer)
		return fmt.Sprintf("%s := range (%s & %d)", i.name, g.expr(i.typ, 1), maxTurns), []variable{i}
	case choice == 1:
		return fmt.Sprintf("%s := range count(%d, %d)", i.name, g.id(), maxTurns), []variable{i}
	case choice == 2:
		v.typ = &typ{name: "int32", bits: 32, signed: true}
		return fmt.Sprintf(`%s, %s := range (%s + "é!")[:3]`, i.name, v.name, g.expr(g.ofKind(text), 1)), []variable{i, v}
	case choice < 5 || t == nil:
		i.readOnly = true
		return fmt.Sprintf("%s, %s := 0, (%s); %[1]s < %[4]d; %[1]s++", i.name, v.name, g.expr(v.typ, 1), maxTurns), []variable{i, v}
	case t.kind == array:
		return pair(one(g, "", "&")+g.addressable(t), t.elem)
	case t.kind == slice:
		return pair(fmt.Sprintf(one(g, "few(%s)", "slices.Backward(few(%s))"), g.expr(t, 1)), t.elem)
	}
	i.typ = t.key
	return pair("sorted("+g.read(t, 1)+")", t.elem)
}

// jump leaves a loop or the function, on some condition.
func (g *generator) jump() {
	switch {
	case len(g.loops) > 0 && !g.chance(4):
		g.line("if (%s) {\n%s %s\n}", g.condition(), one(g, "break", "continue"), one(g, "", one(g, g.loops...)))
	case g.function.name != "":
		g.line("if (%s) {", g.condition())
		g.returnStatement()
		g.line("}")
	default:
		g.update()
	}
}

func (g *generator) returnStatement() {
	if g.function.named && g.chance(3) {
		g.line("return")
		return
	}
	g.line("return %s", join(g.function.results, func(t *typ) string { return g.value(t, 2) }))
}

func (g *generator) gotoStatement() {
	label := g.name("L")
	if g.chance(2) {
		g.line("if (%s) {\ngoto %s\n}\n{", g.condition(), label)
		g.block()
		g.line("}\n%s:\nshow(%d)", label, g.id())
		return
	}
	turns := g.name("n")
	g.line("{\n%s := 0\n%s:", turns, label)
	g.with(func() {
		g.repeats *= 2
		g.print()
		g.statements(3)
	})
	g.line("if %s++; %[1]s < 2 {\ngoto %s\n}\n}", turns, label)
}
