package xmlenc

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	_ "crypto/sha1" // crypto.SHA1 needs it linked
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
)

const (
	minKeyBits = 2048
	maxKeyBits = 16384
)

// transport is a way to wrap keys, by the URIs that name it.
type transport struct{ algorithm, digest, mask string }

var (
	oaepSHA1   = transport{xenc + "rsa-oaep-mgf1p", dsig + "sha1", xenc11 + "mgf1sha1"}
	oaepSHA256 = transport{xenc11 + "rsa-oaep", xenc + "sha256", xenc11 + "mgf1sha256"}

	// hashOf holds every accepted transport.
	hashOf = map[transport]crypto.Hash{oaepSHA1: crypto.SHA1, oaepSHA256: crypto.SHA256}
)

func (t transport) wrap(key *rsa.PublicKey, secret []byte) ([]byte, error) {
	return rsa.EncryptOAEP(hashOf[t].New(), rand.Reader, key, secret, nil)
}

func (t transport) unwrap(key crypto.Decrypter, wrapped []byte) ([]byte, error) {
	hash, accepted := hashOf[t]
	if !accepted {
		return nil, ErrDamaged
	}
	secret, err := key.Decrypt(rand.Reader, wrapped, &rsa.OAEPOptions{Hash: hash, MGFHash: hash})
	if err != nil || len(secret) != keyBytes {
		return nil, ErrDamaged
	}
	return secret, nil
}

// CheckKey returns key as an RSA key, or says why the format cannot use it.
func CheckKey(key crypto.PublicKey) (*rsa.PublicKey, error) {
	public, ok := key.(*rsa.PublicKey)
	switch {
	case !ok:
		return nil, errors.New("the key is not an RSA key")
	case public == nil || public.N == nil:
		return nil, errors.New("the key is missing")
	case public.N.BitLen() < minKeyBits:
		return nil, fmt.Errorf("the RSA key has %d bits, and at least %d are needed", public.N.BitLen(), minKeyBits)
	case public.N.BitLen() > maxKeyBits:
		return nil, fmt.Errorf("the RSA key has %d bits, more than the limit of %d", public.N.BitLen(), maxKeyBits)
	}
	return public, nil
}

func fingerprint(key *rsa.PublicKey) (string, error) {
	der, err := x509.MarshalPKIXPublicKey(key)
	sum := sha256.Sum256(der)
	return hex.EncodeToString(sum[:]), err
}
