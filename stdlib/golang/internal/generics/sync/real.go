package sync

import "sync"

// What generic.go finds in the real package.
var (
	OnceFunc = sync.OnceFunc
)
