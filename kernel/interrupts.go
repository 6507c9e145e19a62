package kernel

import "sync"

// interrupts lets whatever waits on behalf of a cell give up when it is
// interrupted.
type interrupts struct {
	mu     sync.Mutex
	signal chan struct{}
	closed bool
}

// next is closed by the next interrupt, and stays closed after a shutdown.
func (i *interrupts) next() <-chan struct{} {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.signal == nil {
		i.signal = make(chan struct{})
		if i.closed {
			close(i.signal)
		}
	}
	return i.signal
}

func (i *interrupts) fire() {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.signal != nil && !i.closed {
		close(i.signal)
		i.signal = nil
	}
}

func (i *interrupts) close() {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.signal != nil && !i.closed {
		close(i.signal)
	}
	i.closed = true
}
