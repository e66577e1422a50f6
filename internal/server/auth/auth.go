// Package auth says who is calling: by a bearer JWT, and by address.
package auth

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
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
	// With neither KeyFile nor KeysURL, the keys are found from Issuer by OpenID Connect discovery.
	KeyFile, KeysURL string
	Issuer, Audience string

	// RequireAccessType demands the header typ at+jwt (RFC 9068, section 4).
	RequireAccessType bool
	// ClientIDAsAudience lets client_id stand for aud in a token that has no aud.
	ClientIDAsAudience bool

	// A claim's name may be a dotted path. The defaults are sub, roles, and the roles claim.
	UserClaim, RolesClaim, RightsClaim string

	// Attributes maps names below subject to the claims that give their values.
	Attributes map[string]string

	// Warn is called when a key is skipped, or the keys could not be refreshed.
	Warn func(message string)
}

// Verifier is safe for concurrent use.
type Verifier struct {
	config        Config
	keys          *keyring
	now           func() time.Time
	declaredRoles func() []string
}

// New reads the keys.
func New(ctx context.Context, c Config) (v *Verifier, err error) {
	switch {
	case c.Issuer == "" || c.Audience == "":
		return nil, errors.New("checking tokens needs both an issuer and an audience")
	case c.KeyFile != "" && c.KeysURL != "":
		return nil, errors.New("tokens are checked against either a key file or a JWKS URL")
	case c.KeyFile == "" && c.KeysURL == "" && !CanDiscover(c.Issuer):
		return nil, errors.New("checking tokens needs a key file, a JWKS URL, or an issuer that is an https URL")
	}
	c.UserClaim = cmp.Or(c.UserClaim, "sub")
	c.RolesClaim = cmp.Or(c.RolesClaim, "roles")
	c.RightsClaim = cmp.Or(c.RightsClaim, c.RolesClaim)
	if c.Warn == nil {
		c.Warn = func(string) {}
	}
	if c.Attributes, err = withFullNames(c.Attributes); err != nil {
		return nil, err
	}
	keys, err := newKeyring(ctx, c)
	if err != nil {
		return nil, err
	}
	return &Verifier{config: c, keys: keys, now: time.Now}, nil
}

// WithDeclaredRoles returns a Verifier that also refuses a token which joins such roles in one string.
func (v *Verifier) WithDeclaredRoles(roles func() []string) *Verifier {
	other := *v
	other.declaredRoles = roles
	return &other
}

var (
	errSignature = errors.New("the token is not a JWT signed by a known key")
	errMalformed = errors.New("the token's claims are malformed")
)

// Verify checks a token. Errors repeat nothing of the token, so the client may see them.
func (v *Verifier) Verify(ctx context.Context, token string) (*Identity, error) {
	identity, err := v.recallOrCheck(ctx, token)
	if err != nil {
		return nil, err
	}
	// This is not remembered, since a reload changes the roles.
	if err := v.checkJoinedRoles(identity); err != nil {
		return nil, err
	}
	return identity, nil
}

func (v *Verifier) recallOrCheck(ctx context.Context, token string) (*Identity, error) {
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
	// Attributes keep a long number exact by making it a string. Names are read apart, so that no number passes for one.
	var claims claimSet
	exactClaims, err := textfile.JSONObject(payload)
	if err != nil || json.Unmarshal(payload, &claims) != nil || base64.RawURLEncoding.EncodeToString(payload) != parts[1] {
		return nil, errMalformed
	}
	if err := v.checkKind(token, claims); err != nil {
		return nil, err
	}
	expires, err := v.checkValidity(token, claims, now)
	if err != nil {
		return nil, err
	}
	identity, err := v.identify(claims)
	if err != nil {
		return nil, err
	}
	identity.expires = expires
	identity.Attributes, err = v.attributes(exactClaims)
	return identity, err
}

// checkValidity checks who issued the token, for whom and for when.
func (v *Verifier) checkValidity(token string, claims claimSet, now time.Time) (expires time.Time, err error) {
	parsed, err := jwt.ParseInsecure([]byte(token))
	if err != nil {
		return expires, errMalformed
	}
	expires, _ = parsed.Expiration()
	expires = expires.Add(clockSkew)
	notBefore, _ := parsed.NotBefore()
	notBeforeSeconds, _ := claims["nbf"].(float64) // as a time, a huge number wraps round into the past
	latestStart := now.Add(clockSkew)
	issuer, _ := parsed.Issuer()
	audience, _ := parsed.Audience()
	if _, hasAudience := claims["aud"]; !hasAudience && v.config.ClientIDAsAudience {
		client, _ := claims["client_id"].(string)
		audience = []string{client}
	}
	switch {
	case issuer != v.config.Issuer:
		return expires, errors.New("the token is from another issuer")
	case !slices.Contains(audience, v.config.Audience):
		return expires, errors.New("the token is for another audience")
	case !now.Before(expires):
		return expires, errors.New("the token has expired, or has no expiry")
	case latestStart.Before(notBefore) || notBeforeSeconds > float64(latestStart.Unix()+1):
		return expires, errors.New("the token is not valid yet")
	}
	return expires, nil
}
