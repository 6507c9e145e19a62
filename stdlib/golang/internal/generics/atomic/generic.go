// Package atomic is the interpreted form of the generics in Go's sync/atomic.
package atomic

// A Pointer is a *T that is read and written atomically. It starts as nil.
type Pointer[T any] struct {
	_ [0]*T // forbids conversion to a Pointer of another type
	v Value
}

// Load gives the pointer.
func (x *Pointer[T]) Load() *T {
	p, _ := x.v.Load().(*T)
	return p
}

// Store sets the pointer.
func (x *Pointer[T]) Store(val *T) { x.v.Store(val) }

// Swap sets the pointer, and gives what it was.
func (x *Pointer[T]) Swap(val *T) (old *T) {
	old, _ = x.v.Swap(val).(*T)
	return old
}

// CompareAndSwap sets the pointer if it is old.
func (x *Pointer[T]) CompareAndSwap(old, val *T) (swapped bool) {
	// A Value that was never set holds nil, and not a nil *T.
	return old == nil && x.v.CompareAndSwap(nil, val) || x.v.CompareAndSwap(old, val)
}
