package main

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins/plugintest"
)

// order has what canonicalizers get wrong: attributes whose prefixes sort
// against their namespaces, undeclared defaults, escapes and outer instructions.
const order = `<?style a?><!-- c --><order xmlns="urn:o" xmlns:a="urn:z" xmlns:z="urn:a" xmlns:unused="urn:u" xml:lang="sr">
 <total a:b="1" z:c="&#10;&quot;" d="&lt;">100&#13;&amp;></total><note xmlns=""><![CDATA[ć<]]><!-- d --><?p?></note>
</order><?end?>`

var now = time.Now()

type identity struct {
	key    crypto.Signer
	cert   *x509.Certificate
	issuer *identity
}

func issue(t *testing.T, name string, issuer *identity, key crypto.Signer) *identity {
	t.Helper()
	var err error
	if key == nil {
		key, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		require.NoError(t, err)
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotBefore: now.Add(-time.Hour), NotAfter: now.Add(48 * time.Hour),
		KeyUsage: x509.KeyUsageDigitalSignature, BasicConstraintsValid: true,
	}
	if strings.HasSuffix(name, "CA") {
		template.IsCA, template.KeyUsage = true, x509.KeyUsageCertSign|x509.KeyUsageCRLSign
	}
	parent := issuer
	if parent == nil {
		parent = &identity{key: key, cert: template}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, parent.cert, key.Public(), parent.key)
	require.NoError(t, err)
	cert, err := x509.ParseCertificate(der)
	require.NoError(t, err)
	return &identity{key, cert, issuer}
}

func (i *identity) crl(t *testing.T, revoked ...*identity) []byte {
	t.Helper()
	list := &x509.RevocationList{Number: big.NewInt(1), ThisUpdate: now, NextUpdate: now.Add(time.Hour)}
	for _, r := range revoked {
		list.RevokedCertificateEntries = append(list.RevokedCertificateEntries, x509.RevocationListEntry{SerialNumber: r.cert.SerialNumber, RevocationTime: now})
	}
	der, err := x509.CreateRevocationList(rand.Reader, list, i.cert, i.key)
	require.NoError(t, err)
	return der
}

func writePEM(t *testing.T, path, kind string, blocks ...[]byte) string {
	t.Helper()
	var data []byte
	for _, der := range blocks {
		data = append(data, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})...)
	}
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

// sign has xmlsec1 append a signature to the root element. edits change its template.
func (i *identity) sign(t *testing.T, doc, c14n string, edits ...string) string {
	t.Helper()
	method, dir := "ecdsa-sha256", t.TempDir()
	if _, ok := i.key.(*rsa.PrivateKey); ok {
		method = "rsa-sha256"
	}
	template := strings.NewReplacer(edits...).Replace(fmt.Sprintf(`<ds:Signature xmlns:ds="%s"><ds:SignedInfo><ds:CanonicalizationMethod Algorithm="%s"/>
<ds:SignatureMethod Algorithm="%s"/><ds:Reference URI=""><ds:Transforms><ds:Transform Algorithm="%s"/><ds:Transform Algorithm="%[2]s"></ds:Transform></ds:Transforms>
<ds:DigestMethod Algorithm="%[5]s"/><ds:DigestValue/></ds:Reference></ds:SignedInfo><ds:SignatureValue/><ds:KeyInfo><ds:X509Data/></ds:KeyInfo></ds:Signature>`,
		dsig, c14n, more+method, enveloped, xmlenc+"sha256"))
	key, err := x509.MarshalPKCS8PrivateKey(i.key)
	require.NoError(t, err)
	files := writePEM(t, filepath.Join(dir, "key"), "PRIVATE KEY", key)
	for link := i; link != nil; link = link.issuer {
		files += "," + writePEM(t, filepath.Join(dir, link.cert.SerialNumber.String()), "CERTIFICATE", link.cert.Raw)
	}
	end := strings.LastIndex(doc, "</")
	return string(testenv.Run(t, []byte(doc[:end]+template+doc[end:]), "xmlsec1", "--sign", "--privkey-pem", files, "--node-xpath", "/*/*[last()]", "-"))
}

