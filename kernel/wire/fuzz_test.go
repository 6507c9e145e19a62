package wire

import (
	"bytes"
	"encoding/json"
	"io"
	"strconv"
	"testing"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// FuzzFrames feeds what follows a greeting through the guard, zmq4 and the
// message parser.
func FuzzFrames(f *testing.F) {
	const ready = "\x04\x1c\x05READY\x0bSocket-Type\x00\x00\x00\x06DEALER"
	const message = "\x01\x09<IDS|MSG>\x01\x00\x01\x10" + `{"msg_type":"a"}` + "\x01\x02{}\x01\x04null\x00\x02{}"
	for _, seed := range []string{
		ready + message,
		ready + "\x04\x09\x04PING\x00\x01ab" + message,
		ready + "\x02\x00\x00\x01\x00\x00\x00\x00\x00",
		"\x04\x1c\x05READY\x0bsocket-type\x00\x00\x00\x06DEALER",
		"\x04\x2c" + ready[2:] + "\x0bsocket-Type\x00\x00\x00\x00",
	} {
		f.Add([]byte(seed))
	}
	greeting := make([]byte, greetingSize)
	copy(greeting, "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL")
	f.Fuzz(func(t *testing.T, sent []byte) {
		from := io.MultiReader(bytes.NewReader(greeting), bytes.NewReader(sent))
		conn := &guardedConn{guard: newGuard(from, []zmq4.SocketType{zmq4.Dealer}, func([]byte) {}), to: io.Discard}
		zmtp, err := zmq4.Open(conn, null.Security(), zmq4.Router, nil, true, nil)
		s, _ := newSession(Connection{})
		for err == nil {
			var m zmq4.Msg
			if m, err = zmtp.RecvMsg(); m.Type == zmq4.CmdMsg {
				t.Fatal("a command got past the guard")
			}
			if decoded, err := s.decode(m.Frames); err == nil && !json.Valid(decoded.Content) {
				t.Fatalf("accepted the content %q", decoded.Content)
			}
		}
	})
}

func TestSignaturesAreRememberedInBoundedMemory(t *testing.T) {
	s, _ := newSigner("", "key")
	verify := func(i int) error {
		parts := [][]byte{[]byte(strconv.Itoa(i))}
		return s.verify(s.sign(parts), parts)
	}
	const n = 2*remembered + 1
	for i := range n {
		if err := verify(i); err != nil {
			t.Fatal(err)
		}
	}
	if verify(n-remembered) == nil {
		t.Error("a recent signature was accepted twice")
	}
	if kept := len(s.recent) + len(s.older); kept > 2*remembered {
		t.Errorf("%d signatures are kept", kept)
	}
}
