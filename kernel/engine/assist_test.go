package engine_test

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailbook/tailbook/kernel/engine"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// cursor takes the ‸ out of a source and gives its offset.
func cursor(source string) (string, int) {
	return strings.Replace(source, "‸", "", 1), strings.Index(source, "‸")
}

const beforeAssist = `// Spec says what to fit.
type Spec struct { Level float64; time.Time }
func (s Spec) Tail() float64 { return 1 - s.Level }
spec, prices := Spec{Level: 0.99}, make([]float64, 500)`

func TestCompletion(t *testing.T) {
	s := newSession(t)
	if got := s.Complete("strings.ToUp", 12); len(got.Matches) == 0 || got.Matches[0] != (engine.Completion{Text: "ToUpper", Kind: "function", Signature: "func(s string) string"}) || got.Start != 8 {
		t.Errorf("before any cell: %+v", got)
	}
	s.run(beforeAssist)
	for marked, want := range map[string]string{
		`pri‸`: "prices variable", `spec.‸`: "Level field", `spec.Ta‸`: "Tail method", `spec.Yea‸`: "Year method", `spec.lev‸`: "Level field",
		`strc‸`: "strconv package", `fun‸`: "func keyword", `mus‸`: "must function", `x := math.P‸ + 1`: "Pi constant", `Spec{Le‸`: "Level field",
		`[]Spec{{Level: 1, Ti‸}}`: "Time field", `fmt.Println("世界", math.Sq‸`: "Sqrt function", `import "encoding/js‸`: "encoding/json package",
		"import (\n\t\"math/r‸\"\n)": "math/rand/v2 package", `%wh‸`: "%who command", `?math.Sq‸`: "Sqrt function", `%time spec.Le‸`: "Level field",
		"for i, price := range prices {\n\tif pric‸": "price variable", `if spec.Le‸`: "Level field", `func f(s *Spec) { s.Ta‸`: "Tail method",
		"t := must(time.Parse(\"\", \"\"))\nt.Ye‸\nfmt.Println(t)": "Year method", `strings.NewReader("").Si‸`: "Size method",
		"fmt.Println(spec.‸\nx := 1": "Tail method", `type t struct { d time.Du‸ }`: "Duration type", `for _, p := range pri‸`: "prices variable",
	} {
		source, offset := cursor(marked)
		got := s.Complete(source, offset)
		if !slices.ContainsFunc(got.Matches, func(c engine.Completion) bool { return c.Text+" "+c.Kind == want }) || got.End != offset {
			t.Errorf("%q lacks %s: %+v", marked, want, got.Matches[:min(5, len(got.Matches))])
		}
	}
	for _, marked := range []string{`"pri‸`, `// pri‸`, `spec.wal‸`, `!ls pri‸`} {
		if got := s.Complete(cursor(marked)); len(got.Matches) > 0 {
			t.Errorf("%q: %+v", marked, got)
		}
	}
}

func TestInspection(t *testing.T) {
	s := newSession(t)
	s.run(beforeAssist)
	for marked, want := range map[string]string{
		`math.Sq‸rt(2)`: "func math.Sqrt(x float64) float64\n\nSqrt returns the square root", `math.Pow(2, (1 + ‸`: "func math.Pow(",
		`fmt.Println(math.Abs(1), "a‸b")`: "func fmt.Println(", `prices‸`: "var prices []float64\n\nvalue: [0 0 0 0 0 0 0 0 0 0 ... 500 in all]",
		`spec‸`: "Level:0.99", `Sp‸ec`: "Spec says what to fit.", `Spec{‸`: "func Tail() float64", `spec.Year‸`: "Year returns the year",
		`strings‸`: "Package strings implements", `must(‸`: "fails the cell", `ctx‸`: "running cell's context", `math.MaxInt8‸`: "= 127",
		`http.Server{Addr‸: ""}`: "Addr optionally specifies", `slices.Sort‸`: "Sort sorts a slice",
	} {
		got, _ := s.Inspect(cursor(marked))
		if text := string(got.Data[plugin.MIMEText]); !strings.Contains(text, want) {
			t.Errorf("%q lacks %q: %.300s", marked, want, text)
		}
	}
	if _, found := s.Inspect("nothing", 3); found {
		t.Error("found what is not there")
	}
}

