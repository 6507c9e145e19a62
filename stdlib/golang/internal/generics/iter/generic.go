// Package iter is the interpreted form of Go's package iter.
package iter

import "github.com/tailbook/tailbook/stdlib/internal/instances"

// Pull turns a sequence into a function that gives its next value.
func Pull[V any](seq Seq[V]) (next func() (V, bool), stop func()) {
	pair, stop := Pull2(func(yield func(bool, V) bool) {
		seq(func(v V) bool { return yield(false, v) })
	})
	return func() (V, bool) {
		_, v, ok := pair()
		return v, ok
	}, stop
}

// Pull2 turns a sequence into a function that gives its next pair.
func Pull2[K, V any](seq Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	// The engine would take a panic that left seq for that of a goroutine, which
	// nothing can recover. So it is carried over to the caller of next or stop.
	var panicked any
	pull, end := instances.Pull(func(yield func(k, v any) bool) {
		defer func() { panicked = recover() }()
		seq(func(k K, v V) bool { return yield(k, v) })
	})
	resume := func() {
		if value := panicked; value != nil {
			panicked = nil
			panic(value)
		}
	}
	next = func() (K, V, bool) {
		first, second, ok := pull()
		resume()
		k, _ := first.(K) // nil, at the end or from a nil interface, gives zero
		v, _ := second.(V)
		return k, v, ok
	}
	return next, func() { end(); resume() }
}
