package xmlenc

import (
	"context"
	"crypto/cipher"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"fmt"
	"hash"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Recipient is someone to seal a document for.
type Recipient struct {
	ID string

	// Key has passed CheckKey.
	Key *rsa.PublicKey

	// Recipients cost less when they share a View. One whose view is empty is left out.
	View *View
}

// Options adjusts Seal.
type Options struct {
	// SHA256 is the hash of RSA-OAEP in place of SHA-1.
	SHA256 bool
}

// Envelope is an encrypted document, ready to be written.
type Envelope struct {
	transport transport
	entries   []*entry
	fragments []fragment
}

// entry is a recipient's part of the envelope.
type entry struct {
	Recipient
	fingerprint string
	ring        *keyring
	wrappedKeys []wrappedKey
	manifest    []byte
}

type wrappedKey struct {
	number int
	group  *groupKey
	value  []byte
}

// keyring is what the recipients of one view share.
type keyring struct {
	keys       []*groupKey
	recipients int
	manifest   hash.Hash
}

type groupKey struct {
	// number follows the order of first use, which the layout shows anyway.
	number int
	secret []byte
	cipher cipher.AEAD
	rings  []*keyring

	// copies has the number of each wrappedKey that carries it.
	copies []int
}

type fragment struct {
	key        *groupKey
	ciphertext []byte
}

type sealer struct {
	Envelope
	grouping    *grouping
	encoder     *encoder
	views       []*View
	rings       []*keyring
	keys        map[group]*groupKey
	wrappedKeys int
}

// Seal encrypts the nodes of doc that some recipient may see.
func Seal(ctx context.Context, doc *dom.Document, recipients []Recipient, options Options) (*Envelope, error) {
	s := &sealer{Envelope: Envelope{transport: oaepSHA1}, encoder: newEncoder(), keys: map[group]*groupKey{}}
	if options.SHA256 {
		s.transport = oaepSHA256
	}
	err := s.enrol(recipients)
	if err == nil {
		s.grouping, err = newGrouping(ctx, doc, s.views)
	}
	if err == nil {
		err = cut(ctx, doc, s.grouping, s.encrypt)
	}
	if err == nil {
		s.makeManifests()
		err = s.wrapKeys(ctx)
	}
	if err != nil {
		return nil, err
	}
	return &s.Envelope, nil
}

func (s *sealer) enrol(recipients []Recipient) error {
	holders, rings := map[string]Recipient{}, map[*View]*keyring{}
	for _, r := range recipients {
		id, err := fingerprint(r.Key)
		if err != nil {
			return fmt.Errorf("recipient %q: %w", r.ID, err)
		}
		if other, shared := holders[id]; shared && !other.View.equal(r.View) {
			return fmt.Errorf("the recipients %q and %q have the same key but different views, so each could open the other's", other.ID, r.ID)
		}
		if holders[id] = r; r.View.Empty() {
			continue
		}
		ring := rings[r.View]
		if ring == nil {
			ring = &keyring{}
			rings[r.View], s.rings, s.views = ring, append(s.rings, ring), append(s.views, r.View)
		}
		ring.recipients++
		s.entries = append(s.entries, &entry{Recipient: r, fingerprint: id, ring: ring})
	}
	return nil
}

func (s *sealer) encrypt(g group, run []item) error {
	key, err := s.keyOf(g)
	if err != nil {
		return err
	}
	plain, err := s.encoder.encode(run)
	if err == nil {
		s.fragments = append(s.fragments, fragment{key, key.cipher.Seal(nil, nil, plain, nil)})
	}
	return err
}

func (s *sealer) keyOf(g group) (key *groupKey, err error) {
	if key = s.keys[g]; key != nil {
		return key, nil
	}
	key = &groupKey{number: len(s.keys) + 1, secret: make([]byte, keyBytes)}
	_, _ = rand.Read(key.secret) // it never returns an error
	for view := range s.grouping.views(g) {
		ring := s.rings[view]
		ring.keys, key.rings = append(ring.keys, key), append(key.rings, ring)
		if s.wrappedKeys += ring.recipients; s.wrappedKeys > maxWrappedKeys || len(ring.keys) > maxKeysPerRecipient {
			return nil, errTooManyKeys
		}
	}
	s.keys[g] = key
	key.cipher, err = newCipher(key.secret)
	return key, err
}

// makeManifests hashes each ciphertext once, however many views hold it.
func (s *sealer) makeManifests() {
	for _, ring := range s.rings {
		var secrets []byte
		for _, key := range ring.keys {
			secrets = append(secrets, key.secret...)
		}
		ring.manifest = newManifest(secrets)
	}
	for _, f := range s.fragments {
		digest := sha256.Sum256(f.ciphertext)
		for _, ring := range f.key.rings {
			ring.manifest.Write(digest[:])
		}
	}
}

func (s *sealer) wrapKeys(ctx context.Context) (err error) {
	number := 0
	for _, e := range s.entries {
		if e.manifest, err = s.transport.wrap(e.Key, e.ring.manifest.Sum(nil)); err != nil {
			return fmt.Errorf("recipient %q: %w", e.ID, err)
		}
		for _, key := range e.ring.keys {
			value, err := s.transport.wrap(e.Key, key.secret)
			if err != nil {
				return fmt.Errorf("recipient %q: %w", e.ID, err)
			}
			number++
			e.wrappedKeys, key.copies = append(e.wrappedKeys, wrappedKey{number, key, value}), append(key.copies, number)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
