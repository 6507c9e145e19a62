// Package iter is the interpreted form of Go's package iter.
package iter

import "github.com/tailbook/tailbook/stdlib/internal/instances"

// Pull turns a sequence into a function that gives its next value.
func Pull[V any](seq Seq[V]) (next func() (V, bool), stop func()) {
	pull, stop := instances.Pull(func(yield func(k, v any) bool) {
		seq(func(v V) bool { return yield(nil, v) })
	})
	return func() (V, bool) {
		_, boxed, ok := pull()
		v, _ := boxed.(V) // nil, at the end or from a nil interface, gives zero
		return v, ok
	}, stop
}

// Pull2 turns a sequence into a function that gives its next pair.
func Pull2[K, V any](seq Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	pull, stop := instances.Pull(func(yield func(k, v any) bool) {
		seq(func(k K, v V) bool { return yield(k, v) })
	})
	return func() (K, V, bool) {
		first, second, ok := pull()
		k, _ := first.(K)
		v, _ := second.(V)
		return k, v, ok
	}, stop
}
