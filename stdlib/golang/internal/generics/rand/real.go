package rand

import "math/rand/v2"

// What generic.go finds in the real package.
var (
	Uint64N = rand.Uint64N
)
