package pemkey_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/xxacf/xxacf/internal/enforce/pemkey"
	"github.com/xxacf/xxacf/internal/testing/testenv"
)

func openssl(t *testing.T, stdin, command string, files ...string) string {
	return string(testenv.Run(t, []byte(stdin), "openssl", append(strings.Fields(command), files...)...))
}

func saved(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file.pem")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func testKey(t testing.TB) string {
	data, err := os.ReadFile(testenv.Repo("internal", "enforce", "xmlenc", "testdata", "version1", "test-key.pem"))
	require.NoError(t, err)
	_, key, _ := strings.Cut(string(data), "\n") // the first line is a note
	return key
}

func asEditorsSave(t *testing.T, text string) []string {
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	require.NoError(t, err)
	return []string{
		text, wide, "\ufeff" + text, strings.TrimSpace(text), "Schl\xfcssel\n" + text,
		strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"), "  " + strings.ReplaceAll(text, "\n", " \n\t"),
	}
}

func TestEveryFormThatOpensslWritesGivesTheSameKey(t *testing.T) {
	private := testKey(t)
	want, err := pemkey.Private(strings.NewReader(private))
	require.NoError(t, err)
	own := openssl(t, "", "req -x509 -subj /CN=reader -key", saved(t, private))
	caKey := saved(t, openssl(t, "", "genrsa 2048"))
	ca := openssl(t, "", "req -x509 -subj /CN=issuer -key", caKey)
	issued := openssl(t, openssl(t, "", "req -new -subj /CN=reader -key", saved(t, private)), "x509 -req -set_serial 2 -CAkey", caKey, "-CA", saved(t, ca))

	for name, text := range map[string]string{
		"X.509":             openssl(t, private, "pkey -pubout"),
		"PKCS #1":           openssl(t, private, "rsa -RSAPublicKey_out"),
		"certificate":       own,
		"with its text":     openssl(t, own, "x509 -text"),
		"trusted":           openssl(t, own, "x509 -addtrust emailProtection"),
		"with its key":      openssl(t, own, "x509 -pubkey"),
		"with private key":  private + own,
		"chain":             issued + ca,
		"chain, root first": ca + issued,
	} {
		for i, text := range asEditorsSave(t, text) {
			got, err := pemkey.Public(strings.NewReader(text))
			require.NoError(t, err, name, i)
			assert.True(t, want.PublicKey.Equal(got), name, i)
		}
	}
	for _, text := range []string{private, openssl(t, private, "pkey -traditional"), own + private} {
		for i, text := range asEditorsSave(t, text) {
			got, err := pemkey.Private(strings.NewReader(text))
			require.NoError(t, err, i)
			assert.True(t, want.Equal(got), i)
		}
	}

	_, err = pemkey.Public(strings.NewReader(own + ca))
	assert.ErrorContains(t, err, "several keys")
	_, err = pemkey.Public(strings.NewReader(strings.Replace(issued, "MII", "M*I", 1) + ca))
	assert.ErrorContains(t, err, "damaged", "the issuer's key must not stand in")
}

func TestUnusableKeysAreNamed(t *testing.T) {
	private, short := testKey(t), openssl(t, "", "genrsa 1024")
	curve, edwards := openssl(t, "", "ecparam -genkey -name prime256v1"), openssl(t, "", "genpkey -algorithm ed25519")
	signing := openssl(t, "", "genpkey -algorithm RSA-PSS -pkeyopt rsa_keygen_bits:1024")
	for _, c := range [][2]string{
		{"passphrase", openssl(t, private, "pkey -aes256 -passout pass:test")},
		{"passphrase", openssl(t, private, "pkey -traditional -aes256 -passout pass:test")},
		{"1024 bits", short},
		{"not an RSA key", curve},
		{"not an RSA key", edwards},
		{"not an RSA key for encryption", signing},
		{"a private key is needed", openssl(t, private, "pkey -pubout")},
		{"several keys", private + short},
		{"cut short", private[:300]},
		{"PEM form", openssl(t, private, "pkey -outform der")},
		{"PEM form", ""},
		{"limit", strings.Repeat("\n", 1<<20) + private},
	} {
		_, err := pemkey.Private(strings.NewReader(c[1]))
		assert.ErrorContains(t, err, c[0])
	}
	for _, c := range [][2]string{
		{"1024 bits", openssl(t, short, "pkey -pubout")},
		{"not an RSA key", openssl(t, curve, "pkey -pubout")},
		{"not an RSA key", openssl(t, "", "req -x509 -subj /CN=x -key", saved(t, edwards))},
		{"not an RSA key", openssl(t, "", "req -x509 -subj /CN=x -key", saved(t, signing))},
		{"not an RSA key for encryption", openssl(t, signing, "pkey -pubout")},
		{"holds a private key", private},
		{"PEM form", "ssh-rsa AAAA"},
	} {
		_, err := pemkey.Public(strings.NewReader(c[1]))
		assert.ErrorContains(t, err, c[0])
	}
}

func FuzzKeys(f *testing.F) {
	f.Add([]byte(testKey(f)))
	f.Add([]byte("-----BEGIN CERTIFICATE-----\nMAA=\n-----END CERTIFICATE-----\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if key, err := pemkey.Public(bytes.NewReader(data)); err == nil {
			require.GreaterOrEqual(t, key.N.BitLen(), 2048)
		}
		if key, err := pemkey.Private(bytes.NewReader(data)); err == nil {
			require.NoError(t, key.Validate())
		}
	})
}
