// Package auth says who is calling: by a bearer JWT, and by address.
package auth

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/lestrrat-go/jwx/v3/jws"
	"github.com/lestrrat-go/jwx/v3/jwt"

	"github.com/xxacf/xxacf/internal/base/textfile"
)

// clockSkew is how far the issuer's clock may be from ours.
const clockSkew = 10 * time.Second

// A Right opens routes that an end user does not have.
type Right string

// The rights. None includes another.
const (
	Decide   Right = "xxacf:decide"
	Admin    Right = "xxacf:admin"
	Metrics  Right = "xxacf:metrics"
	ChooseID Right = "xxacf:choose-id"
)

// Config says which tokens count, and what their claims mean.
type Config struct {
	// One of KeyFile and KeysURL is set.
	KeyFile, KeysURL string
	Issuer, Audience string

	// A claim's name may be a dotted path. The defaults are sub, roles, and the roles claim.
	UserClaim, RolesClaim, RightsClaim string

	// Attributes maps names below subject to the claims that give their values.
	Attributes map[string]string

	// Warn is called when the keys could not be refreshed.
	Warn func(message string)
}

// Identity is what a valid token says. It must not be changed.
type Identity struct {
	User       string
	Roles      []string
	Attributes map[string]any

	rights  []string
	expires time.Time
}

// Has reports whether the token grants a right.
func (i *Identity) Has(right Right) bool { return slices.Contains(i.rights, string(right)) }

// Verifier is safe for concurrent use.
type Verifier struct {
	config Config
	keys   *keyring
	now    func() time.Time
}

// New reads the keys.
func New(ctx context.Context, c Config) (*Verifier, error) {
	if (c.KeyFile == "") == (c.KeysURL == "") {
		return nil, errors.New("tokens are checked against either a key file or a JWKS URL")
	}
	if c.Issuer == "" || c.Audience == "" {
		return nil, errors.New("checking tokens needs both an issuer and an audience")
	}
	c.UserClaim = cmp.Or(c.UserClaim, "sub")
	c.RolesClaim = cmp.Or(c.RolesClaim, "roles")
	c.RightsClaim = cmp.Or(c.RightsClaim, c.RolesClaim)
	keys, err := newKeyring(ctx, c)
	if err != nil {
		return nil, err
	}
	return &Verifier{c, keys, time.Now}, nil
}

var errSignature = errors.New("the token is not a JWT signed by a known key")

// Verify checks a token. Errors repeat nothing of the token, so the client may see them.
func (v *Verifier) Verify(ctx context.Context, token string) (*Identity, error) {
	now := v.now()
	keys := v.keys.current(ctx, now)
	if known := keys.verified.get(token); known != nil && now.Before(known.expires) {
		return known, nil
	}
	identity, err := v.check(keys, token, now)
	if errors.Is(err, errSignature) {
		// The issuer may have begun to use a new key.
		if fresh := v.keys.refresh(ctx, now); fresh != keys {
			keys = fresh
			identity, err = v.check(keys, token, now)
		}
	}
	if err != nil {
		return nil, err
	}
	keys.verified.put(token, identity)
	return identity, nil
}

func (v *Verifier) check(keys *keySet, token string, now time.Time) (*Identity, error) {
	parts := strings.Split(token, ".")
	if len(parts) != 3 {
		return nil, errSignature
	}
	// The library fits the algorithm to the key, so a token cannot choose "none" or use a public key as a secret.
	payload, err := jws.Verify([]byte(token), jws.WithCompact(), jws.WithCritValidation(true),
		jws.WithKeySet(keys.set, jws.WithRequireKid(false), jws.WithInferAlgorithmFromKey(true)))
	if err != nil {
		return nil, errSignature
	}
	parsed, err := jwt.ParseInsecure([]byte(token))
	claims, errClaims := textfile.JSONObject(payload)
	if err != nil || errClaims != nil || base64.RawURLEncoding.EncodeToString(payload) != parts[1] {
		return nil, errors.New("the token's claims are malformed")
	}
	if !isAccessToken(token) {
		return nil, errors.New("the token's typ says that it is not an access token")
	}
	expires, _ := parsed.Expiration()
	notBefore, _ := parsed.NotBefore()
	issuer, _ := parsed.Issuer()
	audience, _ := parsed.Audience()
	expires = expires.Add(clockSkew)
	switch {
	case issuer != v.config.Issuer:
		return nil, errors.New("the token is from another issuer")
	case !slices.Contains(audience, v.config.Audience):
		return nil, errors.New("the token is for another audience")
	case !now.Before(expires):
		return nil, errors.New("the token has expired, or has no expiry")
	case now.Add(clockSkew).Before(notBefore):
		return nil, errors.New("the token is not valid yet")
	}
	return v.identify(claims, expires)
}

// isAccessToken refuses the other kinds that an issuer signs for the same audience,
// such as logout+jwt and secevent+jwt (RFC 8725, section 3.12).
func isAccessToken(token string) bool {
	message, err := jws.ParseString(token, jws.WithCompact())
	if err != nil {
		return false
	}
	kind, _ := message.Signatures()[0].ProtectedHeaders().Type()
	kind = strings.TrimPrefix(strings.ToLower(kind), "application/")
	return kind == "at+jwt" || !strings.HasSuffix(kind, "+jwt")
}
