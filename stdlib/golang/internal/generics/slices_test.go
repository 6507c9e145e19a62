package generics_test

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	ours "github.com/tailbook/tailbook/stdlib/golang/internal/generics/slices"
)

// A trial is the arguments of one call. Both s and v lie in array, at times.
type trial struct {
	array, s, v []float64
	i, j        int
}

func newTrial(seed uint64) trial {
	r := rand.New(rand.NewPCG(seed, 0))
	values := []float64{0, math.Copysign(0, -1), 1, 1.5, 2, 2.5, 3, -1, math.Inf(1), math.NaN()}[:2+r.IntN(9)]
	fill := func(n int) []float64 {
		s := make([]float64, n)
		for i := range s {
			s[i] = values[r.IntN(len(values))]
		}
		return s
	}
	t := trial{array: fill(r.IntN([]int{3, 10, 200}[r.IntN(3)])), v: fill(r.IntN(5))}
	t.s = t.array[:r.IntN(len(t.array)+1)]
	if r.IntN(2) == 0 {
		end := r.IntN(len(t.array) + 1)
		t.v = t.array[r.IntN(end+1):end]
	}
	if r.IntN(20) == 0 {
		t.s = nil
	}
	t.i, t.j = r.IntN(len(t.s)+3)-1, r.IntN(len(t.s)+3)-1
	return t
}

// outcome describes all that a caller could see: results or panic, and memory.
func outcome(seed uint64, call func(trial) any) (text string) {
	t := newTrial(seed)
	defer func() { text += fmt.Sprint(" panic: ", recover(), " array: ", t.array) }()
	result := call(t)
	if s, ok := result.([]float64); ok {
		return fmt.Sprint(s[:cap(s)], len(s), s == nil, cap(s) > 0 && len(t.array) > 0 && &s[:1][0] == &t.array[0])
	}
	return fmt.Sprint(result)
}

func both[F any](got, want F, call func(F, trial) any) func(*testing.T) {
	return func(t *testing.T) {
		for seed := range uint64(400) {
			g := outcome(seed, func(x trial) any { return call(got, x) })
			w := outcome(seed, func(x trial) any { return call(want, x) })
			if g != w {
				t.Fatalf("%+v\n got %s\nwant %s", newTrial(seed), g, w)
			}
		}
	}
}

type (
	floats = []float64
	order  = func(a, b float64) int
	seq    = iter.Seq[float64]
)

// Whole parts alone decide, so that the order of ties shows.
func coarse(a, b float64) int { return cmp.Compare(math.Floor(a), math.Floor(b)) }
func near(a, b float64) bool  { return math.Abs(a-b) < 1 }
func large(a float64) bool    { return a > 1.7 }

func unary[R any](f func(floats) R, t trial) any          { return f(t.s) }
func binary[R any](f func(floats, floats) R, t trial) any { return f(t.s, t.v) }
func byOrder[R any](f func(floats, order) R, t trial) any { return f(t.s, coarse) }
func withInt(f func(floats, int) floats, t trial) any     { return f(t.s, t.i) }
func withOne[R any](f func(floats, float64) R, t trial) any {
	return f(t.s, float64(t.i%4))
}
func byTest[R any](f func(floats, func(float64) bool) R, t trial) any { return f(t.s, large) }
func inPlace(f func(floats), t trial) any                             { f(t.s); return nil }
func sortBy(f func(floats, order), t trial) any                       { f(t.s, coarse); return nil }
func fromSeq(f func(seq) floats, t trial) any                         { return fmt.Sprint(f(slices.Values(t.s))) }
func fromSeqBy(f func(seq, order) floats, t trial) any {
	return fmt.Sprint(f(slices.Values(t.s), coarse))
}

func pairs(f func(floats) iter.Seq2[int, float64], t trial) any {
	var seen []any
	for i, v := range f(t.s) {
		if seen = append(seen, i, v); i == t.i {
			break
		}
	}
	return seen
}

