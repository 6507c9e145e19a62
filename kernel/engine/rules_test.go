package engine_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/tailbook/tailbook/kernel/engine"
)

func TestFinalExpression(t *testing.T) {
	s := newSession(t)
	s.run(`xs, ok := []int{1, 2}, true; func two() (int, string) { return 1, "a" }; type bold string`)
	for source, want := range map[string]string{
		`1 + 2.5`: "3.5", `xs`: "[1 2]", `len(xs)`: "2", `float64(xs[0]) / 2`: "0.5", `(float64(xs[1]))`: "2", `bold("x")`: "x",
		`two()`: "1 a", `strconv.Atoi("7")`: "7", `os.Setenv("TAILBOOK_TEST", "")`: "", `fmt.Println("hi")`: "hi\n",
		`fmt.Fprint(os.Stdout, 1)`: "1", `sort.Ints(xs)`: "", `nil`: "<nil>", `!ok`: "false", `!math.IsNaN(1)`: "true",
		`err := errors.New("kept"); err`: "kept", `min(1, 2.5)`: "1", "xs // a comment": "[1 2]", `x := 3`: "", `math.Sqrt`: "func(float64) float64",
	} {
		s.expect(source, want)
	}
	s.fail(`strconv.Atoi("x")`, engine.Failed, "invalid syntax")
	s.fail(`xs; 1`, engine.CompileError, "xs (variable of type []int) is not used")
}

func TestMust(t *testing.T) {
	s := newSession(t)
	s.run(`func three() (int, string, error) { return 1, "b", nil }; func none() error { return nil }`)
	s.expect(`a, b := must(three()); must(none()); must(nil); c := must(must(strconv.Atoi("2")), nil); fmt.Println(a, b, c)`, "1 b 2\n")
	s.expect(`fmt.Println(must(1, "b", none()))`, "1 b\n")
	s.expect(`func viaGeneric[T any](v T) T { return must(v, none()) }; viaGeneric(2.5)`, "2.5")
	s.fail(`defer func() { recover() }(); must(errors.New("no"))`, engine.Failed, "cell 5, line 1: no")
	s.fail(`must(math.Sqrt(2))`, engine.CompileError, "must takes a call whose last result is an error")
	s.expect(`func must(n int) int { return -n }; must(3)`, "-3")
}

func TestNamesThatAFailedCellDidNotDeclare(t *testing.T) {
	s := newSession(t)
	s.run(`a, v := 1, 1`, `func read() int { return v }; closure := func() int { return v }`)
	s.fail(`a := 2; v := must(strconv.Atoi("x")); var w int`, engine.Failed)
	s.expect(`a`, "2")
	for _, use := range []string{`v`, `v = 3`, `w + 1`, `func f() int { return v }`} {
		s.fail(use, engine.CompileError, "has no value", "cell 3")
	}
	s.fail(`read()`, engine.Failed, "read uses v", "cell 3")
	s.fail(`closure()`, engine.Failed, "uses v", "cell 3")
	s.expect(`v := 7; read() + closure()`, "14")

	s.fail(`var early, late = 1, must(strconv.Atoi("x"))`, engine.Failed)
	s.fail(`late`, engine.CompileError, "has no value")
	s.fail(`func g() int { return v }; fmt.Println(g()); v := 8`, engine.Failed, "before its declaration has run")
}

func TestEarlierCodeNeverUsesAStaleDefinition(t *testing.T) {
	for name, c := range map[string]struct{ first, user, changed string }{
		"constant":  {`const k = 1`, `func use() int { return k }`, `const k = 2`},
		"derived":   {`const k = 1`, `const j = k + 1; func use() int { return j }`, `const k = 2`},
		"length":    {`const k = 1`, `type row [k]int; func use() int { var r row; return len(r[:]) }`, `const k = 2`},
		"generic":   {`func k[T any]() int { return 1 }`, `func use() int { return k[int]() }`, `func k[T any]() int { return 2 }`},
		"signature": {`func k() int { return 1 }`, `use := func() int { return k() }`, `func k(...int) int { return 2 }`},
		"type":      {`type k struct{ A int }`, `func use() int { return k{}.A }`, `type k struct{ A, B int }`},
		"method":    {`type k int; func (k) m() int { return 1 }`, `func use() int { return k(0).m() }`, `func (*k) n() {}; func (k) m(...int) int { return 2 }`},
		"kind":      {`k := 1`, `func use() int { return k }`, `const k = 2`},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSession(t)
			s.run(c.first, c.user, `use()`, c.first, `use()`, c.changed)
			s.fail(`use()`, engine.Failed, "rerun cell 2")
			s.run(c.user, `use()`)
		})
	}
}

