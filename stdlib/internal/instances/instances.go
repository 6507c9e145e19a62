// Package instances holds compiled instances of the standard library's generic
// functions, for the interpreted versions of those functions to call. Their
// types have been checked by then, so nothing here checks its arguments.
package instances

import (
	"cmp"
	"iter"
	"reflect"
	"slices"
	"unsafe"
)

// Pull is [iter.Pull2] for values of any type.
func Pull(seq func(yield func(k, v any) bool)) (next func() (k, v any, ok bool), stop func()) {
	return iter.Pull2(seq)
}

// Sort is [slices.Sort] for a slice of any ordered type.
func Sort(slice any) { view(slice).sort() }

// IsSorted is [slices.IsSorted] for a slice of any ordered type.
func IsSorted(slice any) bool { return view(slice).isSorted() }

// Min stores [slices.Min] of a slice of any ordered type at the pointer dst.
func Min(dst, slice any) { view(slice).min(address(dst)) }

// Max stores [slices.Max] of a slice of any ordered type at the pointer dst.
func Max(dst, slice any) { view(slice).max(address(dst)) }

// Index is [slices.Index] of the value that target points to. It is done only
// if the slice is of an ordered type.
func Index(slice, target any) (index int, done bool) {
	if s := view(slice); s != nil {
		return s.index(address(target)), true
	}
	return 0, false
}

// Reverse is [slices.Reverse] for a slice of any type.
func Reverse(slice any) {
	swap, n := reflect.Swapper(slice), reflect.ValueOf(slice).Len()
	for i := range n / 2 {
		swap(i, n-1-i)
	}
}

type orderedSlice interface {
	sort()
	isSorted() bool
	min(dst unsafe.Pointer)
	max(dst unsafe.Pointer)
	index(target unsafe.Pointer) int
}

type sliceOf[E cmp.Ordered] []E

func (s sliceOf[E]) sort()                           { slices.Sort(s) }
func (s sliceOf[E]) isSorted() bool                  { return slices.IsSorted(s) }
func (s sliceOf[E]) min(dst unsafe.Pointer)          { *(*E)(dst) = slices.Min(s) }
func (s sliceOf[E]) max(dst unsafe.Pointer)          { *(*E)(dst) = slices.Max(s) }
func (s sliceOf[E]) index(target unsafe.Pointer) int { return slices.Index(s, *(*E)(target)) }

func address(pointer any) unsafe.Pointer { return reflect.ValueOf(pointer).UnsafePointer() }

func as[E cmp.Ordered](v reflect.Value) orderedSlice {
	return sliceOf[E](unsafe.Slice((*E)(v.UnsafePointer()), v.Len()))
}

// view sees a slice as one of its elements' underlying type, or gives nil if
// that type is not ordered.
func view(slice any) orderedSlice {
	switch v := reflect.ValueOf(slice); v.Type().Elem().Kind() {
	case reflect.Int:
		return as[int](v)
	case reflect.Int8:
		return as[int8](v)
	case reflect.Int16:
		return as[int16](v)
	case reflect.Int32:
		return as[int32](v)
	case reflect.Int64:
		return as[int64](v)
	case reflect.Uint:
		return as[uint](v)
	case reflect.Uint8:
		return as[uint8](v)
	case reflect.Uint16:
		return as[uint16](v)
	case reflect.Uint32:
		return as[uint32](v)
	case reflect.Uint64:
		return as[uint64](v)
	case reflect.Uintptr:
		return as[uintptr](v)
	case reflect.Float32:
		return as[float32](v)
	case reflect.Float64:
		return as[float64](v)
	case reflect.String:
		return as[string](v)
	}
	return nil
}