func TestSlicesAgreeWithGo(t *testing.T) {
	for name, test := range map[string]func(*testing.T){
		"All":              both(ours.All[floats], slices.All[floats], pairs),
		"Backward":         both(ours.Backward[floats], slices.Backward[floats], pairs),
		"Clip":             both(ours.Clip[floats], slices.Clip[floats], unary),
		"Clone":            both(ours.Clone[floats], slices.Clone[floats], unary),
		"Collect":          both(ours.Collect[float64], slices.Collect[float64], fromSeq),
		"Compact":          both(ours.Compact[floats], slices.Compact[floats], unary),
		"Compare":          both(ours.Compare[floats], slices.Compare[floats], binary),
		"Contains":         both(ours.Contains[floats], slices.Contains[floats], withOne),
		"ContainsFunc":     both(ours.ContainsFunc[floats], slices.ContainsFunc[floats], byTest),
		"DeleteFunc":       both(ours.DeleteFunc[floats], slices.DeleteFunc[floats], byTest),
		"Equal":            both(ours.Equal[floats], slices.Equal[floats], binary),
		"Grow":             both(ours.Grow[floats], slices.Grow[floats], withInt),
		"Index":            both(ours.Index[floats], slices.Index[floats], withOne),
		"IndexFunc":        both(ours.IndexFunc[floats], slices.IndexFunc[floats], byTest),
		"IsSorted":         both(ours.IsSorted[floats], slices.IsSorted[floats], unary),
		"IsSortedFunc":     both(ours.IsSortedFunc[floats], slices.IsSortedFunc[floats], byOrder),
		"Max":              both(ours.Max[floats], slices.Max[floats], unary),
		"MaxFunc":          both(ours.MaxFunc[floats], slices.MaxFunc[floats], byOrder),
		"Min":              both(ours.Min[floats], slices.Min[floats], unary),
		"MinFunc":          both(ours.MinFunc[floats], slices.MinFunc[floats], byOrder),
		"Repeat":           both(ours.Repeat[floats], slices.Repeat[floats], withInt),
		"Reverse":          both(ours.Reverse[floats], slices.Reverse[floats], inPlace),
		"Sort":             both(ours.Sort[floats], slices.Sort[floats], inPlace),
		"SortFunc":         both(ours.SortFunc[floats], slices.SortFunc[floats], sortBy),
		"SortStableFunc":   both(ours.SortStableFunc[floats], slices.SortStableFunc[floats], sortBy),
		"Sorted":           both(ours.Sorted[float64], slices.Sorted[float64], fromSeq),
		"SortedFunc":       both(ours.SortedFunc[float64], slices.SortedFunc[float64], fromSeqBy),
		"SortedStableFunc": both(ours.SortedStableFunc[float64], slices.SortedStableFunc[float64], fromSeqBy),
		"BinarySearch": both(ours.BinarySearch[floats], slices.BinarySearch[floats],
			func(f func(floats, float64) (int, bool), t trial) any {
				slices.Sort(t.s)
				return fmt.Sprint(f(t.s, append(t.v, 1)[0]))
			}),
		"Chunk": both(ours.Chunk[floats], slices.Chunk[floats], func(f func(floats, int) iter.Seq[floats], t trial) any {
			var seen []any
			for chunk := range f(t.s, t.i) {
				seen = append(seen, chunk, cap(chunk))
			}
			return seen
		}),
		"CompactFunc": both(ours.CompactFunc[floats], slices.CompactFunc[floats],
			func(f func(floats, func(a, b float64) bool) floats, t trial) any { return f(t.s, near) }),
		"Concat": both(ours.Concat[floats], slices.Concat[floats],
			func(f func(...floats) floats, t trial) any { return f(t.s, nil, t.v) }),
		"Delete": both(ours.Delete[floats], slices.Delete[floats],
			func(f func(floats, int, int) floats, t trial) any { return f(t.s, t.i, t.j) }),
		"EqualFunc": both(ours.EqualFunc[floats, floats], slices.EqualFunc[floats, floats],
			func(f func(a, b floats, eq func(a, b float64) bool) bool, t trial) any { return f(t.s, t.v, near) }),
		"Insert": both(ours.Insert[floats], slices.Insert[floats],
			func(f func(floats, int, ...float64) floats, t trial) any { return f(t.s, t.i, t.v...) }),
		"Replace": both(ours.Replace[floats], slices.Replace[floats],
			func(f func(floats, int, int, ...float64) floats, t trial) any { return f(t.s, t.i, t.j, t.v...) }),
		"Values": both(ours.Values[floats], slices.Values[floats],
			func(f func(floats) seq, t trial) any { return fmt.Sprint(slices.Collect(f(t.s))) }),
	} {
		t.Run(name, test)
	}
}

func checkOrdered[E cmp.Ordered](t *testing.T, low, middle, high E) {
	s := []E{middle, high, low}
	if ours.Min(s) != low || ours.Max(s) != high || ours.Index(s, low) != 2 || ours.IsSorted(s) {
		t.Errorf("%T: wrong Min, Max, Index or IsSorted", s)
	}
	if ours.Sort(s); !slices.Equal(s, []E{low, middle, high}) {
		t.Errorf("%T: sorted as %v", s, s)
	}
}

func TestEveryOrderedKind(t *testing.T) {
	type name string
	checkOrdered[name](t, "a", "ab", "b")
	checkOrdered[int](t, math.MinInt, 1, math.MaxInt)
	checkOrdered[int8](t, math.MinInt8, 1, math.MaxInt8)
	checkOrdered[int16](t, math.MinInt16, 1, math.MaxInt16)
	checkOrdered[int32](t, math.MinInt32, 1, math.MaxInt32)
	checkOrdered[int64](t, math.MinInt64, 1, math.MaxInt64)
	checkOrdered[uint](t, 0, 1, math.MaxUint)
	checkOrdered[uint8](t, 0, 1, math.MaxUint8)
	checkOrdered[uint16](t, 0, 1, math.MaxUint16)
	checkOrdered[uint32](t, 0, 1, math.MaxUint32)
	checkOrdered[uint64](t, 0, 1, math.MaxUint64)
	checkOrdered[uintptr](t, 0, 1, math.MaxUint)
	checkOrdered[float32](t, -2, -1, 1)
	if at := ours.Index([]any{1, "a", 2.5}, 2.5); at != 2 {
		t.Errorf("Index among interfaces = %d, want 2", at)
	}
}
