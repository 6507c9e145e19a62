package wire

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"sync/atomic"
	"time"
)

// Version is the version of the messaging protocol.
const Version = "5.5"

const delimiter = "<IDS|MSG>"

// A header says what a message is and who sent it.
type header struct {
	ID       string `json:"msg_id"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Type     string `json:"msg_type"`
	Version  string `json:"version"`
}

// A Message is one that has arrived with a good signature. Its JSON parts are
// objects or null.
type Message struct {
	ID, Type                  string
	Parent, Metadata, Content json.RawMessage
	Received                  time.Time

	identities [][]byte
	header     []byte // kept whole, since a reply's parent is a copy of it
	socket     *socket
}

// A session makes and checks the messages of one kernel process.
type session struct {
	id, username string
	signer       *signer
	sent         atomic.Uint64
}

func newSession(c Connection) (*session, error) {
	signer, err := newSigner(c.Scheme, c.Key)
	username := cmp.Or(os.Getenv("USER"), os.Getenv("USERNAME"), "kernel")
	return &session{id: rand.Text(), username: username, signer: signer}, err
}

// An Outgoing is a message to send.
type Outgoing struct {
	Type              string
	Content, Metadata any // encoded as JSON; nil is an empty object
}

// encode gives a message's frames, after those of prefix, and its id.
func (s *session) encode(prefix [][]byte, parent *Message, m Outgoing) (frames [][]byte, id string, err error) {
	head := header{
		ID:       s.id + "_" + strconv.FormatUint(s.sent.Add(1), 10),
		Session:  s.id,
		Username: s.username,
		Date:     time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"),
		Type:     m.Type,
		Version:  Version,
	}
	parts := make([][]byte, 4)
	for i, part := range []any{head, nil, m.Metadata, m.Content} {
		if part == nil {
			parts[i] = []byte("{}")
		} else if parts[i], err = json.Marshal(part); err != nil {
			return nil, "", fmt.Errorf("encoding %s: %w", m.Type, err)
		}
	}
	if parent != nil {
		parts[1] = parent.header
	}
	return slices.Concat(prefix, [][]byte{[]byte(delimiter), s.signer.sign(parts)}, parts), head.ID, nil
}

// decode checks and parses frames. Its errors quote nothing from them. Binary
// buffers are dropped, as nothing in the kernel reads them.
func (s *session) decode(frames [][]byte) (*Message, error) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if at < 0 {
		return nil, errors.New("no delimiter frame")
	}
	if len(frames) < at+6 {
		return nil, errors.New("too few frames")
	}
	parts := frames[at+2 : at+6]
	if err := s.signer.verify(frames[at+1], parts); err != nil {
		return nil, err
	}
	for i, name := range []string{"header", "parent header", "metadata", "content"} {
		if !isObject(parts[i]) {
			return nil, fmt.Errorf("broken JSON in the %s", name)
		}
	}
	var header struct {
		ID   string `json:"msg_id"`
		Type string `json:"msg_type"`
	}
	if json.Unmarshal(parts[0], &header) != nil || header.Type == "" {
		return nil, errors.New("no msg_type and msg_id in the header")
	}
	return &Message{
		ID: header.ID, Type: header.Type,
		Parent: parts[1], Metadata: parts[2], Content: parts[3],
		Received:   time.Now(),
		identities: slices.Clone(frames[:at]), header: parts[0],
	}, nil
}

// isObject also accepts null, which is what a client in Go makes of a nil map.
func isObject(text []byte) bool {
	text = bytes.TrimSpace(text)
	return json.Valid(text) && (text[0] == '{' || text[0] == 'n')
}
