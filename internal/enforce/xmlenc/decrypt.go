package xmlenc

import (
	"context"
	"crypto"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rsa"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"runtime"
	"slices"
	"sync"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

var (
	// ErrNoRecipient reports that the document lists no recipient with the key.
	ErrNoRecipient = errors.New("nothing in this document is encrypted for this key")

	// ErrDamaged is the one error for every fault after the recipient is found.
	ErrDamaged = errors.New("decryption failed: the document is damaged, was changed, or uses other algorithms than AES-256-GCM and RSA-OAEP")
)

// envelopeLimits has room for the largest fragment in base64 with line ends, and for a signature.
var envelopeLimits = xmlio.Limits{Depth: 64, Attributes: 256, TokenBytes: maxFragmentBytes * 3 / 2}

type opener struct {
	*cursor
	key         crypto.Decrypter
	fingerprint string
	found       bool

	ciphers        map[string]cipher.AEAD
	manifest       hash.Hash
	statedManifest []byte
	plaintexts     []byte
	inFragments    bool
}

// Open returns the view that the document holds for key, once all of it is verified.
func Open(ctx context.Context, key crypto.Decrypter, src io.Reader) ([]byte, error) {
	public, err := CheckKey(key.Public())
	if err != nil {
		return nil, err
	}
	o := &opener{key: key, ciphers: map[string]cipher.AEAD{}}
	if o.fingerprint, err = fingerprint(public); err != nil {
		return nil, err
	}
	source := &watchedReader{Reader: src}
	view, err := o.readView(ctx, source)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case source.err != nil:
		return nil, source.err
	case err != nil && o.found:
		return nil, ErrDamaged
	}
	return view, err
}

// watchedReader keeps a failing source from being taken for a damaged document.
type watchedReader struct {
	io.Reader
	err error
}

func (r *watchedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n, err
}

func (o *opener) readView(ctx context.Context, src io.Reader) (view []byte, err error) {
	if o.cursor, err = newCursor(ctx, src, envelopeLimits); err != nil {
		return nil, err
	}
	if !o.root.Name.Is(formatNamespace, "encrypted") {
		return nil, errors.New("this is not an encrypted document: its root is not <encrypted> in the namespace " + formatNamespace)
	}
	if stated := attribute(o.root, "version"); stated != version {
		return nil, fmt.Errorf("the document has the format version %.20q, and this program reads version %s", stated, version)
	}
	if err := o.elements(o.root, o.part); err != nil {
		return nil, err
	}
	if err := o.finish(); err != nil {
		return nil, err
	}
	if !o.found {
		return nil, ErrNoRecipient
	}
	if !hmac.Equal(o.manifest.Sum(nil), o.statedManifest) {
		return nil, ErrDamaged
	}
	return join(ctx, o.plaintexts)
}

func (o *opener) part(n *dom.Node) error {
	switch {
	case n.Name.Is(xenc, "EncryptedData"):
		o.inFragments = true
		return o.fragment(n)
	case n.Name.Is(dsig, "Signature"):
		return nil
	case !n.Name.Is(formatNamespace, "recipient") || o.inFragments:
		return ErrDamaged
	case !o.found && attribute(n, "key") == o.fingerprint:
		o.found = true
		return o.recipient(n)
	}
	return nil
}

// recipient counts the keys before it unwraps any, since that is the slow part.
func (o *opener) recipient(element *dom.Node) error {
	var keys, manifests []encrypted
	err := o.elements(element, func(n *dom.Node) error {
		e, err := o.encrypted(n)
		switch {
		case n.Name.Is(xenc, "EncryptedKey") && len(keys) < maxKeysPerRecipient:
			keys = append(keys, e)
		case n.Name.Is(formatNamespace, "manifest") && manifests == nil:
			manifests = append(manifests, e)
		default:
			return ErrDamaged
		}
		return err
	})
	if err != nil || keys == nil || manifests == nil {
		return ErrDamaged
	}
	if o.statedManifest, err = o.unwrap(manifests[0]); err != nil {
		return err
	}
	return o.groupKeys(keys)
}

func (o *opener) groupKeys(keys []encrypted) (err error) {
	secrets := o.unwrapAll(keys)
	for i, key := range keys {
		if secrets[i] == nil || key.carriedKeyName == "" || o.ciphers[key.carriedKeyName] != nil {
			return ErrDamaged
		}
		if o.ciphers[key.carriedKeyName], err = newCipher(secrets[i]); err != nil {
			return err
		}
	}
	o.manifest = newManifest(slices.Concat(secrets...))
	return nil
}

// unwrapAll leaves some secret nil if any fails. A key in a device may not be safe for concurrent use.
func (o *opener) unwrapAll(keys []encrypted) [][]byte {
	workers := 1
	if _, inMemory := o.key.(*rsa.PrivateKey); inMemory {
		workers = min(runtime.GOMAXPROCS(0), len(keys))
	}
	secrets := make([][]byte, len(keys))
	var group sync.WaitGroup
	for first := range workers {
		group.Go(func() {
			var err error
			for i := first; i < len(keys) && err == nil; i += workers {
				secrets[i], err = o.unwrap(keys[i])
			}
		})
	}
	group.Wait()
	return secrets
}

func (o *opener) unwrap(e encrypted) ([]byte, error) {
	wrapped, err := e.ciphertext()
	if err != nil || o.ctx.Err() != nil {
		return nil, ErrDamaged
	}
	return e.transport().unwrap(o.key, wrapped)
}

func (o *opener) fragment(element *dom.Node) error {
	e, err := o.encrypted(element)
	if err != nil {
		return err
	}
	if e.algorithm != aes256GCM || attribute(element, "Type") != elementType {
		return ErrDamaged
	}
	gcm := o.ciphers[e.keyName]
	if gcm == nil {
		return nil
	}
	ciphertext, err := e.ciphertext()
	if err != nil || len(ciphertext) > maxFragmentBytes+gcm.Overhead() {
		return ErrDamaged
	}
	digest := sha256.Sum256(ciphertext)
	o.manifest.Write(digest[:])
	// Without Grow, gcm.Open would copy all earlier plaintexts each time.
	o.plaintexts, err = gcm.Open(slices.Grow(o.plaintexts, len(ciphertext)), nil, ciphertext, nil)
	return err
}
