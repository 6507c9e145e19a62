// Package machine is the compiled run time of lowered cells: their goroutines,
// calls, panics, deferred calls and waits, all of which can be stopped.
//
// A cell is stopped with runtime.Goexit, never with a panic, which the cell
// could recover and which yaegi unwinds in quadratic time.
package machine

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/tailbook/tailbook/kernel/engine/internal/forge"
)

// A Machine runs the lowered code of one engine.
type Machine struct {
	// Definitions guards what names mean. The first call of each function
	// takes it, to see that the function is not stale.
	Definitions sync.Mutex
	open        []*Func

	// Late is told of a failure in a goroutine that outlived its cell.
	Late func(*Failure)

	threads sync.Map // of goroutine to *Thread
	current atomic.Pointer[Run]
	wakings atomic.Uint64 // how often a thread has stopped waiting
	timers  atomic.Bool   // whether a timer may call back or close a channel
}

// New returns a machine on which nothing runs.
func New() *Machine {
	m := &Machine{Late: func(*Failure) {}}
	m.current.Store(m.idleRun(context.Background()))
	return m
}

// Context is that of the running cell, or of the latest.
func (m *Machine) Context() context.Context { return m.current.Load().ctx }

// thread gives the calling goroutine's thread, or nil if it is in no cell's code.
func (m *Machine) thread() *Thread {
	found, _ := m.threads.Load(forge.Goroutine())
	t, _ := found.(*Thread)
	return t
}

func (m *Machine) eachThread(visit func(*Thread)) {
	for _, t := range m.threads.Range {
		visit(t.(*Thread))
	}
}

// Enter runs f as a call from compiled code into a cell's. A goroutine that
// compiled code started counts as the running cell's.
func (m *Machine) Enter(f func(caller *Frame)) {
	t := m.thread()
	if t == nil {
		m.current.Load().newThread().live(f, true)
		return
	}
	caller := t.Top
	t.entries++
	defer func() { t.entries-- }()
	f(caller)
	t.Top = caller
}

// Fail ends the cell whose code called the caller. It does not return.
func (m *Machine) Fail(failure *Failure) {
	m.Enter(func(caller *Frame) { caller.Fail(failure) })
}

// Close stops every goroutine that runs a cell's code.
func (m *Machine) Close() {
	m.current.Load().cancel()
	m.eachThread(func(t *Thread) {
		t.run.cancel()
		t.stop(true)
	})
}

// Idle reports whether no goroutine is running a cell's code.
func (m *Machine) Idle() bool {
	idle := true
	m.eachThread(func(t *Thread) { idle = idle && t.asleep.Load() })
	return idle
}
