package engine_test

import (
	"fmt"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/traefik/yaegi/interp"
)

var workloads = []struct{ name, source string }{
	{"loop", `func work() float64 {
	x := make([]float64, 100000)
	h, sum := 1.0, 0.0
	for i := 1; i < len(x); i++ {
		h = 0.05 + 0.1*x[i-1]*x[i-1] + 0.85*h
		sum += math.Log(h) + x[i]*x[i]/h
	}
	return sum
}`},
	{"sum", `func work() int {
	sum := 0
	for i := 0; i < 200000; i++ {
		if i%3 == 0 { sum += i * i }
	}
	return sum
}`},
	{"calls", `func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }
func work() int { return fib(21) }`},
	{"map", `func work() int {
	m := map[int]int{}
	for i := 0; i < 100000; i++ { m[i%1000] += i }
	return len(m)
}`},
	{"methods", `type shape interface{ area() float64 }
type square struct{ side float64 }
func (s square) area() float64 { return s.side * s.side }
func work() (sum float64) {
	var s shape = square{2}
	scale := func(x float64) float64 { return x + sum/1e9 }
	for i := 0; i < 20000; i++ { sum += scale(s.area()) }
	return sum
}`},
}

func BenchmarkLoweredAgainstRaw(b *testing.B) {
	for _, w := range workloads {
		b.Run(w.name+"/lowered", func(b *testing.B) {
			s := newSession(b)
			s.run(w.source)
			for b.Loop() {
				s.run(`work()`)
			}
		})
		b.Run(w.name+"/raw", func(b *testing.B) {
			raw := interp.New(interp.Options{})
			if err := raw.Use(interp.Exports{"math/math": {"Log": reflect.ValueOf(math.Log)}}); err != nil {
				b.Fatal(err)
			}
			if _, err := raw.Eval("package main\nimport \"math\"\n" + w.source); err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				if _, err := raw.Eval(`work()`); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkRerun reports the heap that each run of a cell leaves behind.
func BenchmarkRerun(b *testing.B) {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for i, source := range []string{`x := 1; x + 1`, `type pt struct{ x float64 }
func (p pt) String() string { return fmt.Sprint(p.x) }
func twice[T any](v T) []T { return []T{v, v} }
xs := twice(pt{1}); slices.SortFunc(xs, func(a, b pt) int { return cmp.Compare(a.x, b.x) }); fmt.Println(xs)`} {
		b.Run(fmt.Sprint(i), func(b *testing.B) {
			s := newSession(b)
			s.run(source, source)
			before := heap()
			for b.Loop() {
				s.run(source)
			}
			b.ReportMetric((heap()-before)/float64(b.N), "kept-B/op")
		})
	}
}

// BenchmarkPastedData runs a cell that holds a long literal.
func BenchmarkPastedData(b *testing.B) {
	var source strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&source, "%d.5, ", i)
	}
	s := newSession(b)
	for b.Loop() {
		s.run("xs := []float64{" + source.String() + "}")
	}
}
