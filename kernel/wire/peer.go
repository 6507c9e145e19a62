package wire

import (
	"bufio"
	"errors"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

const (
	// queueLimit is how many bytes may wait for a peer before senders are held.
	queueLimit = 8 << 20

	// messageOverhead is charged for each queued message, so that tiny ones count.
	messageOverhead = 256

	// writeChunk is what a peer must take within the stall limit.
	writeChunk = 32 << 10
)

// A peer is one connection, with its own queue so that no other waits for it.
type peer struct {
	conn net.Conn
	zmtp *zmq4.Conn
	out  *bufio.Writer

	identity string          // on a ROUTER
	topics   map[string]bool // on an XPUB; guarded by the socket's mutex

	mu       sync.Mutex
	queue    []zmq4.Msg
	queued   int           // bytes, counting those being written
	progress chan struct{} // if not nil, closed when queued falls

	work chan struct{} // wakes the writer
	gone chan struct{}
	once sync.Once
}

func newPeer(conn net.Conn, stall time.Duration) *peer {
	return &peer{
		conn:   conn,
		out:    bufio.NewWriterSize(patientWriter{conn, stall}, writeChunk),
		topics: map[string]bool{},
		work:   make(chan struct{}, 1),
		gone:   make(chan struct{}),
	}
}

// guardedConn is the connection as zmq4 sees it.
type guardedConn struct {
	net.Conn
	guard io.Reader
	to    io.Writer
}

func (c *guardedConn) Read(p []byte) (int, error)  { return c.guard.Read(p) }
func (c *guardedConn) Write(p []byte) (int, error) { return c.to.Write(p) }

// greet does the ZMTP handshake, or gives up after a time.
func (p *peer) greet(role role, security zmq4.Security, limit time.Duration) error {
	if err := p.conn.SetDeadline(time.Now().Add(limit)); err != nil {
		return err
	}
	conn := &guardedConn{Conn: p.conn, guard: newGuard(p.conn, role.peers, p.pong), to: p.conn}
	var err error
	if p.zmtp, err = zmq4.Open(conn, security, role.own, nil, true, nil); err != nil {
		return err
	}
	conn.to = p.out // zmq4 writes each frame in two pieces
	return p.conn.SetDeadline(time.Time{})
}

func (p *peer) pong(context []byte) {
	p.enqueue(zmq4.Msg{Type: zmq4.CmdMsg, Frames: [][]byte{context}})
	p.waitBelow(queueLimit, nil)
}

func (p *peer) send(frames [][]byte) { p.enqueue(zmq4.NewMsgFrom(frames...)) }

// enqueue never blocks or drops. Whoever could send without end calls waitBelow.
func (p *peer) enqueue(m zmq4.Msg) {
	p.mu.Lock()
	p.queue = append(p.queue, m)
	p.queued += weight(m)
	p.mu.Unlock()
	select {
	case p.work <- struct{}{}:
	default:
	}
}

func weight(m zmq4.Msg) int {
	n := messageOverhead
	for _, frame := range m.Frames {
		n += len(frame)
	}
	return n
}

// waitBelow returns when under limit bytes are queued, the peer has gone or
// cancel is closed.
func (p *peer) waitBelow(limit int, cancel <-chan struct{}) {
	for {
		p.mu.Lock()
		if p.queued < limit {
			p.mu.Unlock()
			return
		}
		if p.progress == nil {
			p.progress = make(chan struct{})
		}
		progress := p.progress
		p.mu.Unlock()
		select {
		case <-progress:
		case <-p.gone:
			return
		case <-cancel:
			return
		}
	}
}

// write empties the queue until the peer has gone.
func (p *peer) write() error {
	for {
		select {
		case <-p.work:
		case <-p.gone:
			return nil
		}
		p.mu.Lock()
		batch := p.queue
		p.queue = nil
		p.mu.Unlock()
		for i, m := range batch {
			if err := p.writeOne(m, i == len(batch)-1); errors.Is(err, os.ErrDeadlineExceeded) {
				return refusef("to wait any longer for a peer that has stopped reading")
			} else if err != nil {
				return err
			}
			batch[i] = zmq4.Msg{}
			p.written(weight(m))
		}
	}
}

func (p *peer) writeOne(m zmq4.Msg, flush bool) (err error) {
	if m.Type == zmq4.CmdMsg {
		err = p.zmtp.SendCmd(zmq4.CmdPong, m.Frames[0])
	} else {
		err = p.zmtp.SendMsg(m)
	}
	if err == nil && flush {
		err = p.out.Flush()
	}
	return err
}

func (p *peer) written(n int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.queued -= n
	if p.progress != nil {
		close(p.progress)
		p.progress = nil
	}
}

func (p *peer) close() {
	p.once.Do(func() {
		close(p.gone)
		p.conn.Close()
	})
}

// A patientWriter waits for a slow peer, but not for one that has stopped.
type patientWriter struct {
	conn  net.Conn
	stall time.Duration
}

func (w patientWriter) Write(p []byte) (written int, err error) {
	for written < len(p) && err == nil {
		if err = w.conn.SetWriteDeadline(time.Now().Add(w.stall)); err == nil {
			var n int
			n, err = w.conn.Write(p[written:min(len(p), written+writeChunk)])
			written += n
		}
	}
	return written, err
}