func TestRedefinitionReachesEarlierCode(t *testing.T) {
	s := newSession(t)
	s.run(`type pt struct{ x int }; func (p pt) m() int { return p.x }; func f() int { return 1 }; k := 1`,
		`held, value, closure := any(pt{2}), f, func() int { return k }; pointer := &k; list := []pt{{3}}`)
	s.expect(`fmt.Println(held, list)`, "{2} [{3}]\n")
	s.run("type pt struct {\n\tx int // the same\n}", `func (p pt) m() int { return -p.x }; func f() int { return 10 }; k := 100`)
	s.expect(`fmt.Println(held.(interface{ m() int }).m(), value(), closure(), *pointer)`, "-2 10 100 1\n")
	s.run(`func (p pt) String() string { return "pt" }`)
	s.expect(`fmt.Println(list, held.(pt), held == any(pt{2}), held.(fmt.Stringer))`, "[pt] pt true pt\n")
	s.fail(`func (p pt) String() string { return 1 }; func (p pt) extra() {}`, engine.CompileError)
	s.fail(`pt{}.extra()`, engine.CompileError, "extra undefined")
	s.expect(`list[0].String()`, "pt")
	s.expect(`type alias = pt; func (alias) two() int { return 2 }; list[0].two()`, "2")
	s.run(`var m interface{ m() int } = pt{}`, `func (*pt) m() int { return 0 }`)
	s.fail(`m.m()`, engine.Failed, "no longer has the method m")
	s.run(`type pt struct{ y float64 }`)
	s.fail(`var p pt = list[0]`, engine.CompileError, "list has an earlier pt: rerun cell 2")
}

func TestGenericsLastBetweenCells(t *testing.T) {
	s := newSession(t)
	stack := `type Stack[T any] struct{ items []T }
func (s *Stack[T]) Push(v T) { s.items = append(s.items, scale(v)) }
func (s Stack[T]) String() string { return fmt.Sprint("stack", s.items) }`
	s.run(`func scale[T any](v T) T { return v }`, stack, `var s Stack[int]; s.Push(1)`, stack, `s.Push(2)`)
	s.expect(`fmt.Printf("%v %T %v", s, s, []any{Stack[string]{}})`, "stack[1 2] main.Stack[int] [stack[]]")
	s.fail(`func (s Stack[T]) Len() int { return 0 }`, engine.CompileError, "must be in the cell that declares it")
	s.fail(`func endless[T any]() { endless[*T]() }`, engine.CompileError, "instantiation cycle")
	s.run(`var p atomic.Pointer[Stack[int]]; p.Store(&s)`)
	s.expect(`p.Load().items`, "[1 2]")
}

func TestPackageNames(t *testing.T) {
	s := newSession(t)
	s.expect(`rand.New(rand.NewPCG(1, 2)).IntN(100)`, "76")
	s.fail(`template.New("x")`, engine.CompileError, `"html/template", "text/template"`)
	s.run(`import "text/template"`, `import . "math"`, `import str "strings"`)
	s.expect(`template.New(str.ToUpper("x")).Name() + fmt.Sprint(Sqrt(4))`, "X2")
	for range 2 {
		s.expect(`list := list.New(); list.PushBack(1); var e *list.Element = list.Front(); type l struct{ *list.List }; l{list}.Len() + e.Value.(int)`, "2")
		s.expect(`time := time.Unix(0, 0).UTC(); time.Year()`, "1970")
		s.expect(`ctx, cancel := context.WithCancel(ctx); defer cancel(); ctx.Err() == nil`, "true")
	}
}

