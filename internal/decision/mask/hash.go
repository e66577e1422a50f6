package mask

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	stdhash "hash"
	"sync"
)

// These begin what is hashed for another purpose than the mask hash. UTF-8 never
// has such a byte, so no domain can make that mask print a cipher key or an offset.
const (
	forPseudonym = "\xffpseudonym"
	forShift     = "\xffshift"
)

// keyedHash is HMAC-SHA-256 over a fixed domain, a zero byte and a value.
type keyedHash struct {
	domain string
	// states saves setting the key up for each value.
	states sync.Pool
}

type hashState struct {
	mac    stdhash.Hash
	buffer []byte
}

func newKeyedHash(key []byte, domain string) *keyedHash {
	return &keyedHash{domain, sync.Pool{New: func() any { return &hashState{mac: hmac.New(sha256.New, key)} }}}
}

func (h *keyedHash) of(value string) [sha256.Size]byte {
	s := h.states.Get().(*hashState)
	defer h.states.Put(s)
	s.buffer = append(append(append(s.buffer[:0], h.domain...), 0), value...)
	s.mac.Reset()
	s.mac.Write(s.buffer)
	s.buffer = s.mac.Sum(s.buffer[:0])
	return [sha256.Size]byte(s.buffer)
}

func hash(p *parameters, _ *Mask) function {
	h := newKeyedHash(p.key(), p.verbatim("domain", ""))
	length := p.number("length", 2*sha256.Size, 1, 2*sha256.Size)
	return func(_ context.Context, in Input) (string, error) {
		sum := h.of(in.Value)
		var digits [2 * sha256.Size]byte
		hex.Encode(digits[:], sum[:])
		return string(digits[:length]), nil
	}
}
