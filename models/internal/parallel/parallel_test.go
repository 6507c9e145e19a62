package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestBlocksCoverEachIndexOnce(t *testing.T) {
	visits := make([]int, 1003)
	err := Blocks(t.Context(), len(visits), 10, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			visits[i]++
		}
		return nil
	})
	if err != nil || slices.Min(visits) != 1 || slices.Max(visits) != 1 {
		t.Errorf("error %v, visits %v", err, visits)
	}
}

func TestLowestFailureWins(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	for range 100 {
		err := For(t.Context(), 100, func(i int) error {
			runtime.Gosched()
			if i >= 7 {
				return fmt.Errorf("task %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "task 7" {
			t.Fatalf("got %v", err)
		}
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if got := recover(); got != "boom" {
			t.Errorf("recovered %v", got)
		}
	}()
	_ = For(t.Context(), 4, func(int) error { panic("boom") })
}

func TestGoexitIsAnError(t *testing.T) {
	err := For(t.Context(), 50, func(int) error { runtime.Goexit(); return nil })
	if !errors.Is(err, ErrExited) {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStopsTheLoop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var started atomic.Int64
	err := For(ctx, 1e6, func(int) error { started.Add(1); cancel(); return nil })
	if !errors.Is(err, context.Canceled) || int(started.Load()) > runtime.GOMAXPROCS(0) {
		t.Errorf("got %v after %d tasks", err, started.Load())
	}
}