func TestAFieldThatCannotBeMeantYieldsToThePackage(t *testing.T) {
	s := newSession(t)
	s.run(`path := struct{ Base int }{1}`)
	s.expect(`fmt.Sprint(path.Base, path.Base("a/b"), path.Ext("a.c"))`, "1b.c")
}

func TestProgramRunsOnce(t *testing.T) {
	s := newSession(t)
	s.expect("package main\nimport \"fmt\"\nvar n = 1\nfunc init() { n++ }\nfunc main() { fmt.Println(n) }", "2\n")
	s.expect(`n`, "2")
	s.fail("package other", engine.CompileError, "package main")
}

func TestCallsComeBeforeReadsAsInCompiledGo(t *testing.T) {
	n := 0
	next := func() int { n++; return n }
	type pair struct{ a, b int }
	want := fmt.Sprint(n, next(), n*10+next(), pair{n, next()}, []int{n, next()})
	newSession(t).expect(`n := 0; next := func() int { n++; return n }; type pair struct{ a, b int }
fmt.Sprint(n, next(), n*10+next(), pair{n, next()}, []int{n, next()})`, want)
}

func TestCallDeferredInARangeOverAFunctionChangesTheResult(t *testing.T) {
	s := newSession(t)
	s.run(`func f(early int) (n int) {
	for v := range slices.Values([]int{2, 3}) {
		defer func() { n *= v }()
		if v == early { return 5 }
	}
	return 1
}
func unnamed() (int, string) { n := 1; defer func() { n++ }(); return n, "a" }`)
	s.expect(`fmt.Println(f(0), f(2)); unnamed()`, "6 10\n1 a")
}

func TestLargeArraysAreReachedInPlace(t *testing.T) {
	s := newSession(t)
	s.run(`var grid [300][300]int; var box struct{ n int; row [99]int }; type row *[99]int`,
		`func set(i int, r row) { grid[i][i] = i; box.n++; r[i]++; p := &grid; p[0][0]++; copy(p[1][:], r[:i]) }`)
	s.expect(`for i := range 5 { set(i, &box.row) }; fmt.Sprint(grid[0][0], grid[4][4], grid[1][:5], box.n, len(grid[:]))`, "5 4 [1 1 1 1 0] 5 300")
}

func TestRedeclaringFreesTheOldValue(t *testing.T) {
	s := newSession(t)
	s.run(`freed := make(chan bool, 2)`)
	for _, again := range []string{`big := []byte{}`, `big := "another type"`} {
		s.run(`big := make([]byte, 1<<20); func size() int { return len(big) }
runtime.SetFinalizer(&big[0], func(*byte) { freed <- true })`, again)
		for try := 0; s.run(`len(freed)`) == "0"; try++ {
			if try == 200 {
				t.Fatalf("the slice outlived %s", again)
			}
			runtime.GC()
			time.Sleep(5 * time.Millisecond)
		}
		s.run(`<-freed`)
	}
}

func TestEnginesDoNotSeeEachOther(t *testing.T) {
	a, b := newSession(t), newSession(t)
	a.run(`x := 1; os.Args = nil`)
	b.fail(`x`, engine.CompileError, "undefined: x")
	b.expect(`os.Args`, "[test]")
}

func TestWarningOfStaleResults(t *testing.T) {
	s := newSession(t)
	warnings := func(source string) string { s.run(source); return s.take(&s.stderr) }
	s.run(`level := 0.95`, `func tail() float64 { return 1 - level }`, `q := tail(); f := func() float64 { return level }`, `twice := 2 * q`, `level = 0.99`)
	if got := warnings(`f(); q := 1.0; q`); got != "" {
		t.Errorf("a closure or a fresh value is not stale: %s", got)
	}
	if got := warnings(`twice`); !strings.Contains(got, "twice was computed from q before cell 6") || !strings.Contains(got, "rerun cell 4") {
		t.Errorf("got %q", got)
	}
	if got := warnings(`twice`); got != "" {
		t.Errorf("warned again: %s", got)
	}
	s.run(`q := tail()`, `twice := 2 * q`, `level := 0.9`)
	if got := warnings(`twice`); !strings.Contains(got, "twice comes from q, which was computed from level") || !strings.Contains(got, "rerun cell 9") {
		t.Errorf("got %q", got)
	}
}
