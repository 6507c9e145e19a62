package wire

import (
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"sync"
)

// remembered is the least number of signatures that are kept to refuse repeats.
const remembered = 1 << 16

// A signer signs messages, and accepts each signature once.
type signer struct {
	hash func() hash.Hash
	key  []byte

	mu            sync.Mutex
	recent, older map[[16]byte]struct{}
}

func newSigner(scheme, key string) (*signer, error) {
	s := &signer{key: []byte(key), recent: map[[16]byte]struct{}{}}
	switch scheme {
	case "", "hmac-sha256":
		s.hash = sha256.New
	case "hmac-sha1":
		s.hash = sha1.New
	case "hmac-sha384":
		s.hash = sha512.New384
	case "hmac-sha512":
		s.hash = sha512.New
	default:
		return nil, fmt.Errorf("the signature scheme %q is not hmac-sha1, -sha256, -sha384 or -sha512", scheme)
	}
	return s, nil
}

func (s *signer) sum(parts [][]byte) []byte {
	mac := hmac.New(s.hash, s.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return mac.Sum(nil)
}

func (s *signer) sign(parts [][]byte) []byte {
	if len(s.key) == 0 {
		return nil
	}
	return hex.AppendEncode(nil, s.sum(parts))
}

func (s *signer) verify(signature []byte, parts [][]byte) error {
	if len(s.key) == 0 {
		return nil
	}
	sum := s.sum(parts)
	if !hmac.Equal(signature, hex.AppendEncode(nil, sum)) {
		return errors.New("wrong signature")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	_, inRecent := s.recent[[16]byte(sum)]
	_, inOlder := s.older[[16]byte(sum)]
	if inRecent || inOlder {
		return errors.New("repeated signature")
	}
	if len(s.recent) == remembered {
		s.older, s.recent = s.recent, map[[16]byte]struct{}{}
	}
	s.recent[[16]byte(sum)] = struct{}{}
	return nil
}
