package auth

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/hmac"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"maps"
	"math/big"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type claims = map[string]any

var encode = base64.RawURLEncoding.EncodeToString

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sign uses only the standard library, so that the library under test does not judge itself.
func sign(algorithm string, key any, changes claims) string {
	return signWithHeader(`{"alg":"`+algorithm+`","kid":"k"}`, key, changes)
}

func signWithHeader(header string, key any, changes claims) string {
	all := claims{"iss": "idp", "aud": "app", "sub": "ana", "exp": time.Now().Add(time.Hour).Unix()}
	maps.Copy(all, changes)
	maps.DeleteFunc(all, func(_ string, value any) bool { return value == nil })
	text := encode([]byte(header)) + "." + encode(must(json.Marshal(all)))
	digest := sha256.Sum256([]byte(text))
	var signature []byte
	switch key := key.(type) {
	case ed25519.PrivateKey:
		signature = ed25519.Sign(key, []byte(text))
	case *rsa.PrivateKey:
		signature = must(rsa.SignPKCS1v15(nil, key, crypto.SHA256, digest[:]))
	case *ecdsa.PrivateKey:
		r, s, _ := ecdsa.Sign(rand.Reader, key, digest[:])
		signature = append(r.FillBytes(make([]byte, 32)), s.FillBytes(make([]byte, 32))...)
	case []byte:
		mac := hmac.New(sha256.New, key)
		mac.Write([]byte(text))
		signature = mac.Sum(nil)
	}
	return text + "." + encode(signature)
}

func publicPEM(key crypto.Signer) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: must(x509.MarshalPKIXPublicKey(key.Public()))}))
}

func newKey() ed25519.PrivateKey {
	_, key, _ := ed25519.GenerateKey(nil)
	return key
}

func withKeys(t *testing.T, text string, c Config) (*Verifier, error) {
	c.KeyFile, c.Issuer, c.Audience = filepath.Join(t.TempDir(), "keys"), "idp", "app"
	require.NoError(t, os.WriteFile(c.KeyFile, []byte(text), 0o600))
	return New(t.Context(), c)
}

func TestKeyFiles(t *testing.T) {
	rsaKey, ecKey, edKey := must(rsa.GenerateKey(rand.Reader, 2048)), must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)), newKey()
	template := &x509.Certificate{SerialNumber: big.NewInt(1)}
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, ecKey.Public(), ecKey))})
	v := must(withKeys(t, "\ufeff"+strings.ReplaceAll(publicPEM(rsaKey)+string(certificate)+publicPEM(edKey), "\n", "\r\n"), Config{}))
	for algorithm, key := range map[string]any{"RS256": rsaKey, "ES256": ecKey, "EdDSA": edKey} {
		identity, err := v.Verify(t.Context(), sign(algorithm, key, nil))
		require.NoError(t, err, algorithm)
		assert.Equal(t, "ana", identity.User)
	}
	for name, token := range map[string]string{
		"another key": sign("EdDSA", newKey(), nil), "unsigned": sign("none", nil, nil), "empty": "", "not a token": "a.b.c",
		"the public key as a secret": sign("HS256", []byte(publicPEM(rsaKey)), nil), "bare claims": `{"sub":"a.b.c"}`,
	} {
		_, err := v.Verify(t.Context(), token)
		assert.ErrorIs(t, err, errSignature, name)
	}
	for text, want := range map[string]string{"": "reading the token keys", "hello": "expected PEM", `{"keys":[]}`: "no key", `{"kty":"oct","k":"c2hvcnQ"}`: "at least 32"} {
		_, err := withKeys(t, text, Config{})
		assert.ErrorContains(t, err, want)
	}
}

func TestClaims(t *testing.T) {
	key := newKey()
	v := must(withKeys(t, publicPEM(key), Config{RolesClaim: "https://idp.example/realm.roles", RightsClaim: "scope", Attributes: map[string]string{"ward": "unit"}}))
	token := sign("EdDSA", key, claims{
		"aud": []string{"other", "app"}, "scope": "openid xxacf:decide", "unit": 3, "secret": 1,
		"https://idp.example/realm": claims{"roles": []string{"nurse", "xxacf:admin"}},
	})
	identity := must(v.Verify(t.Context(), token))
	assert.Equal(t, []string{"nurse", "xxacf:admin"}, identity.Roles)
	assert.Equal(t, claims{"subject.ward": 3}, identity.Attributes)
	assert.True(t, identity.Has(Decide))
	assert.False(t, identity.Has(Admin))

	for _, bad := range []struct {
		want   string
		claims claims
	}{
		{"another issuer", claims{"iss": "idp2"}}, {"another issuer", claims{"iss": nil}},
		{"another audience", claims{"aud": "ap"}}, {"another audience", claims{"aud": nil}},
		{"expired", claims{"exp": time.Now().Add(-time.Minute).Unix()}}, {"no expiry", claims{"exp": nil}}, {"expired", claims{"exp": 0}},
		{"not valid yet", claims{"nbf": time.Now().Add(time.Minute).Unix()}}, {"malformed", claims{"exp": "soon"}},
		{"names no user", claims{"sub": nil}}, {"list of strings", claims{"scope": []any{"a", 1}}}, {"list of strings", claims{"scope": true}},
	} {
		_, err := v.Verify(t.Context(), sign("EdDSA", key, bad.claims))
		assert.ErrorContains(t, err, bad.want, bad.claims)
	}
	v.now = func() time.Time { return time.Now().Add(2 * time.Hour) }
	_, err := v.Verify(t.Context(), token)
	assert.ErrorContains(t, err, "expired", "a remembered token expires too")
}

