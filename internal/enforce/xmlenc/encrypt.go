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

// Recipient is someone to encrypt a document for.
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

// Seal encrypts the nodes of doc that some recipient may see. It adds their masked values to doc.
func Seal(ctx context.Context, doc *dom.Document, recipients []Recipient, options Options) (*Envelope, error) {
	s := &sealer{Envelope: Envelope{transport: oaepSHA1}, encoder: newEncoder(), keys: map[group]*groupKey{}}
	if options.SHA256 {
		s.transport = oaepSHA256
	}
	addMaskedNodes(doc, recipients)
	if err := s.addRecipients(recipients); err != nil {
		return nil, err
	}
	var err error
	if s.grouping, err = newGrouping(ctx, doc, s.views); err != nil {
		return nil, err
	}
	if err := cut(ctx, doc, s.grouping, s.encrypt); err != nil {
		return nil, err
	}
	s.makeManifests()
	if err := s.wrapKeys(ctx); err != nil {
		return nil, err
	}
	return &s.Envelope, nil
}

func (s *sealer) addRecipients(recipients []Recipient) error {
	holders, rings := map[string]Recipient{}, map[*View]*keyring{}
	for _, r := range recipients {
		id, err := fingerprint(r.Key)
		if err != nil {
			return fmt.Errorf("recipient %q: %w", r.ID, err)
		}
		if other, shared := holders[id]; shared && !other.View.equal(r.View) {
			return fmt.Errorf("the recipients %q and %q have the same key but different views, so each could open the other's", other.ID, r.ID)
		}
		holders[id] = r
		if r.View.Empty() {
			continue
		}
		ring := rings[r.View]
		if ring == nil {
			ring = &keyring{}
			rings[r.View] = ring
			s.rings = append(s.rings, ring)
			s.views = append(s.views, r.View)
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
	if err != nil {
		return err
	}
	s.fragments = append(s.fragments, fragment{key, key.cipher.Seal(nil, nil, plain, nil)})
	return nil
}

func (s *sealer) keyOf(g group) (key *groupKey, err error) {
	if known := s.keys[g]; known != nil {
		return known, nil
	}
	key = &groupKey{number: len(s.keys) + 1, secret: make([]byte, keyBytes)}
	_, _ = rand.Read(key.secret) // it never returns an error
	for view := range s.grouping.views(g) {
		ring := s.rings[view]
		ring.keys = append(ring.keys, key)
		key.rings = append(key.rings, ring)
		s.wrappedKeys += ring.recipients
		if s.wrappedKeys > maxWrappedKeys || len(ring.keys) > maxKeysPerRecipient {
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
			e.wrappedKeys = append(e.wrappedKeys, wrappedKey{number, key, value})
			key.copies = append(key.copies, number)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