func TestAssistanceChangesNothingWhateverIsTyped(t *testing.T) {
	s := newSession(t)
	s.run(beforeAssist)
	words := []string{"func", "(", ")", "{", "}", "[", "]", "s Spec", "Tail", "spec", ".", ":=", "\n", " ", "\"", "`", "世", "type", "import", "%", "!", "?", "must", ",", "/*", "\xff", "for"}
	rapid.Check(t, func(rt *rapid.T) {
		source := strings.Join(rapid.SliceOfN(rapid.SampledFrom(words), 0, 14).Draw(rt, "words"), "")
		offset := rapid.IntRange(-1, len(source)+1).Draw(rt, "offset")
		if got := s.Complete(source, offset); got.Start < 0 || got.Start > got.End || got.End > len(source) {
			rt.Errorf("range %d to %d", got.Start, got.End)
		}
		s.Inspect(source, offset)
		engine.IsComplete(source)
	})
	s.Complete("func (s Spec) Tail() int { s.", 29)
	s.expect(`Spec{Level: 0.5}.Tail()`, "0.5")
}

func TestIsComplete(t *testing.T) {
	for want, sources := range map[engine.Completeness][]string{
		engine.Complete:   {"", "x := 1", "func f() {\n}", "%who", "!ls -l", "undefined()", "x?"},
		engine.Incomplete: {"for {", "x := 1 +", "f(1,\n", "s := `a", "/* a", "func f() {\nif x {", "import (", "x := []int{\n1,", "x."},
		engine.Invalid:    {"x := := 1", "}", "f(]", `"a`, "1 2 {"},
	} {
		for _, source := range sources {
			if got, _ := engine.IsComplete(source); got != want {
				t.Errorf("%q is %s, want %s", source, got, want)
			}
		}
	}
	if _, indent := engine.IsComplete("for {\nif x {"); indent != "\t\t" {
		t.Errorf("indent %q", indent)
	}
}

func TestCommands(t *testing.T) {
	s := newSession(t)
	s.run(`x := 1.5; func f() {}`)
	s.expect(`%who`, "f  function  func()   cell 1\nx  variable  float64  cell 1\n")
	s.expect(`%packages encoding/js`, "encoding/json\n")
	s.expect("y := 7 %\n4\nb := true &&\n!false\ns := `\n%who\n!ls\n`\nfmt.Print(y, b, len(s))", "3 true 10")
	for source, want := range map[string]string{`%help`: "%reset", `?math.Sqrt`: "square root", `x?`: "value: 1.5"} {
		if got := s.run(source); !strings.Contains(got, want) {
			t.Errorf("%s gave %q", source, got)
		}
	}
	if s.expect("%time x * 2", "3"); !strings.HasPrefix(s.take(&s.stderr), "time: ") {
		t.Error("no time given")
	}
	s.fail(`%nosuch`, engine.CompileError, "unknown command %nosuch")
	s.fail("x = 2\n%who\nx = 3", engine.CompileError, "above or below")
	if runtime.GOOS != "windows" {
		s.expect("!echo a\nfmt.Println(x)\n!echo b | tr b c", "a\n1.5\nc\n")
		s.fail(`!exit 4`, engine.Failed, "exit status 4")
		done := s.start(`!echo go; sleep 600`)
		if s.Interrupt(); (<-done).Kind != engine.Interrupted {
			t.Error("the shell was not interrupted")
		}
	}
	s.fail("%reset\nx", engine.CompileError, "undefined: x")
}
