// Package reflect is the interpreted form of the generics in Go's package reflect.
package reflect

// TypeFor gives the type T.
func TypeFor[T any]() Type { return TypeOf((*T)(nil)).Elem() }

// TypeAssert is v.Interface().(T).
func TypeAssert[T any](v Value) (T, bool) {
	switch {
	case !v.IsValid():
		panic(&ValueError{Method: "reflect.TypeAssert"})
	case !v.CanInterface():
		panic("reflect.TypeAssert: cannot return value obtained from unexported field or method")
	}
	asserted, ok := v.Interface().(T)
	return asserted, ok
}
