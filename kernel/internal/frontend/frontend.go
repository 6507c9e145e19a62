// Package frontend is a Jupyter client for tests. It signs and frames messages
// by itself, so that it shares no fault with the kernel.
package frontend

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"

	"github.com/tailbook/tailbook/kernel/wire"
)

// Patience is how long a test waits for what should come at once.
const Patience = 60 * time.Second

// A Socket is one connection to a kernel. Any error fails the test.
type Socket struct {
	Conn net.Conn
	ZMTP *zmq4.Conn
	t    testing.TB
	key  string
}

// Connect opens a connection that has said nothing yet.
func Connect(t testing.TB, c wire.Connection, port int) net.Conn {
	t.Helper()
	conn, err := net.Dial(c.Address(port))
	check(t, err)
	t.Cleanup(func() { conn.Close() })
	check(t, conn.SetDeadline(time.Now().Add(Patience)))
	return conn
}

// Dial connects as a ZeroMQ socket of the given type.
func Dial(t testing.TB, c wire.Connection, port int, kind zmq4.SocketType, identity string) *Socket {
	t.Helper()
	conn := Connect(t, c, port)
	zmtp, err := zmq4.Open(conn, null.Security(), kind, zmq4.SocketIdentity(identity), false, nil)
	check(t, err)
	return &Socket{conn, zmtp, t, c.Key}
}

// Subscribe connects to IOPub and waits to be welcomed.
func Subscribe(t testing.TB, c wire.Connection) *Socket {
	t.Helper()
	s := Dial(t, c, c.IOPubPort, zmq4.Sub, "")
	s.SendFrames([]byte{1})
	if m := s.Receive(); m.Header.Type != "iopub_welcome" {
		t.Fatalf("the first message is a %s", m.Header.Type)
	}
	return s
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Sign gives the frames of a message that has these four parts.
func Sign(key string, parts ...string) [][]byte {
	frames := [][]byte{[]byte("<IDS|MSG>"), nil}
	mac := hmac.New(sha256.New, []byte(key))
	for _, part := range parts {
		mac.Write([]byte(part))
		frames = append(frames, []byte(part))
	}
	if key != "" {
		frames[1] = hex.AppendEncode(nil, mac.Sum(nil))
	}
	return frames
}

// SendFrames sends frames as they are.
func (s *Socket) SendFrames(frames ...[]byte) {
	s.t.Helper()
	check(s.t, s.Conn.SetDeadline(time.Now().Add(Patience)))
	check(s.t, s.ZMTP.SendMsg(zmq4.NewMsgFrom(frames...)))
}

// An Object is a JSON object.
type Object = map[string]any

// Send signs and sends a message, and gives its id.
func (s *Socket) Send(kind string, content, metadata Object) string {
	s.t.Helper()
	id := rand.Text()
	var parts []string
	for _, part := range []Object{{"msg_id": id, "msg_type": kind}, {}, metadata, content} {
		text, err := json.Marshal(part)
		check(s.t, err)
		parts = append(parts, string(text))
	}
	s.SendFrames(Sign(s.key, parts...)...)
	return id
}

// A Message is one that the kernel sent.
type Message struct {
	Header, Parent struct {
		ID   string `json:"msg_id"`
		Type string `json:"msg_type"`
	}
	Metadata, Content Object
}

// Get follows keys and indexes into the content, and gives nil at a dead end.
func (m Message) Get(path ...any) any {
	var v any = m.Content
	for _, step := range path {
		object, _ := v.(Object)
		list, _ := v.([]any)
		switch step := step.(type) {
		case string:
			v = object[step]
		case int:
			if v = nil; step < len(list) {
				v = list[step]
			}
		}
	}
	return v
}

// Text is Get for a string.
func (m Message) Text(path ...any) string {
	text, _ := m.Get(path...).(string)
	return text
}

// ReceiveFrames waits for the next message, as it is.
func (s *Socket) ReceiveFrames() [][]byte {
	s.t.Helper()
	check(s.t, s.Conn.SetDeadline(time.Now().Add(Patience)))
	m, err := s.ZMTP.RecvMsg()
	check(s.t, err)
	return m.Frames
}

// Receive waits for the next message, and checks its signature.
func (s *Socket) Receive() (m Message) {
	s.t.Helper()
	frames := s.ReceiveFrames()
	frames = frames[slices.IndexFunc(frames, func(f []byte) bool { return string(f) == "<IDS|MSG>" }):]
	var parts []string
	for i, part := range []any{&m.Header, &m.Parent, &m.Metadata, &m.Content} {
		check(s.t, json.Unmarshal(frames[2+i], part))
		parts = append(parts, string(frames[2+i]))
	}
	if !hmac.Equal(frames[1], Sign(s.key, parts...)[1]) {
		s.t.Fatalf("a %s has the wrong signature", m.Header.Type)
	}
	return m
}
