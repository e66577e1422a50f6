package xmlenc

import (
	"bytes"
	"crypto"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

func fixture(t testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", "version1", name))
	require.NoError(t, err)
	return data
}

func fixtureKey(t testing.TB) *rsa.PrivateKey {
	block, _ := pem.Decode(fixture(t, "test-key.pem"))
	key, err := x509.ParsePKCS8PrivateKey(block.Bytes)
	require.NoError(t, err)
	return key.(*rsa.PrivateKey)
}

var storedDocuments = []string{"encrypted-sha1.xml", "encrypted-sha256.xml"}

func TestStoredDocumentsStillOpen(t *testing.T) {
	for _, name := range storedDocuments {
		view, err := Open(t.Context(), fixtureKey(t), bytes.NewReader(fixture(t, name)))
		require.NoError(t, err, name)
		assert.Equal(t, string(fixture(t, "view.xml")), string(view), name)
	}
}

type countingKey struct {
	*rsa.PrivateKey
	uses int
}

func (k *countingKey) Decrypt(random io.Reader, wrapped []byte, options crypto.DecrypterOpts) ([]byte, error) {
	k.uses++
	return k.PrivateKey.Decrypt(random, wrapped, options)
}

func TestTooManyKeysAreRefusedBeforeAnyIsUnwrapped(t *testing.T) {
	published, key := string(fixture(t, storedDocuments[0])), &countingKey{PrivateKey: fixtureKey(t)}
	at := strings.LastIndex(published, "<xxacf:manifest>")
	many := strings.Repeat("<xenc:EncryptedKey/>", maxKeysPerRecipient)
	_, err := Open(t.Context(), key, strings.NewReader(published[:at]+many+published[at:]))
	assert.ErrorIs(t, err, ErrDamaged)
	assert.Zero(t, key.uses)
}

func plaintext(parts ...string) []byte {
	return []byte(fragmentStart + strings.Join(parts, fragmentEnd+fragmentStart) + fragmentEnd)
}

const rootOnly = `<xxacf:nodes depth="0"><r a="1" xmlns:p="urn:p"/></xxacf:nodes>`

var badPlaintexts = map[string][]byte{
	"nothing":                 nil,
	"no root":                 plaintext(`<xxacf:nodes depth="0"><!--c--></xxacf:nodes>`),
	"two roots":               plaintext(rootOnly, rootOnly),
	"text beside the root":    plaintext(rootOnly, `<xxacf:nodes depth="0"> </xxacf:nodes>`),
	"no parent":               plaintext(rootOnly, `<xxacf:nodes depth="2"><e/></xxacf:nodes>`),
	"negative depth":          plaintext(rootOnly, `<xxacf:nodes depth="-1"><e/></xxacf:nodes>`),
	"no depth":                plaintext(`<xxacf:nodes><e/></xxacf:nodes>`),
	"attribute first":         plaintext(`<xxacf:attribute name="a" value=""/>`, rootOnly),
	"attribute after text":    plaintext(rootOnly, `<xxacf:nodes depth="1">x</xxacf:nodes>`, `<xxacf:attribute name="b" value=""/>`),
	"attribute twice":         plaintext(rootOnly, `<xxacf:attribute name="a" value=""/>`),
	"attribute with no value": plaintext(rootOnly, `<xxacf:attribute name="b"/>`),
	"attribute with content":  plaintext(rootOnly, `<xxacf:attribute name="b" value=""><e><e/></e></xxacf:attribute>`),
	"markup as a name":        plaintext(rootOnly, `<xxacf:attribute name="b='' c" value=""/>`),
	"declaration as a name":   plaintext(rootOnly, `<xxacf:attribute name="xmlns:q" value="urn:q"/>`),
	"before too many":         plaintext(rootOnly, `<xxacf:attribute name="b" value="" before="2"/>`),
	"undeclared in the view":  plaintext(rootOnly, `<xxacf:nodes depth="1" xmlns:q="urn:q"><q:e/></xxacf:nodes>`),
	"unknown part":            plaintext(rootOnly + `<xxacf:more/>`),
	"loose text":              plaintext(rootOnly + `text`),
	"doctype":                 append([]byte(`<!DOCTYPE r>`), plaintext(rootOnly)...),
	"ends the row":            append(plaintext(rootOnly), `</row><row>`...),
}

func TestPlaintextsThatMakeNoDocumentAreRefused(t *testing.T) {
	view, err := join(t.Context(), plaintext(rootOnly, `<xxacf:attribute name="p:b" value="2" before="1"/>`))
	require.NoError(t, err)
	require.Equal(t, xmlio.Declaration+`<r a="1" p:b="2" xmlns:p="urn:p"/>`+"\n", string(view))
	for name, plaintexts := range badPlaintexts {
		_, err := join(t.Context(), plaintexts)
		assert.Error(t, err, name)
	}
}

// FuzzOpen holds that no change to a document gives another view.
func FuzzOpen(f *testing.F) {
	key, want := fixtureKey(f), fixture(f, "view.xml")
	for _, name := range storedDocuments {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, published []byte) {
		if view, err := Open(t.Context(), key, bytes.NewReader(published)); err == nil {
			require.Equal(t, want, view)
		} else {
			require.Empty(t, view)
		}
	})
}

