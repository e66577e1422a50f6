package auth

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/xxacf/xxacf/internal/base/textfile"
)

const discoveryPath = "/.well-known/openid-configuration"

// CanDiscover reports whether an issuer's name is a URL at which its keys may be looked up.
func CanDiscover(issuer string) bool {
	u, err := url.Parse(issuer)
	return err == nil && u.Host != "" && u.User == nil && checkKeysURL(u) == nil && !strings.ContainsAny(issuer, "?#")
}

// discover returns the URL of an issuer's JWK set (OpenID Connect Discovery 1.0, section 4).
func discover(ctx context.Context, issuer string) (string, error) {
	data, err := fetch(ctx, strings.TrimSuffix(issuer, "/")+discoveryPath)
	if err != nil {
		return "", err
	}
	metadata, err := textfile.JSONObject(data)
	if err != nil {
		return "", err
	}
	if named, _ := metadata["issuer"].(string); named != issuer {
		return "", fmt.Errorf("the metadata is for the issuer %.200q, and must match exactly", named)
	}
	keysURL, _ := metadata["jwks_uri"].(string)
	if keysURL == "" {
		return "", errors.New("the metadata has no jwks_uri")
	}
	if isHTTPS(issuer) && !isHTTPS(keysURL) {
		return "", errors.New("the jwks_uri of an https issuer must be https")
	}
	return keysURL, nil
}

func isHTTPS(address string) bool { return strings.HasPrefix(strings.ToLower(address), "https://") }
