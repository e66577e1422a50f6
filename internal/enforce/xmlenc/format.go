// Package xmlenc encrypts a document so that each recipient can decrypt only their
// own view. The format builds on W3C XML Encryption: see docs/encrypted-format.md.
//
// [Seal] sorts the nodes into groups by the views that hold them (group.go), cuts
// the document into runs where the group changes (layout.go), encodes each run as XML
// (fragment.go), encrypts it (encrypt.go) and writes the envelope (write.go). [Open]
// decrypts the fragments that it has keys to (decrypt.go) and joins them (join.go).
package xmlenc

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"hash"
)

const (
	version = "1"

	// formatNamespace stays the same in every version, so that a newer one can be told from a foreign file.
	formatNamespace = "urn:xxacf:encrypted"

	xenc   = "http://www.w3.org/2001/04/xmlenc#"
	xenc11 = "http://www.w3.org/2009/xmlenc11#"
	dsig   = "http://www.w3.org/2000/09/xmldsig#"

	aes256GCM   = xenc11 + "aes256-gcm"
	elementType = xenc + "Element"

	keyBytes      = 32
	manifestLabel = "xxacf manifest 1"
)

// The limits of the format. Seal refuses what Open would.
const (
	maxFragmentBytes = 96 << 20
	maxDepth         = 100_000
	maxAttributes    = 250_000

	// Anyone can make a file for a public key, and each key in it costs its reader an RSA operation.
	maxKeysPerRecipient = 1 << 12

	// maxWrappedKeys bounds the keys of all recipients together when sealing.
	maxWrappedKeys = 1 << 20

	// nodesPerCheck is how often long loops look for a cancelled context.
	nodesPerCheck = 1 << 10
)

// newCipher lays a ciphertext out as XML Encryption does: nonce, data, tag.
func newCipher(key []byte) (cipher.AEAD, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// newManifest starts the MAC over the digests of a recipient's fragments. Its
// key is all their group keys, so that whoever lacks one of them cannot make it.
func newManifest(groupKeys []byte) hash.Hash {
	mac := hmac.New(sha256.New, groupKeys)
	mac.Write([]byte(manifestLabel))
	return mac
}
