package auth

import (
	"bytes"
	"encoding/pem"
	"errors"
	"fmt"
	"slices"

	"github.com/lestrrat-go/jwx/v3/jwa"
	"github.com/lestrrat-go/jwx/v3/jwk"

	"github.com/xxacf/xxacf/internal/base/textfile"
)

const minSecretBytes = 32

var errUnknownKey = errors.New("it is malformed, or of an unknown kind")

// parseKeys takes PEM, a JWK or a JWK set, and keeps the keys that verify signatures.
//
// A key that cannot be used is skipped (RFC 7517, section 5). Refusing the whole
// set for it would keep the old set in force, with any key that was withdrawn.
func parseKeys(data []byte, fromFile bool) (usable jwk.Set, skipped []string, err error) {
	data = bytes.TrimSpace(data)
	if len(data) == 0 {
		return nil, nil, errors.New("it is empty") // as while it is being written
	}
	read := readPEMKeys
	if data[0] == '{' {
		read = readJSONKeys
	}
	all, err := read(data)
	if err != nil {
		return nil, nil, fmt.Errorf("expected PEM, a JWK or a JWK set: %w", err)
	}
	usable = jwk.NewSet()
	for i, key := range all {
		if key != nil && !isForSignatures(key) {
			continue
		}
		if err := addKey(usable, key, fromFile); err != nil {
			skipped = append(skipped, fmt.Sprintf("key %d is skipped: %s", i+1, err))
		}
	}
	return usable, skipped, nil
}

// readPEMKeys gives nil for a block that holds no known key.
func readPEMKeys(data []byte) ([]jwk.Key, error) {
	blocks, err := PEMBlocks(data)
	if err != nil {
		return nil, err
	}
	keys := make([]jwk.Key, len(blocks))
	for i, block := range blocks {
		keys[i], _ = jwk.ParseKey(pem.EncodeToMemory(block), jwk.WithPEM(true))
	}
	return keys, nil
}

// readJSONKeys gives nil for an entry that is no known key.
func readJSONKeys(data []byte) ([]jwk.Key, error) {
	object, err := textfile.JSONObject(data)
	if err != nil {
		return nil, err
	}
	if object["keys"] == nil && object["kty"] != nil {
		key, _ := jwk.ParseKey(data)
		return []jwk.Key{key}, nil
	}
	set, err := jwk.Parse(data, jwk.WithStrictKeySetParsing(false))
	if err != nil {
		return nil, err
	}
	keys := make([]jwk.Key, set.Len())
	for i := range keys {
		if key, _ := set.Key(i); !jwk.IsUnsupportedKey(key) {
			keys[i] = key
		}
	}
	return keys, nil
}

// isForSignatures goes by "use", "key_ops" and "alg" of RFC 7517.
func isForSignatures(key jwk.Key) bool {
	if use, _ := key.KeyUsage(); use != "" && use != "sig" {
		return false
	}
	algorithm, _ := key.Algorithm()
	if _, encrypts := algorithm.(jwa.KeyEncryptionAlgorithm); encrypts {
		return false
	}
	operations, limited := key.KeyOps()
	return !limited || slices.Contains(operations, jwk.KeyOpVerify) || slices.Contains(operations, jwk.KeyOpSign)
}

// addKey words its own errors, since the library's may quote a secret.
func addKey(set jwk.Set, key jwk.Key, fromFile bool) error {
	if key == nil {
		return errUnknownKey
	}
	if secret, shared := key.(jwk.SymmetricKey); shared {
		if octets, _ := secret.Octets(); !fromFile || len(octets) < minSecretBytes {
			return fmt.Errorf("a shared secret must come from a file, and have at least %d bytes", minSecretBytes)
		}
		return set.AddKey(key)
	}
	public, err := key.PublicKey()
	if err != nil {
		return errUnknownKey
	}
	return set.AddKey(public)
}
