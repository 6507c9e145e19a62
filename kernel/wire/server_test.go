package wire_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"log"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"go.uber.org/goleak"

	"github.com/tailbook/tailbook/kernel/internal/frontend"
	"github.com/tailbook/tailbook/kernel/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const key = "a-secret-key"

type logbook struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *logbook) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *logbook) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

type server struct {
	*wire.Server
	t     *testing.T
	c     wire.Connection
	log   *logbook
	close func()
}

func listen(t *testing.T, c wire.Connection, o wire.Options) *server {
	t.Helper()
	book := &logbook{}
	o.Log = log.New(book, "", 0)
	s, err := wire.Listen(c, o)
	if err != nil {
		t.Fatal(err)
	}
	closeOnce := sync.OnceFunc(s.Close)
	t.Cleanup(closeOnce)
	return &server{s, t, s.Connection(), book, closeOnce}
}

func start(t *testing.T, o wire.Options) *server { return listen(t, wire.Connection{Key: key}, o) }

func (s *server) shell(identity string) *frontend.Socket {
	return frontend.Dial(s.t, s.c, s.c.ShellPort, zmq4.Dealer, identity)
}

func (s *server) next() *wire.Message {
	s.t.Helper()
	select {
	case m := <-s.Shell:
		return m
	case <-time.After(frontend.Patience):
		s.t.Fatal("no request arrived")
		return nil
	}
}

// roundTrip also shows that nothing else was delivered first.
func (s *server) roundTrip(client *frontend.Socket) {
	s.t.Helper()
	id := client.Send("kernel_info_request", nil, nil)
	if err := s.Reply(s.next(), nil); err != nil {
		s.t.Fatal(err)
	}
	if m := client.Receive(); m.Parent.ID != id || m.Header.Type != "kernel_info_reply" || m.Content == nil {
		s.t.Fatalf("the reply to %s is %+v", id, m)
	}
}

func expectClosed(t *testing.T, conn net.Conn) {
	t.Helper()
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatal("the connection was left open")
	}
}

func write(t *testing.T, conn net.Conn, pieces ...[]byte) {
	t.Helper()
	if _, err := conn.Write(slices.Concat(pieces...)); err != nil {
		t.Fatal(err)
	}
}

func greeting() []byte {
	g := make([]byte, 64)
	copy(g, "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x01NULL")
	return g
}

func command(body string) []byte { return append([]byte{4, byte(len(body))}, body...) }

func ready(socketType string) []byte {
	return command("\x05READY\x0bSocket-Type\x00\x00\x00" + string(rune(len(socketType))) + socketType)
}

func longHead(size uint64) []byte { return binary.BigEndian.AppendUint64([]byte{2}, size) }

func TestSilentConnectionsLockNobodyOut(t *testing.T) {
	s := start(t, wire.Options{Handshake: time.Hour})
	frontend.Connect(t, s.c, s.c.ShellPort)
	write(t, frontend.Connect(t, s.c, s.c.ShellPort), greeting()[:20])
	s.roundTrip(s.shell(""))
}

func TestSilentConnectionIsClosed(t *testing.T) {
	s := start(t, wire.Options{Handshake: 20 * time.Millisecond})
	expectClosed(t, frontend.Connect(t, s.c, s.c.ShellPort))
}

func TestBadBytesCloseThatPeerOnly(t *testing.T) {
	s := start(t, wire.Options{Handshake: time.Hour})
	good := s.shell("")
	greeted := slices.Concat(greeting(), ready("DEALER"))
	for name, sent := range map[string][]byte{
		"not ZMTP":             bytes.Repeat([]byte("GET / "), 20),
		"unknown socket type":  slices.Concat(greeting(), ready("NOPE")),
		"wrong socket type":    slices.Concat(greeting(), ready("PUB")),
		"no socket type":       slices.Concat(greeting(), command("\x05READY")),
		"cut property":         slices.Concat(greeting(), command("\x05READY\x0bSocket-Type\x00")),
		"empty command":        slices.Concat(greeting(), command("")),
		"huge frame as READY":  slices.Concat(greeting(), longHead(1<<40)),
		"huge frame":           slices.Concat(greeted, longHead(1<<40)),
		"negative length":      slices.Concat(greeted, longHead(1<<63)),
		"just over the limit":  slices.Concat(greeted, longHead(wire.MaxFrame+1)),
		"message with no end":  slices.Concat(greeted, bytes.Repeat([]byte{1, 0}, 1<<14+1)),
		"command with a tail ": slices.Concat(greeted, []byte{5, 0}),
	} {
		t.Run(name, func(t *testing.T) {
			conn := frontend.Connect(t, s.c, s.c.ShellPort)
			write(t, conn, sent)
			expectClosed(t, conn)
		})
		s.roundTrip(good)
	}
	if !strings.Contains(s.log.String(), "the limit is 256 MiB") {
		t.Errorf("the log does not state the limit:\n%s", s.log)
	}
}

