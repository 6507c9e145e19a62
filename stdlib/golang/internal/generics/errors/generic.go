// Package errors is the interpreted form of the generics in Go's package errors.
package errors

// AsType finds the first error of type E in the tree of err.
func AsType[E error](err error) (E, bool) {
	var found, zero E
	if As(err, &found) {
		return found, true
	}
	return zero, false
}