func TestSignaturesFromXmlsec(t *testing.T) {
	testenv.Tool(t, "xmlsec1")
	rsaKey, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	root := issue(t, "root CA", nil, nil)
	branch := issue(t, "branch CA", root, nil)
	ana, bob, revoked := issue(t, "ana", root, rsaKey), issue(t, "bob", branch, nil), issue(t, "ana", root, nil)

	config := plugintest.Build(t, ".")
	config.Dir = t.TempDir()
	crl := filepath.Join(config.Dir, "crl.pem")
	writePEM(t, filepath.Join(config.Dir, "ca.pem"), "CERTIFICATE", root.cert.Raw)
	writePEM(t, crl, "X509 CRL", root.crl(t, revoked), branch.crl(t))
	plugintest.Conform(t, config)
	plugin := plugintest.Start(t, config)

	const last = "/*/ds:Signature[last()]"
	at := now
	evaluate := func(user, doc, written string) (bool, error) {
		return plugin.Evaluate("valid-signature", plugintest.Call{Request: pip.Request{User: user, Time: at}, Document: doc, Written: written})
	}
	expect := func(name string, want bool, user, doc, written string) {
		got, err := evaluate(user, doc, written)
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}

	signed, byBob := ana.sign(t, order, exclusiveC14N), bob.sign(t, order, inclusiveC14N)
	both := bob.sign(t, signed, exclusiveC14N+"WithComments")
	signature := signed[strings.Index(signed, "<ds:Signature "):strings.Index(signed, "</order>")]
	changed := strings.Replace(signed, ">100", ">900", 1)
	expect("RSA", true, "ana", signed, last)
	expect("ECDSA through an intermediate", true, "bob", byBob, last)
	expect("a second signature", true, "bob", both, last)
	expect("a prefix list", true, "ana", ana.sign(t, order, exclusiveC14N,
		"</ds:Transform>", `<InclusiveNamespaces xmlns="`+exclusiveC14N+`" PrefixList="unused #default"/></ds:Transform>`), last)

	expect("another user", false, "bob", signed, last)
	expect("another's signature beside one's own", false, "ana", both, last)
	expect("changed content", false, "ana", changed, last)
	expect("changed instruction", false, "ana", strings.Replace(signed, "<?style a", "<?style b", 1), last)
	expect("revoked", false, "ana", revoked.sign(t, order, exclusiveC14N), last)
	expect("untrusted", false, "ana", issue(t, "ana", issue(t, "root CA", nil, nil), nil).sign(t, order, exclusiveC14N), last)
	expect("SHA-1", false, "ana", ana.sign(t, order, exclusiveC14N, xmlenc+"sha256", dsig+"sha1"), last)
	expect("a read", false, "ana", signed, "")
	expect("more than a signature", false, "ana", signed, last+"|//note")
	expect("a copy of a valid signature", false, "ana", strings.Replace(signed, signature, signature+signature, 1), last)
	_, original, _ := strings.Cut(signed, "?>")
	expect("a wrapped original", false, "ana", "<order><total>900</total>"+original+"</order>", "//ds:Signature")
	for _, smuggled := range []string{"<ds:Object>x</ds:Object></ds:Signature>", "x</ds:Signature>", "<total/></ds:KeyInfo>", "<total/></ds:SignatureValue>", "<!--x--></ds:X509Data>"} {
		expect(smuggled, false, "ana", strings.Replace(signed, smuggled[strings.LastIndex(smuggled, "</"):], smuggled, 1), last)
	}

	t.Run("public documents", func(t *testing.T) {
		for i, sample := range testenv.Samples(t) {
			if i%8 == 0 {
				doc := testenv.Run(t, nil, "xmllint", "--c14n", sample.Document)
				got, err := evaluate("ana", ana.sign(t, string(doc), []string{inclusiveC14N, exclusiveC14N}[i/8%2]), "/*/*[last()]")
				require.NoError(t, err, sample.Document)
				assert.True(t, got, sample.Document)
			}
		}
	})

	writePEM(t, crl, "X509 CRL", root.crl(t, branch), branch.crl(t))
	expect("a revoked intermediate", false, "bob", byBob, last)
	at = now.Add(72 * time.Hour)
	expect("expired", false, "ana", signed, last)
	at = now.Add(2 * time.Hour)
	_, err = evaluate("ana", signed, last)
	assert.ErrorContains(t, err, "no current, complete CRL")
	at = now
	writePEM(t, crl, "X509 CRL", issue(t, "root CA", nil, nil).crl(t))
	_, err = evaluate("ana", signed, last)
	assert.ErrorContains(t, err, "no current, complete CRL")
}