func TestBadMessagesAreLoggedAndIgnored(t *testing.T) {
	s := start(t, wire.Options{})
	client := s.shell("")
	const header = `{"msg_id":"1","msg_type":"execute_request"}`
	first := frontend.Sign(key, header, "{}", "{}", "{}")
	client.SendFrames(first...)
	s.next()
	upper := slices.Clone(first)
	upper[1] = bytes.ToUpper(upper[1])
	for _, c := range []struct {
		frames [][]byte
		logged string
	}{
		{first, "repeated signature"},
		{upper, "wrong signature"},
		{frontend.Sign("another key", header, "{}", "{}", "{}"), "wrong signature"},
		{frontend.Sign("", header, "{}", "{}", "{}"), "wrong signature"},
		{frontend.Sign(key, header, "{}", "{}", `{"code":`), "broken JSON in the content"},
		{frontend.Sign(key, header, "", "{}", "{}"), "broken JSON in the parent header"},
		{frontend.Sign(key, "[]", "{}", "{}", "{}"), "broken JSON in the header"},
		{frontend.Sign(key, "{}", "{}", "{}", "{}"), "no msg_type"},
		{frontend.Sign(key, header, "{}", "{}"), "too few frames"},
		{[][]byte{[]byte(key)}, "no delimiter"},
	} {
		before := len(s.log.String())
		client.SendFrames(c.frames...)
		s.roundTrip(client)
		if logged := s.log.String()[before:]; !strings.Contains(logged, c.logged) || strings.Contains(logged, key) {
			t.Errorf("logged %q, want %q", logged, c.logged)
		}
	}
}

func TestEmptyKeyTurnsSigningOff(t *testing.T) {
	s := listen(t, wire.Connection{}, wire.Options{})
	client := s.shell("")
	s.roundTrip(client)
	s.roundTrip(client)
}

// flood publishes numbered messages that overflow any queue and socket buffer.
func (s *server) flood(n, size int, then func()) {
	go func() {
		for i := range n {
			_ = s.Publish(nil, wire.Outgoing{Type: "stream", Content: frontend.Object{"n": i, "text": strings.Repeat("x", size)}})
			s.WaitForRoom(nil)
		}
		then()
	}()
}

func expectAll(t *testing.T, sub *frontend.Socket, n int) {
	t.Helper()
	for want := 0; want < n; {
		if m := sub.Receive(); m.Header.Type == "stream" {
			if m.Get("n") != float64(want) {
				t.Fatalf("message %v came in the place of %d", m.Get("n"), want)
			}
			want++
		}
	}
}

func TestStalledSubscriberIsDroppedAndCostsOthersNothing(t *testing.T) {
	s := start(t, wire.Options{Stall: 2 * time.Second})
	stalled, live := frontend.Subscribe(t, s.c), frontend.Subscribe(t, s.c)
	s.flood(400, 64<<10, func() {})
	expectAll(t, live, 400)
	expectClosed(t, stalled.Conn)
	if !strings.Contains(s.log.String(), "stopped reading") {
		t.Errorf("logged %q", s.log)
	}
}

