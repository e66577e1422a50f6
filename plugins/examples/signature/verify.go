package main

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	_ "crypto/sha256"
	_ "crypto/sha512"
	"crypto/x509"
	"encoding/base64"
	"math/big"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

const (
	dsig      = "http://www.w3.org/2000/09/xmldsig#"
	more      = "http://www.w3.org/2001/04/xmldsig-more#"
	xmlenc    = "http://www.w3.org/2001/04/xmlenc#"
	enveloped = dsig + "enveloped-signature"

	minRSABits = 2048
)

var (
	digests     = map[string]crypto.Hash{xmlenc + "sha256": crypto.SHA256, more + "sha384": crypto.SHA384, xmlenc + "sha512": crypto.SHA512}
	rsaHashes   = map[string]crypto.Hash{more + "rsa-sha256": crypto.SHA256, more + "rsa-sha384": crypto.SHA384, more + "rsa-sha512": crypto.SHA512}
	ecdsaHashes = map[string]crypto.Hash{more + "ecdsa-sha256": crypto.SHA256, more + "ecdsa-sha384": crypto.SHA384, more + "ecdsa-sha512": crypto.SHA512}
)

// verify checks one signature and returns its certificates, the signer's first.
//
// Signature wrapping needs a verifier that follows references to other parts
// of the document. This one follows none: it always digests the whole document
// less this signature, and leaves no room for unsigned content inside it.
func verify(doc *etree.Document, signature *etree.Element) ([]*x509.Certificate, error) {
	if signature == nil || signature == doc.Root() || signature.Tag != "Signature" || signature.NamespaceURI() != dsig {
		return nil, refusal("a written node is not a signature")
	}
	parts, ok := children(signature, "SignedInfo", "SignatureValue", "KeyInfo")
	if !ok || !isBare(signature) || !isBare(parts[1]) || len(parts[1].ChildElements()) > 0 {
		return nil, refusal("a signature must hold SignedInfo, SignatureValue and KeyInfo alone")
	}
	info, ok := children(parts[0], "CanonicalizationMethod", "SignatureMethod", "Reference")
	if !ok {
		return nil, refusal("a signature must have exactly one Reference")
	}
	if err := checkReference(doc, signature, info[2]); err != nil {
		return nil, err
	}
	method, ok := canonicalization(info[0])
	if !ok {
		return nil, refusal("the canonicalization is not supported")
	}
	certificates, err := keyInfo(parts[2])
	if err != nil {
		return nil, err
	}
	signed, value := method.apply(parts[0], nil), decode(parts[1])
	// X509Data has no order.
	for i, c := range certificates {
		if signedBy(c.PublicKey, algorithm(info[1]), signed, value) {
			certificates[0], certificates[i] = c, certificates[0]
			return certificates, nil
		}
	}
	return nil, refusal("the signature value is wrong, or its algorithm or key is too weak")
}

func checkReference(doc *etree.Document, signature, reference *etree.Element) error {
	if uri := reference.SelectAttr("URI"); uri == nil || uri.Space != "" || uri.Value != "" {
		return refusal(`a signature must cover the whole document, with URI=""`)
	}
	parts, ok := children(reference, "Transforms", "DigestMethod", "DigestValue")
	if !ok {
		return refusal("the Reference is incomplete")
	}
	method, ok := transformMethod(parts[0])
	if !ok {
		return refusal("the transforms must be enveloped-signature and at most a canonicalization")
	}
	// URI="" selects no comments, whatever the transform.
	method.comments = false
	hash := digests[algorithm(parts[1])]
	if hash == 0 || !bytes.Equal(sum(hash, method.apply(&doc.Element, signature)), decode(parts[2])) {
		return refusal("the document is not the one that was signed, or the digest is too weak")
	}
	return nil
}

// transformMethod accepts enveloped-signature, alone or followed by a canonicalization.
func transformMethod(transforms *etree.Element) (canonicalizer, bool) {
	if list, ok := children(transforms, "Transform"); ok {
		return canonicalizer{}, algorithm(list[0]) == enveloped
	}
	list, ok := children(transforms, "Transform", "Transform")
	if !ok || algorithm(list[0]) != enveloped {
		return canonicalizer{}, false
	}
	return canonicalization(list[1])
}

func keyInfo(e *etree.Element) ([]*x509.Certificate, error) {
	const want = refusal("KeyInfo must hold X509Data with certificates alone")
	data, ok := children(e, "X509Data")
	if !ok || !isBare(e) || !isBare(data[0]) {
		return nil, want
	}
	list, ok := children(data[0], slices.Repeat([]string{"X509Certificate"}, len(data[0].ChildElements()))...)
	if !ok {
		return nil, want
	}
	var certificates []*x509.Certificate
	for _, item := range list {
		certificate, err := x509.ParseCertificate(decode(item))
		if err != nil || !isBare(item) {
			return nil, want
		}
		certificates = append(certificates, certificate)
	}
	return certificates, nil
}

func signedBy(key any, method string, signed, value []byte) bool {
	switch key := key.(type) {
	case *rsa.PublicKey:
		hash := rsaHashes[method]
		return hash != 0 && key.N.BitLen() >= minRSABits && rsa.VerifyPKCS1v15(key, hash, sum(hash, signed), value) == nil
	case *ecdsa.PublicKey:
		hash, half := ecdsaHashes[method], len(value)/2
		return hash != 0 && ecdsa.Verify(key, sum(hash, signed), new(big.Int).SetBytes(value[:half]), new(big.Int).SetBytes(value[half:]))
	}
	return false
}

// children returns the elements in e if they are exactly the named ones, with only white space between.
func children(e *etree.Element, names ...string) ([]*etree.Element, bool) {
	list := e.ChildElements()
	return list, slices.EqualFunc(list, names, func(c *etree.Element, name string) bool { return c.Tag == name && c.NamespaceURI() == dsig }) &&
		!slices.ContainsFunc(e.Child, func(t etree.Token) bool {
			_, element := t.(*etree.Element)
			text, isText := t.(*etree.CharData)
			return !element && (!isText || strings.TrimSpace(text.Data) != "")
		})
}

// isBare reports whether an unsigned element has no attribute but declarations and an Id.
func isBare(e *etree.Element) bool {
	return !slices.ContainsFunc(e.Attr, func(a etree.Attr) bool {
		_, declaration := declares(a)
		return !declaration && a.FullKey() != "Id"
	})
}

func algorithm(e *etree.Element) string { return e.SelectAttrValue("Algorithm", "") }

// decode returns nil unless e holds only base64 text.
func decode(e *etree.Element) []byte {
	data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(e.Text()), ""))
	if err != nil || len(e.Child) != 1 {
		return nil
	}
	return data
}

func sum(hash crypto.Hash, data []byte) []byte {
	h := hash.New()
	h.Write(data)
	return h.Sum(nil)
}
