package cmp

import "cmp"

// What generic.go finds in the real package.
type (
	// Ordered is the real type.
	Ordered = cmp.Ordered
)
