package generics_test

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	ouratomic "github.com/tailbook/tailbook/stdlib/golang/internal/generics/atomic"
	ourcmp "github.com/tailbook/tailbook/stdlib/golang/internal/generics/cmp"
	ourerrors "github.com/tailbook/tailbook/stdlib/golang/internal/generics/errors"
	ouriter "github.com/tailbook/tailbook/stdlib/golang/internal/generics/iter"
	ourmaps "github.com/tailbook/tailbook/stdlib/golang/internal/generics/maps"
	ourrand "github.com/tailbook/tailbook/stdlib/golang/internal/generics/rand"
	ourreflect "github.com/tailbook/tailbook/stdlib/golang/internal/generics/reflect"
	oursync "github.com/tailbook/tailbook/stdlib/golang/internal/generics/sync"
)

func same(t *testing.T, got, want any) {
	t.Helper()
	if g, w := fmt.Sprintf("%#v", got), fmt.Sprintf("%#v", want); g != w {
		t.Errorf("got %s, want %s", g, w)
	}
}

func all(values ...any) []any { return values }

func panicOf(f func()) (text string) {
	defer func() { text = fmt.Sprint(recover()) }()
	f()
	return ""
}

func TestCmp(t *testing.T) {
	values := []float64{math.NaN(), math.Inf(-1), math.Copysign(0, -1), 0, 1}
	for _, x := range values {
		for _, y := range values {
			same(t, all(ourcmp.Less(x, y), ourcmp.Compare(x, y), ourcmp.Or(x, y)), all(cmp.Less(x, y), cmp.Compare(x, y), cmp.Or(x, y)))
		}
	}
}

func TestMaps(t *testing.T) {
	samples := []map[int]string{nil, {}, {1: ""}, {2: ""}, {1: "a", 2: "b"}, {1: "a", 2: "c"}}
	for _, m := range samples {
		same(t, ourmaps.Clone(m), maps.Clone(m))
		same(t, ourmaps.Collect(ourmaps.All(m)), maps.Collect(maps.All(m)))
		same(t, slices.Sorted(ourmaps.Keys(m)), slices.Sorted(maps.Keys(m)))
		same(t, slices.Sorted(ourmaps.Values(m)), slices.Sorted(maps.Values(m)))
		got, want := maps.Clone(m), maps.Clone(m)
		odd := func(k int, _ string) bool { return k%2 == 1 }
		ourmaps.DeleteFunc(got, odd)
		maps.DeleteFunc(want, odd)
		same(t, got, want)
		for _, other := range samples {
			same(t, ourmaps.Equal(m, other), maps.Equal(m, other))
		}
	}
}

func TestPull(t *testing.T) {
	next, stop := ouriter.Pull(slices.Values([]error{io.EOF, nil, io.EOF}))
	same(t, all(all(next()), all(next())), all(all(io.EOF, true), all(nil, true)))
	stop()
	same(t, all(next()), all(nil, false))

	pair, stop := ouriter.Pull2(slices.All([]string{"a"}))
	defer stop()
	same(t, all(all(pair()), all(pair())), all(all(0, "a", true), all(0, "", false)))
}

func TestOnce(t *testing.T) {
	calls := 0
	one := oursync.OnceValue(func() int { calls++; return calls })
	two := oursync.OnceValues(func() (int, error) { calls++; return calls, io.EOF })
	same(t, all(one(), one(), all(two()), all(two())), all(1, 1, all(2, io.EOF), all(2, io.EOF)))

	fail := func() int { panic("no") }
	got, want := oursync.OnceValue(fail), sync.OnceValue(fail)
	for range 2 {
		same(t, panicOf(func() { got() }), panicOf(func() { want() }))
	}
}

func TestAtomicPointer(t *testing.T) {
	pointers := []*int{nil, new(1), new(2)}
	for steps := range 9 * 9 { // every two swaps in a row, from the zero value
		var got ouratomic.Pointer[int]
		var want atomic.Pointer[int]
		for _, step := range []int{steps % 9, steps / 9} {
			from, to := pointers[step%3], pointers[step/3]
			same(t, all(got.CompareAndSwap(from, to), got.Load()), all(want.CompareAndSwap(from, to), want.Load()))
		}
		same(t, got.Swap(pointers[1]), want.Swap(pointers[1]))
		got.Store(nil)
		same(t, got.Load(), pointers[0])
	}
}

func TestAsType(t *testing.T) {
	inner := &fs.PathError{Op: "open", Err: io.EOF}
	for _, err := range []error{nil, io.EOF, inner, errors.Join(io.EOF, fmt.Errorf("a: %w", inner))} {
		same(t, all(ourerrors.AsType[*fs.PathError](err)), all(errors.AsType[*fs.PathError](err)))
	}
}

func TestReflect(t *testing.T) {
	same(t, ourreflect.TypeFor[error]() == reflect.TypeFor[error](), true)
	same(t, all(ourreflect.TypeAssert[int](reflect.ValueOf(3))), all(3, true))
	for _, v := range []reflect.Value{{}, reflect.ValueOf(struct{ x int }{1}).Field(0), reflect.ValueOf("a")} {
		same(t, panicOf(func() { ourreflect.TypeAssert[int](v) }), panicOf(func() { reflect.TypeAssert[int](v) }))
	}
}

func TestN(t *testing.T) {
	seen := map[int8]bool{}
	for range 1000 {
		seen[ourrand.N[int8](3)] = true
	}
	same(t, seen, map[int8]bool{0: true, 1: true, 2: true})
	same(t, panicOf(func() { ourrand.N(0) }), "invalid argument to N")
}
