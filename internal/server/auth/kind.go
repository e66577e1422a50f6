package auth

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lestrrat-go/jwx/v3/jws"
)

const (
	accessTokenType = "at+jwt"
	logoutEvent     = "http://schemas.openid.net/event/backchannel-logout"
)

// otherKinds are what issuers call the tokens that they sign for the same audience, but not for access.
var otherKinds = []string{"id", "id_token", "serialized-id", "refresh", "refresh_token", "offline", "logout", "logout_token"}

// checkKind refuses a token that says that it is no access token (RFC 8725, section 3.12).
func (v *Verifier) checkKind(token string, claims claimSet) error {
	message, err := jws.ParseString(token, jws.WithCompact())
	if err != nil {
		return errSignature
	}
	kind, _ := message.Signatures()[0].ProtectedHeaders().Type()
	kind = strings.TrimPrefix(strings.ToLower(kind), "application/")
	if v.config.RequireAccessType && kind != accessTokenType {
		return errors.New("the token's typ is not " + accessTokenType)
	}
	if isOtherKind(kind) {
		return errors.New("the token's typ says that it is not an access token")
	}
	for _, name := range []string{"typ", "token_use", "token_type"} {
		kind, isText := claims[name].(string)
		if claims[name] != nil && (!isText || isOtherKind(kind)) {
			return fmt.Errorf("the token's claim %s says that it is not an access token", name)
		}
	}
	if events, _ := claims["events"].(map[string]any); events[logoutEvent] != nil {
		return errors.New("the token's claim events says that it is not an access token")
	}
	return nil
}

func isOtherKind(kind string) bool {
	kind = strings.ToLower(strings.TrimSpace(kind))
	return slices.Contains(otherKinds, kind) || strings.HasSuffix(kind, "+jwt") && kind != accessTokenType
}
