package table

import (
	"cmp"
	"runtime"
	"sync"
)

// partCount returns how many parts n rows are worth splitting into.
func partCount(n int) int { return max(1, min(runtime.GOMAXPROCS(0), n/20_000)) }

// inParts runs work on each part of n rows at once, and returns the error of the earliest.
func inParts(n, parts int, work func(part, from, to int) error) error {
	if parts == 1 {
		return work(0, 0, n)
	}
	errs := make([]error, parts)
	var group sync.WaitGroup
	for part := range parts {
		group.Go(func() { errs[part] = work(part, n*part/parts, n*(part+1)/parts) })
	}
	group.Wait()
	return cmp.Or(errs...)
}