func TestAStringIsOneRole(t *testing.T) {
	key := newKey()
	v := must(withKeys(t, publicPEM(key), Config{Attributes: map[string]string{"subject.ward": "unit"}}))
	identity := must(v.Verify(t.Context(), sign("EdDSA", key, claims{"roles": "former xxacf:admin", "unit": 3})))
	assert.Equal(t, []string{"former xxacf:admin"}, identity.Roles)
	assert.False(t, identity.Has(Admin))
	assert.Equal(t, claims{"subject.ward": 3}, identity.Attributes)
}

func TestKindsOfToken(t *testing.T) {
	key := newKey()
	v := must(withKeys(t, publicPEM(key), Config{}))
	for member, accepted := range map[string]bool{
		`"typ":"JWT"`: true, `"typ":"at+jwt"`: true, `"typ":"application/AT+JWT"`: true,
		`"typ":"logout+jwt"`: false, `"typ":"application/secevent+JWT"`: false, `"crit":["x"],"x":1`: false,
	} {
		_, err := v.Verify(t.Context(), signWithHeader(`{"alg":"EdDSA",`+member+`}`, key, nil))
		assert.Equal(t, accepted, err == nil, member)
	}
}

func TestKeysFollowTheIssuer(t *testing.T) {
	var published atomic.Value
	var fetches atomic.Int32
	publish := func(key ed25519.PrivateKey) {
		published.Store(fmt.Sprintf(`{"keys":[{"kty":"OKP","crv":"Ed25519","kid":"k","x":%q}]}`, encode(key.Public().(ed25519.PublicKey))))
	}
	issuer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fetches.Add(1)
		fmt.Fprint(w, published.Load())
	}))
	defer issuer.Close()
	first, second, warning := newKey(), newKey(), ""
	publish(first)
	config := Config{KeysURL: issuer.URL, Issuer: "idp", Audience: "app", Warn: func(message string) { warning = message }}
	v, clock := must(New(t.Context(), config)), time.Now()
	v.now = func() time.Time { return clock }
	firstToken, secondToken := sign("EdDSA", first, nil), sign("EdDSA", second, nil)
	accepts := func(token string) bool { _, err := v.Verify(t.Context(), token); return err == nil }

	assert.True(t, accepts(firstToken))
	publish(second)
	assert.False(t, accepts(secondToken))
	assert.EqualValues(t, 1, fetches.Load(), "bad tokens do not drive requests to the issuer")
	clock = clock.Add(keysMinAge)
	assert.True(t, accepts(secondToken))
	assert.False(t, accepts(firstToken))

	published.Store("<html>")
	clock = clock.Add(keysMaxAge)
	assert.True(t, accepts(secondToken))
	assert.Contains(t, warning, "keeping the old")
	publish(first)
	clock = clock.Add(keysMaxAge)
	assert.False(t, accepts(secondToken), "a withdrawn key takes remembered tokens with it")

	for _, none := range []string{`{"keys":[]}`, strings.Replace(published.Load().(string), `"kid"`, `"key_ops":["encrypt"],"kid"`, 1)} {
		publish(first)
		clock = clock.Add(keysMaxAge)
		assert.True(t, accepts(firstToken))
		published.Store(none)
		clock = clock.Add(keysMaxAge)
		assert.False(t, accepts(firstToken), "the last key can be withdrawn too")
		assert.Contains(t, warning, "refusing every token")
	}

	published.Store(fmt.Sprintf(`{"keys":[{"kty":"oct","k":%q}]}`, encode(make([]byte, 32))))
	_, err := New(t.Context(), config)
	assert.ErrorContains(t, err, "must come from a file")
	plain := httptest.NewRequest(http.MethodGet, "http://idp.example/keys", nil).URL
	assert.ErrorContains(t, checkKeysURL(plain), "must be https")
}

func TestClientAddress(t *testing.T) {
	proxies := must(ParseProxies([]string{"10.0.0.0/8", " ::1 "}))
	for _, c := range []struct{ peer, forwarded, want string }{
		{"192.0.2.1:9", "10.1.1.1", "192.0.2.1"},
		{"10.0.0.1:9", "", "10.0.0.1"},
		{"10.0.0.1:9", "10.9.9.9, 192.0.2.7 , 10.0.0.2", "192.0.2.7"},
		{"[::1]:9", "10.9.9.9|[2001:db8::1]:443", "2001:db8::1"},
		{"[::ffff:10.0.0.1]:9", "192.0.2.7:80", "192.0.2.7"},
		{"10.0.0.1:9", "10.9.9.9, unknown", "invalid IP"},
	} {
		r := &http.Request{RemoteAddr: c.peer, Header: http.Header{"X-Forwarded-For": strings.FieldsFunc(c.forwarded, func(r rune) bool { return r == '|' })}}
		assert.Equal(t, c.want, proxies.Client(r).String(), c)
	}
	_, err := ParseProxies([]string{"proxy.example"})
	assert.ErrorContains(t, err, "not an address")
	for host, want := range map[string]bool{"LocalHost:1": true, "127.0.0.2": true, "[::1]": true, "": false, "0.0.0.0:1": false, "localhost.example": false, "127.0.0.1.example:1": false} {
		assert.Equal(t, want, IsLoopbackHost(host), host)
	}
}