func TestSenderIsHeldUntilCancelled(t *testing.T) {
	s := start(t, wire.Options{Stall: time.Hour, Linger: time.Millisecond})
	frontend.Subscribe(t, s.c)
	for range 32 {
		_ = s.Publish(nil, wire.Outgoing{Type: "stream", Content: strings.Repeat("x", 1<<20)})
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if s.WaitForRoom(ctx.Done()); ctx.Err() == nil {
		t.Error("there was room behind 32 MiB")
	}
}

func TestBurstSurvivesClose(t *testing.T) {
	s := start(t, wire.Options{Linger: frontend.Patience})
	sub := frontend.Subscribe(t, s.c)
	s.flood(10000, 10, s.close)
	expectAll(t, sub, 10000)
}

func TestEachSubscriptionIsWelcomed(t *testing.T) {
	s := start(t, wire.Options{})
	if m := frontend.Subscribe(t, s.c).Receive(); m.Text("execution_state") != "starting" {
		t.Errorf("after the welcome came %+v", m)
	}
	sub := frontend.Subscribe(t, s.c)
	sub.SendFrames([]byte{0})
	sub.SendFrames([]byte("\x01stream"))
	if m := sub.Receive(); m.Header.Type != "iopub_welcome" || m.Text("subscription") != "stream" || m.Parent.ID != "" {
		t.Errorf("the second welcome is %+v", m)
	}
	for _, kind := range []string{"status", "stream"} {
		_ = s.Publish(nil, wire.Outgoing{Type: kind})
	}
	if m := sub.Receive(); m.Header.Type != "stream" {
		t.Errorf("a subscriber to streams got a %s", m.Header.Type)
	}
}

func TestNewestConnectionTakesAnIdentity(t *testing.T) {
	s := start(t, wire.Options{})
	older := s.shell("me")
	s.roundTrip(older)
	s.roundTrip(s.shell("me"))
	s.close()
	if m, err := older.ZMTP.RecvMsg(); err == nil {
		t.Errorf("the older connection also got %s", m)
	}
}

func TestPingIsAnswered(t *testing.T) {
	s := start(t, wire.Options{})
	client := s.shell("")
	write(t, client.Conn, command("\x04PING\x00\x0ahello"))
	if cmd, err := client.ZMTP.RecvCmd(); err != nil || cmd.Name != "PONG" || string(cmd.Body) != "hello" {
		t.Fatalf("got %+v, %v", cmd, err)
	}
	s.roundTrip(client)
}

func TestHeartbeatEchoes(t *testing.T) {
	s := start(t, wire.Options{})
	client := frontend.Dial(t, s.c, s.c.HeartbeatPort, zmq4.Req, "")
	sent := [][]byte{{}, bytes.Repeat([]byte("\x00ping"), 1<<20)}
	client.SendFrames(sent...)
	if !slices.EqualFunc(client.ReceiveFrames(), sent, bytes.Equal) {
		t.Error("the echo differs")
	}
}

func TestIPCRestartsOverADeadSocket(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Jupyter has no ipc on Windows")
	}
	t.Chdir(t.TempDir())
	c := wire.Connection{Transport: "ipc", IP: "k", Key: key, ShellPort: 1, ControlPort: 2, StdinPort: 3, IOPubPort: 4, HeartbeatPort: 5}
	dead, err := net.ListenUnix("unix", &net.UnixAddr{Name: "k-1"})
	if err != nil {
		t.Fatal(err)
	}
	dead.SetUnlinkOnClose(false)
	dead.Close()

	s := listen(t, c, wire.Options{})
	if _, err := wire.Listen(c, wire.Options{}); err == nil {
		t.Error("a second kernel took a live socket")
	}
	s.roundTrip(s.shell(""))
	s.close()
	if left, _ := filepath.Glob("k-*"); len(left) > 0 {
		t.Errorf("%q are left", left)
	}
}

func TestBadConnectionFiles(t *testing.T) {
	const ports = `"shell_port":1,"control_port":2,"stdin_port":3,"iopub_port":4,"hb_port":5`
	for text, want := range map[string]string{
		`{`:                                      "not a connection file",
		`{"cells":[]}`:                           "needs shell_port",
		`{"curve_secretkey":"x",` + ports + `}`:  "CurveZMQ",
		`{"transport":"udp",` + ports + `}`:      "neither tcp nor ipc",
		`{"signature_scheme":"x",` + ports + `}`: "signature scheme",
	} {
		path := filepath.Join(t.TempDir(), "kernel.json")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		c, err := wire.ReadConnection(path)
		if err == nil {
			_, err = wire.Listen(c, wire.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
