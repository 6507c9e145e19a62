package iter

import "iter"

// What generic.go finds in the real package.
type (
	// Seq is the real type.
	Seq[V any] = iter.Seq[V]
	// Seq2 is the real type.
	Seq2[K, V any] = iter.Seq2[K, V]
)
