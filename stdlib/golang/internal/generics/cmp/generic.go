// Package cmp is the interpreted form of Go's package cmp.
package cmp

// Less reports whether x sorts before y. NaN sorts first.
func Less[T Ordered](x, y T) bool { return x < y || x != x && y == y }

// Compare gives -1, 0 or 1. NaN sorts first, and equals NaN.
func Compare[T Ordered](x, y T) int {
	switch {
	case x < y:
		return -1
	case x > y:
		return 1
	case x == y:
		return 0
	case y == y:
		return -1
	case x == x:
		return 1
	}
	return 0
}

// Or gives the first value that is not zero, or else zero.
func Or[T comparable](vals ...T) (zero T) {
	for i := range vals {
		if vals[i] != zero {
			return vals[i]
		}
	}
	return zero
}
