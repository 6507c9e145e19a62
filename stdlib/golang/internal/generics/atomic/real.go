package atomic

import "sync/atomic"

// What generic.go finds in the real package.
type (
	// Value is the real type.
	Value = atomic.Value
)