// FuzzJoin reaches what lies behind the encryption, where a publisher can put anything.
func FuzzJoin(f *testing.F) {
	f.Add(plaintext(rootOnly, `<xxacf:attribute name="b" value="2" before="1"/><xxacf:nodes depth="1">x<e><?p?></e></xxacf:nodes>`))
	for _, plaintexts := range badPlaintexts {
		f.Add(plaintexts)
	}
	f.Fuzz(func(t *testing.T, plaintexts []byte) {
		view, err := join(t.Context(), plaintexts)
		if err != nil {
			return
		}
		doc, err := xmlio.Parse(bytes.NewReader(view), xmlio.Options{Limits: viewLimits})
		require.NoError(t, err)
		var again bytes.Buffer
		require.NoError(t, xmlio.Write(&again, doc))
		require.Equal(t, again.String(), string(view))
	})
}

func TestPlaintextsPastTheLimitsAreRefused(t *testing.T) {
	nested := func(depth int) []byte {
		return plaintext(`<xxacf:nodes depth="0">` + strings.Repeat("<e>", depth) + strings.Repeat("</e>", depth) + `</xxacf:nodes>`)
	}
	_, err := join(t.Context(), nested(maxDepth))
	require.NoError(t, err)
	_, err = join(t.Context(), nested(maxDepth+1))
	assert.Error(t, err)
}

func TestWhatHasTooManyOpenAttributesIsNeitherSealedNorOpened(t *testing.T) {
	const each = 50
	tag := "<e"
	for i := range each {
		tag += " a" + strconv.Itoa(i) + `=""`
	}
	nested := func(depth int) string { return strings.Repeat(tag+">", depth) + strings.Repeat("</e>", depth) }
	published, err := publishWhole(t, nested(maxAttributes/each))
	require.NoError(t, err)
	_, err = Open(t.Context(), fixtureKey(t), strings.NewReader(published))
	require.NoError(t, err)

	_, err = publishWhole(t, nested(maxAttributes/each+1))
	require.ErrorContains(t, err, "attributes on an element and its ancestors")
	_, err = join(t.Context(), plaintext(`<xxacf:nodes depth="0">`+nested(maxAttributes/each+1)+`</xxacf:nodes>`))
	assert.ErrorIs(t, err, ErrDamaged)
}

func publishWhole(t *testing.T, source string) (string, error) {
	doc, err := xmlio.Parse(strings.NewReader(source), xmlio.Options{})
	require.NoError(t, err)
	view := NewView(doc)
	for n := range doc.Element().Subtree() {
		view.Leaf(n)
	}
	envelope, err := Seal(t.Context(), doc, []Recipient{{"ana", &fixtureKey(t).PublicKey, view}}, Options{})
	if err != nil {
		return "", err
	}
	var published strings.Builder
	err = envelope.Write(&published)
	return published.String(), err
}

func TestKeysHaveOnlyTheAttributesThatXMLEncryptionAllows(t *testing.T) {
	published, err := publishWhole(t, "<r/>")
	require.NoError(t, err)
	assert.Contains(t, published, `<xenc:EncryptedKey Id="k1" Recipient="ana">`)
	assert.NotContains(t, published, "<!DOCTYPE")
}
