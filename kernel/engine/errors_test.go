package engine_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailbook/tailbook/kernel/engine"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

func TestReportShowsTheLineAndTheStack(t *testing.T) {
	s := newSession(t)
	s.run("type row []int\nfunc (r row) at(i int) int {\n\treturn r[i]\n}")
	got := s.fail("r := row{1}\nf := func() int { return r.at(2) }\nf()", engine.Panicked).Traceback
	want := []string{
		"cell 1, line 3: panic: runtime error: index out of range [2] with length 1",
		"    3 |     return r[i]",
		"      |             ^",
		"calls, innermost first:",
		"  cell 1, line 3, in row.at",
		"  cell 2, line 2, in func literal",
		"  cell 2, line 3",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	err := s.Run(context.Background(), engine.Cell{Source: "\nx := \"世界\" + y", Number: 9, File: "a.go", Line: 20})
	var failure *engine.Error
	if want := []string{"cell 9, line 21 of a.go: undefined: y", `   21 | x := "世界" + y`, "      |               ^"}; !errors.As(err, &failure) || !slices.Equal(failure.Traceback, want) {
		t.Errorf("got %q", failure.Traceback)
	}
}

func TestRefusalsHelp(t *testing.T) {
	s := newSession(t)
	s.run(`returns := []float64{}; type fit struct{ Shape float64 }`)
	for source, want := range map[string]string{
		`len(retruns)`:                              "undefined: retruns; did you mean returns?",
		`math.Sqr(2)`:                               "did you mean Sqrt?",
		`fit{}.Shap`:                                "did you mean Shape?",
		`fit{Shpae: 1}`:                             "did you mean Shape?",
		`strngs.ToUpper("a")`:                       "is not in this kernel; did you mean strings?",
		`import "encoding/jsno"`:                    `is not in this kernel; close matches: "encoding/json"`,
		`import "example.com/x/rand"`:               `"math/rand/v2"`,
		`import "unsafe"`:                           "tailbook build",
		"x := (1 +\n":                               "unexpected end of cell",
		"x := 1 }\ny := 2":                          "syntax error",
		`ctx = context.Background()`:                "cannot be changed",
		`var huge [1 << 40]byte`:                    "use a slice",
		`f := 1; func f() {}`:                       "redeclared",
		`maphash.Comparable(maphash.MakeSeed(), 1)`: "is generic",
	} {
		s.fail(source, engine.CompileError, want)
	}
}

// Each panic's words come from running the same function compiled.
func TestPanicsHaveGosWords(t *testing.T) {
	var (
		x, m, zero, minus = []int{1, 2, 3}, map[any]int(nil), 0, -1
		p                 *struct{ n int }
		v                 any = x
		text, big             = "abc", uint64(1 << 63)
		c                     = make(chan int)
	)
	close(c)
	s := newSession(t)
	s.run(`x, m, zero, minus := []int{1, 2, 3}, map[any]int(nil), 0, -1; var p *struct{ n int }; var v any = x
text, big := "abc", uint64(1 << 63); c := make(chan int); close(c)`)
	for source, compiled := range map[string]func(){
		`_ = x[minus]`:                func() { _ = x[minus] },
		`_ = x[big]`:                  func() { _ = x[big] },
		`_ = text[zero+3]`:            func() { _ = text[zero+3] },
		`_ = x[:zero+4]`:              func() { _ = x[:zero+4] },
		`_ = x[zero+4:]`:              func() { _ = x[zero+4:] },
		`_ = x[minus:]`:               func() { _ = x[minus:] },
		`_ = x[2:zero]`:               func() { _ = x[2:zero] },
		`_ = x[:2:zero]`:              func() { _ = x[:2:zero] },
		`_ = x[1:zero:3]`:             func() { _ = x[1:zero:3] },
		`_ = x[:1:zero+9]`:            func() { _ = x[: 1 : zero+9] },
		`_ = text[:zero+4]`:           func() { _ = text[:zero+4] },
		`_ = [4]int(x)`:               func() { _ = [4]int(x) },
		`m[1] = 1`:                    func() { m[1] = 1 },
		`_ = map[any]int{v: 1}`:       func() { _ = map[any]int{v: 1} },
		`_ = v == any(x)`:             func() { _ = v == any(x) },
		`p.n++`:                       func() { p.n++ },
		`_ = 1 % zero`:                func() { _ = 1 % zero },
		`_ = 1 << minus`:              func() { _ = 1 << minus },
		`_ = v.(string)`:              func() { _ = v.(string) },
		`_ = v.(error)`:               func() { _ = v.(error) },
		`_ = make([]int, minus)`:      func() { _ = make([]int, minus) },
		`c <- 1`:                      func() { c <- 1 },
		`close(c)`:                    func() { close(c) },
		`strings.Repeat("", minus)`:   func() { _ = strings.Repeat("", minus) },
		`reflect.ValueOf(x).Index(9)`: func() { reflect.ValueOf(x).Index(9) },
	} {
		var want string
		func() {
			defer func() { want = fmt.Sprint("panic: ", recover()) }()
			compiled()
		}()
		if got := s.fail(source, engine.Panicked).Message; got != want {
			t.Errorf("%s: got %q, want %q", source, got, want)
		}
	}
}

func TestABadBindingIsRefused(t *testing.T) {
	s := newSession(t, plugin.Plugin{Bind: func(plugin.Host) plugin.Bindings { return plugin.Bindings{"math.Sqrt": func(string) {}} }})
	s.run(`x := 1`)
	s.fail(`x = 2; math.Sqrt(4)`, engine.CompileError, "math.Sqrt")
	s.expect(`x`, "1")
}
