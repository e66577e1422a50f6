// Package pemkey reads RSA keys from PEM files as openssl writes them and as
// editors save them. No error quotes the file.
package pemkey

import (
	"bytes"
	"crypto"
	"crypto/rsa"
	"crypto/x509"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/textfile"
	"github.com/xxacf/xxacf/internal/enforce/xmlenc"
)

const maxFileBytes = 1 << 20

// The errors that a command can add advice to.
var (
	ErrNotPEM     = errors.New("it holds no key or certificate in PEM form, from -----BEGIN to -----END")
	ErrPassphrase = errors.New("the private key is protected by a passphrase")
	ErrPrivate    = errors.New("it holds a private key, where a public key or a certificate is needed")
)

var (
	errPublic     = errors.New("it holds a public key or a certificate, where a private key is needed")
	errSeveral    = errors.New("it holds several keys, so it is not clear which is meant")
	errNotRSA     = errors.New("the key is not an RSA key")
	errUnreadable = errors.New("the key is damaged, or not an RSA key for encryption")
)

// Public reads a public key (X.509 or PKCS #1) or a certificate. Of a chain it
// takes the certificate that issued no other. Certificates are not validated.
func Public(src io.Reader) (*rsa.PublicKey, error) {
	public, private, err := readBlocks(src)
	switch {
	case err != nil:
		return nil, err
	case len(public) == 0 && len(private) > 0:
		return nil, ErrPrivate
	case len(public) == 0:
		return nil, ErrNotPEM
	}
	keys, err := leafKeys(public)
	if err != nil {
		return nil, err
	}
	if len(keys) == 0 {
		return nil, errSeveral
	}
	key, err := xmlenc.CheckKey(keys[0])
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(keys, func(other crypto.PublicKey) bool { return !key.Equal(other) }) {
		return nil, errSeveral
	}
	return key, nil
}

// leafKeys leaves out the keys of issuers, which must never be given a view.
func leafKeys(blocks []*pem.Block) (keys []crypto.PublicKey, err error) {
	var certificates []*x509.Certificate
	issuers := map[string]bool{}
	for _, block := range blocks {
		if !strings.HasSuffix(block.Type, "CERTIFICATE") {
			key, err := parsePublic(block)
			if err != nil {
				return nil, errUnreadable
			}
			keys = append(keys, key)
			continue
		}
		c, err := parseCertificate(block)
		if err != nil {
			return nil, errors.New("a certificate cannot be read")
		}
		certificates = append(certificates, c)
		if !bytes.Equal(c.RawIssuer, c.RawSubject) {
			issuers[string(c.RawIssuer)] = true
		}
	}
	for _, c := range certificates {
		if !issuers[string(c.RawSubject)] {
			keys = append(keys, c.PublicKey)
		}
	}
	return keys, nil
}

func parsePublic(block *pem.Block) (crypto.PublicKey, error) {
	if block.Type == "RSA PUBLIC KEY" {
		return x509.ParsePKCS1PublicKey(block.Bytes)
	}
	return x509.ParsePKIXPublicKey(block.Bytes)
}

// parseCertificate passes over the trust settings that follow a TRUSTED CERTIFICATE.
func parseCertificate(block *pem.Block) (*x509.Certificate, error) {
	var first asn1.RawValue
	if _, err := asn1.Unmarshal(block.Bytes, &first); err != nil {
		return nil, err
	}
	return x509.ParseCertificate(first.FullBytes)
}

// Private reads a private key (PKCS #1 or PKCS #8) that has no passphrase.
func Private(src io.Reader) (*rsa.PrivateKey, error) {
	public, private, err := readBlocks(src)
	switch {
	case err != nil:
		return nil, err
	case len(private) == 0 && len(public) > 0:
		return nil, errPublic
	case len(private) == 0:
		return nil, ErrNotPEM
	case len(private) > 1:
		return nil, errSeveral
	}
	key, err := parsePrivate(private[0])
	if err != nil {
		return nil, err
	}
	if _, err := xmlenc.CheckKey(key.Public()); err != nil {
		return nil, err
	}
	return key, nil
}

func parsePrivate(block *pem.Block) (*rsa.PrivateKey, error) {
	switch {
	case block.Type == "ENCRYPTED PRIVATE KEY" || strings.Contains(block.Headers["Proc-Type"], "ENCRYPTED"):
		return nil, ErrPassphrase
	case block.Type == "OPENSSH PRIVATE KEY":
		return nil, errors.New("the key is in OpenSSH's own format, not PKCS #1 or PKCS #8")
	case block.Type == "RSA PRIVATE KEY":
		if key, err := x509.ParsePKCS1PrivateKey(block.Bytes); err == nil {
			return key, nil
		}
		return nil, errUnreadable
	case block.Type != "PRIVATE KEY":
		return nil, errNotRSA
	}
	parsed, err := x509.ParsePKCS8PrivateKey(block.Bytes)
	if err != nil {
		return nil, errUnreadable
	}
	if key, ok := parsed.(*rsa.PrivateKey); ok {
		return key, nil
	}
	return nil, errNotRSA
}

func readBlocks(src io.Reader) (public, private []*pem.Block, err error) {
	data, err := io.ReadAll(io.LimitReader(src, maxFileBytes+1))
	if err != nil {
		return nil, nil, err
	}
	if len(data) > maxFileBytes {
		return nil, nil, fmt.Errorf("it is larger than the limit of %d bytes for a key file", maxFileBytes)
	}
	data = tidy(data)
	// pem.Decode passes over a damaged block, and the next might be an issuer's.
	unread := bytes.Count(data, []byte("-----BEGIN "))
	for block, rest := pem.Decode(data); block != nil; block, rest = pem.Decode(rest) {
		unread--
		switch {
		case strings.HasSuffix(block.Type, "PRIVATE KEY"):
			private = append(private, block)
		case strings.HasSuffix(block.Type, "PUBLIC KEY"), strings.HasSuffix(block.Type, "CERTIFICATE"):
			public = append(public, block)
		}
	}
	if unread > 0 {
		return nil, nil, errors.New("a PEM block in it is damaged or cut short")
	}
	return public, private, nil
}

// tidy undoes what editors add: another encoding, other line ends and indentation.
func tidy(data []byte) []byte {
	// Text beside the blocks may be in any code page.
	if text, err := textfile.Decode(data); err == nil {
		data = text
	}
	var tidied []byte
	for line := range bytes.FieldsFuncSeq(data, func(r rune) bool { return r == '\n' || r == '\r' }) {
		tidied = append(append(tidied, bytes.Trim(line, " \t\u00a0\ufeff")...), '\n')
	}
	return tidied
}
