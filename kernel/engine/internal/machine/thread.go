package machine

import (
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/tailbook/tailbook/kernel/engine/internal/forge"
	"github.com/tailbook/tailbook/kernel/engine/internal/source"
)

// A Site is a place in a function. It has no cell if the function is a library's.
type Site struct {
	Function string
	source.Position
}

// A Frame is one call's place in its thread's stack. Each lowered function
// takes its frame as a first argument, and uses the exported fields itself.
type Frame struct {
	Stop       bool  // asks the function to call Poll
	At         *Site // the call in progress
	Next, Prev *Frame
	Thread     *Thread

	depth       int
	defers      *Defers
	recoverable *panicking // set if this is a call deferred by a panicking one
}

// A Thread is a goroutine that runs a cell's code.
type Thread struct {
	// Top is the frame that last called compiled code, which may call back.
	Top *Frame

	run      *Run
	root     *Frame
	entries  int        // calls from compiled code in progress
	guards   int        // calls in progress that may recover
	rethrown *panicking // the panic that deferred calls last let through
	wake     chan struct{}
	asleep   atomic.Bool

	mu                       sync.Mutex
	stopped, unwinding, dead bool // dead skips deferred calls
}

// maxDepth keeps the goroutine's stack well under the size that ends the
// process. A call through compiled code uses more of it, and counts as three.
const maxDepth = 100_000

func (r *Run) newThread() *Thread {
	t := &Thread{run: r, wake: make(chan struct{}, 1)}
	t.root = &Frame{Thread: t}
	t.Top = t.root
	return t
}

// live runs f as the whole life of the thread. A borrowed goroutine belongs to
// compiled code, which may wait for ever for one that ends early.
func (t *Thread) live(f func(caller *Frame), borrowed bool) {
	m, goroutine, returned := t.run.machine, forge.Goroutine(), false
	m.threads.Store(goroutine, t)
	defer func() {
		m.threads.Delete(goroutine)
		if borrowed && !returned && t.run.hasFailed() {
			t.run.mayBeStuck()
		}
	}()
	if t.run.hasFailed() {
		runtime.Goexit()
	}
	if p := t.try(func() { f(t.root) }); p != nil {
		t.root.Fail(p.failure(t))
	}
	returned = true
}

// Go starts call on a goroutine of the same run.
func (fr *Frame) Go(call func(caller *Frame)) {
	go fr.Thread.run.newThread().live(call, false)
}

// stop makes the thread end at its next poll or wait.
func (t *Thread) stop(dead bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.stopped, t.dead = true, t.dead || dead
	t.flagFrames()
	select {
	case t.wake <- struct{}{}:
	default:
	}
}

// flagFrames asks every frame to poll if the thread is stopped. The last frame
// always polls, to get more. Lowered code reads the flags with no lock, since
// a call per loop would cost more than the loop; it may see them a moment late.
//
//go:norace
func (t *Thread) flagFrames() {
	for fr := t.root; fr != nil; fr = fr.Next {
		fr.Stop = t.stopped || fr.Next == nil
	}
}

// Poll ends the thread if it is stopped, and makes sure that fr has a next frame.
func Poll(fr *Frame) {
	t := fr.Thread
	t.mu.Lock()
	stopped := t.stopped
	t.mu.Unlock()
	if stopped {
		t.run.stoppedAt(fr)
		t.exit()
	}
	fr.next()
}

func (fr *Frame) next() *Frame {
	t := fr.Thread
	if fr.depth+2*t.entries >= maxDepth {
		fr.Fail(&Failure{Kind: Panicked, Message: fmt.Sprintf("fatal error: stack overflow: calls are nested more than %d deep", fr.depth)})
	}
	if fr.Next != nil {
		return fr.Next
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	fr.Stop = t.stopped
	for last := fr; last.depth < min(2*fr.depth+4, maxDepth); last = last.Next {
		last.Next = &Frame{Prev: last, Thread: t, depth: last.depth + 1}
		last.Next.Stop = t.stopped || last.Next.depth == min(2*fr.depth+4, maxDepth)
	}
	return fr.Next
}

// exit ends the goroutine. Its deferred calls run unhindered unless it is dead.
func (t *Thread) exit() {
	t.mu.Lock()
	t.unwinding = true
	if !t.dead {
		t.stopped = false
		t.flagFrames()
	}
	t.mu.Unlock()
	runtime.Goexit()
}

func (t *Thread) isDead() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.dead
}

func (t *Thread) isUnwinding() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.unwinding && !t.asleep.Load()
}

// Fail ends the frame's run. It does not return.
func (fr *Frame) Fail(failure *Failure) {
	if failure.Stack == nil {
		failure.Stack = fr.stack()
	}
	t := fr.Thread
	t.run.fail(failure, t)
	if failure.Kind == Exited {
		t.stop(true)
	}
	t.exit()
}

// stack lists the calls in progress in cells, innermost first.
func (fr *Frame) stack() []*Site {
	sites := []*Site{}
	for ; fr != nil; fr = fr.Prev {
		if fr.At != nil && fr.At.Cell != nil {
			sites = append(sites, fr.At)
		}
	}
	return sites
}
