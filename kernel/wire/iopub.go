package wire

import (
	"strings"
	"unicode/utf8"
)

// Limits on one subscriber, which need not know the key.
const (
	maxTopics    = 256
	maxTopicSize = 256
)

// Publish sends a message to all subscribers. It neither blocks nor drops, so a
// source with no end must call [Server.WaitForRoom]. parent may be nil.
func (s *Server) Publish(parent *Message, m Outgoing) error {
	frames, _, err := s.session.encode([][]byte{[]byte(m.Type)}, parent, m)
	if err != nil {
		return err
	}
	s.iopub.mu.Lock()
	defer s.iopub.mu.Unlock()
	s.started = true
	for p := range s.iopub.peers {
		if p.subscribesTo(m.Type) {
			p.send(frames)
		}
	}
	return nil
}

// WaitForRoom returns when no subscriber is far behind, or cancel is closed. A
// subscriber that has stopped reading is dropped after [Options.Stall].
func (s *Server) WaitForRoom(cancel <-chan struct{}) { s.iopub.waitBelow(queueLimit, cancel) }

func (p *peer) subscribesTo(topic string) bool {
	for prefix := range p.topics {
		if strings.HasPrefix(topic, prefix) {
			return true
		}
	}
	return false
}

// subscription handles what a subscriber sends: 1 to subscribe or 0 to cancel,
// and then the topic.
func (s *Server) subscription(iopub *socket, p *peer, frames [][]byte) {
	if len(frames) != 1 || len(frames[0]) == 0 || len(frames[0]) > 1+maxTopicSize {
		return
	}
	verb, topic := frames[0][0], string(frames[0][1:])
	iopub.mu.Lock()
	defer iopub.mu.Unlock()
	switch {
	case verb == 0:
		delete(p.topics, topic)
	case verb == 1 && len(p.topics) < maxTopics && utf8.ValidString(topic):
		p.topics[topic] = true
		s.tell(p, topic, IOPubWelcome, map[string]string{"subscription": topic})
		// Published at launch, "starting" would reach nobody.
		if !s.started && p.subscribesTo(Status) {
			s.started = true
			s.tell(p, Status, Status, map[string]string{"execution_state": "starting"})
		}
	}
}

func (s *Server) tell(p *peer, topic, kind string, content map[string]string) {
	frames, _, _ := s.session.encode([][]byte{[]byte(topic)}, nil, Outgoing{Type: kind, Content: content}) // strings always encode
	p.send(frames)
}
