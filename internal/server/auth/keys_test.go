package auth

import (
	"crypto/ed25519"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// mockIssuer serves pages on loopback.
type mockIssuer struct {
	url   string
	pages sync.Map
}

func newMockIssuer(t *testing.T) *mockIssuer {
	m := &mockIssuer{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		page, found := m.pages.Load(r.URL.Path)
		if !found {
			http.NotFound(w, r)
			return
		}
		fmt.Fprint(w, page)
	}))
	t.Cleanup(server.Close)
	m.url = server.URL
	return m
}

func publicJWK(key ed25519.PrivateKey) string {
	return fmt.Sprintf(`{"kty":"OKP","crv":"Ed25519","x":%q}`, encode(key.Public().(ed25519.PublicKey)))
}

func setOf(keys ...string) string { return `{"keys":[` + strings.Join(keys, ",") + `]}` }

// acceptsLater lets the keys grow old, and then tries a token.
func acceptsLater(t *testing.T, v *Verifier, token string) bool {
	later := v.now().Add(keysMaxAge)
	v.now = func() time.Time { return later }
	_, err := v.Verify(t.Context(), token)
	return err == nil
}

func TestAnUnknownKeyDoesNotKeepAWithdrawnOne(t *testing.T) {
	withdrawn, next, zeros := newKey(), newKey(), encode(make([]byte, 32))
	for name, odd := range map[string]string{
		"ML-DSA":        `{"kty":"AKP","alg":"ML-DSA-44","pub":"AAAA"}`,
		"secp256k1":     `{"kty":"EC","crv":"secp256k1","x":"` + zeros + `","y":"` + zeros + `"}`,
		"unknown alg":   strings.Replace(publicJWK(withdrawn), "{", `{"alg":"XS999",`, 1),
		"unknown curve": `{"kty":"OKP","crv":"Ed9","x":"` + zeros + `"}`,
		"incomplete":    `{"kty":"RSA","e":"AQAB"}`,
		"weak":          `{"kty":"RSA","e":"AQAB","n":"AQAB"}`,
		"a secret":      `{"kty":"oct","k":"` + zeros + `"}`,
		"no object":     `7`,
		"null":          `null`,
	} {
		issuer, warnings := newMockIssuer(t), ""
		issuer.pages.Store("/", setOf(publicJWK(withdrawn)))
		v := must(New(t.Context(), Config{KeysURL: issuer.url, Issuer: "idp", Audience: "app", Warn: func(message string) { warnings += message }}))
		issuer.pages.Store("/", setOf(odd, publicJWK(next), publicJWK(next)))
		assert.False(t, acceptsLater(t, v, sign("EdDSA", withdrawn, nil)), name)
		assert.True(t, acceptsLater(t, v, sign("EdDSA", next, nil)), name)
		assert.Contains(t, warnings, "key 1 is skipped", name)

		for _, noSet := range []string{`{"error":"busy"}`, `{"keys":null}`, `{"keys":[`} {
			issuer.pages.Store("/", noSet)
			assert.True(t, acceptsLater(t, v, sign("EdDSA", next, nil)), noSet)
		}
		issuer.pages.Store("/", setOf(odd))
		assert.False(t, acceptsLater(t, v, sign("EdDSA", next, nil)), name)
	}
}

func TestAPEMBundleIsReadWhole(t *testing.T) {
	key, warning := newKey(), ""
	good, other := publicPEM(key), publicPEM(newKey())
	unknown := string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: []byte("of a later kind")}))
	v, err := withKeys(t, "# ----- keys -----\n"+unknown+good, Config{Warn: func(message string) { warning = message }})
	require.NoError(t, err)
	assert.True(t, acceptsLater(t, v, sign("EdDSA", key, nil)))
	assert.Contains(t, warning, "key 1 is skipped")
	for _, damaged := range []string{other[:50] + "\n" + good, strings.Replace(other, "MC", "!!", 1) + good, other[30:] + good, good + other[:50], good + other[:7]} {
		_, err := withKeys(t, damaged, Config{})
		assert.ErrorContains(t, err, "damaged or cut short", damaged)
	}
}

func TestKeysAreDiscovered(t *testing.T) {
	issuer, first, second := newMockIssuer(t), newKey(), newKey()
	config := Config{Issuer: issuer.url + "/realm/", Audience: "app"}
	const metadataPath = "/realm/.well-known/openid-configuration"
	describe := func(name, keysURL string) {
		issuer.pages.Store(metadataPath, fmt.Sprintf(`{"issuer":%q,"jwks_uri":%q}`, name, keysURL))
	}
	signedBy := func(key ed25519.PrivateKey) string { return sign("EdDSA", key, claims{"iss": config.Issuer}) }
	issuer.pages.Store("/first", setOf(publicJWK(first)))
	issuer.pages.Store("/second", setOf(publicJWK(second)))

	_, err := New(t.Context(), config)
	assert.ErrorContains(t, err, "discovery: the answer was 404")
	describe(issuer.url+"/realm", issuer.url+"/first")
	_, err = New(t.Context(), config)
	assert.ErrorContains(t, err, "must match exactly")
	describe(config.Issuer, "")
	_, err = New(t.Context(), config)
	assert.ErrorContains(t, err, "no jwks_uri")

	describe(config.Issuer, issuer.url+"/first")
	v, err := New(t.Context(), config)
	require.NoError(t, err)
	assert.True(t, acceptsLater(t, v, signedBy(first)))
	describe(config.Issuer, issuer.url+"/second")
	assert.False(t, acceptsLater(t, v, signedBy(first)))
	assert.True(t, acceptsLater(t, v, signedBy(second)))
	issuer.pages.Delete(metadataPath)
	issuer.pages.Store("/second", setOf())
	assert.False(t, acceptsLater(t, v, signedBy(second)), "a key is withdrawn even while discovery fails")

	for name, want := range map[string]bool{"https://idp.example/a": true, "http://idp.example": false, "idp": false, "https://idp.example?a": false} {
		assert.Equal(t, want, CanDiscover(name), name)
	}
}

func TestAKeysURLIsShownWithoutItsPassword(t *testing.T) {
	_, err := New(t.Context(), Config{KeysURL: strings.Replace(newMockIssuer(t).url, "//", "//u:hunter2@", 1), Issuer: "idp", Audience: "app"})
	require.ErrorContains(t, err, "404")
	assert.NotContains(t, err.Error(), "hunter2")
}
