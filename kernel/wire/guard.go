package wire

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/go-zeromq/zmq4"
)

// MaxFrame is the size, in bytes, of the largest frame that a peer may send. A
// larger one closes that peer's connection.
const MaxFrame = 256 << 20

const (
	maxMessage   = 2 * MaxFrame
	maxFrames    = 1 << 14 // in one message
	maxCommand   = 1 << 12
	greetingSize = 64
)

// The flags that begin a ZMTP frame.
const (
	flagMore    = 1
	flagLong    = 2
	flagCommand = 4
)

// errRefused marks what a peer did wrong, as opposed to its going away.
var errRefused = errors.New("refused")

func refusef(format string, args ...any) error {
	return fmt.Errorf("%w %s", errRefused, fmt.Sprintf(format, args...))
}

// A guard passes a peer's bytes to zmq4 only when zmq4 can take them. Left to
// itself, zmq4 allocates whatever a frame's length says, panics on a malformed
// READY or an unknown socket type, and delivers commands as messages.
type guard struct {
	from  *bufio.Reader
	peers []zmq4.SocketType    // the types that may connect
	ping  func(context []byte) // answers a PING

	ready         bool // READY has been seen
	left          int  // checked bytes that are still to pass
	frames, bytes int  // in the message so far
}

func newGuard(from io.Reader, peers []zmq4.SocketType, ping func([]byte)) *guard {
	return &guard{from: bufio.NewReaderSize(from, 2*maxCommand), peers: peers, ping: ping, left: greetingSize}
}

func (g *guard) Read(p []byte) (int, error) {
	for g.left == 0 {
		if err := g.checkFrame(); err != nil {
			return 0, err
		}
	}
	n, err := g.from.Read(p[:min(len(p), g.left)])
	g.left -= n
	return n, err
}

// checkFrame looks at the next frame, and admits it, consumes it or fails.
func (g *guard) checkFrame() error {
	flags, headSize, size, err := g.peekHead()
	switch {
	case err != nil:
		return err
	case flags&flagCommand != 0:
		if flags&flagMore != 0 || size > maxCommand {
			return refusef("a malformed command")
		}
		return g.checkCommand(headSize, int(size))
	case !g.ready:
		return refusef("a message before READY")
	case size > MaxFrame:
		return refusef("a frame of %d bytes: the limit is %d MiB", size, MaxFrame>>20)
	}
	g.frames++
	g.bytes += int(size)
	if g.frames > maxFrames || g.bytes > maxMessage {
		return refusef("a message of over %d frames or %d MiB", maxFrames, maxMessage>>20)
	}
	if flags&flagMore == 0 {
		g.frames, g.bytes = 0, 0
	}
	g.left = headSize + int(size)
	return nil
}

func (g *guard) peekHead() (flags byte, headSize int, size uint64, err error) {
	head, err := g.from.Peek(2)
	if err != nil {
		return 0, 0, 0, err
	}
	if head[0]&flagLong == 0 {
		return head[0], 2, uint64(head[1]), nil
	}
	if head, err = g.from.Peek(9); err != nil {
		return 0, 0, 0, err
	}
	return head[0], 9, binary.BigEndian.Uint64(head[1:]), nil
}

func (g *guard) checkCommand(headSize, size int) error {
	frame, err := g.from.Peek(headSize + size)
	if err != nil {
		return err
	}
	name, body, ok := cutField(frame[headSize:], 1)
	switch {
	case !ok:
		return refusef("a malformed command")
	case !g.ready && string(name) != zmq4.CmdReady:
		return refusef("a command before READY")
	case !g.ready:
		if err := g.checkReady(body); err != nil {
			return err
		}
		g.ready, g.left = true, len(frame)
		return nil
	case string(name) == zmq4.CmdPing && len(body) >= 2:
		g.ping(slices.Clone(body[2:])) // after the time to live
	}
	_, err = g.from.Discard(len(frame))
	return err
}

func (g *guard) checkReady(properties []byte) error {
	typed := false
	for len(properties) > 0 {
		name, rest, named := cutField(properties, 1)
		value, rest, valued := cutField(rest, 4)
		if !named || !valued || slices.ContainsFunc(name, func(c byte) bool { return c > '~' }) {
			return refusef("a malformed READY")
		}
		if strings.EqualFold(string(name), "Socket-Type") {
			if !slices.Contains(g.peers, zmq4.SocketType(value)) {
				return refusef("a socket of type %.16q", value)
			}
			// zmq4 finds the property under no other spelling.
			copy(name, "Socket-Type")
			typed = true
		}
		properties = rest
	}
	if !typed {
		return refusef("a READY with no Socket-Type")
	}
	return nil
}

// cutField splits off a field that follows its length, of width bytes.
func cutField(b []byte, width int) (field, rest []byte, ok bool) {
	if len(b) < width {
		return nil, nil, false
	}
	var size uint64
	for _, digit := range b[:width] {
		size = size<<8 | uint64(digit)
	}
	if b = b[width:]; size > uint64(len(b)) {
		return nil, nil, false
	}
	return b[:size], b[size:], true
}
