package auth

import (
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/lestrrat-go/jwx/v3/jwa"
	"github.com/lestrrat-go/jwx/v3/jwk"
	"github.com/lestrrat-go/jwx/v3/jwt"
)

// devParty is both the issuer and the audience of tokens for local trials.
const devParty = "xxacf-dev"

// DevConfig accepts the tokens of DevToken. It makes the key file if there is none.
func DevConfig(keyFile string) (Config, error) {
	config := Config{KeyFile: keyFile, Issuer: devParty, Audience: devParty}
	if _, err := os.Stat(keyFile); !errors.Is(err, fs.ErrNotExist) {
		return config, err
	}
	if err := makeKey(keyFile); err != nil {
		return config, fmt.Errorf("making the trial key: %w", err)
	}
	return config, nil
}

// makeKey links a whole file into place, since a server and a client may start together.
func makeKey(path string) error {
	draft, err := os.CreateTemp(filepath.Dir(path), ".xxacf-key-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	secret := make([]byte, minSecretBytes)
	_, _ = rand.Read(secret) // it never fails
	_, err = fmt.Fprintf(draft, `{"kty":"oct","alg":"HS256","k":%q}`+"\n", base64.RawURLEncoding.EncodeToString(secret))
	if err = errors.Join(err, draft.Close()); err != nil {
		return err
	}
	if err := os.Link(draft.Name(), path); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(draft.Name(), path) // the file system has no links
}

// DevToken signs a token with the key of DevConfig. Rights count as roles.
func DevToken(keyFile, user string, roles []string, lifetime time.Duration) (string, error) {
	if _, err := DevConfig(keyFile); err != nil {
		return "", err
	}
	data, err := os.ReadFile(keyFile)
	if err != nil {
		return "", err
	}
	key, err := jwk.ParseKey(data)
	if err != nil {
		return "", fmt.Errorf("%s is not a trial key: %w", keyFile, err)
	}
	token, err := jwt.NewBuilder().Issuer(devParty).Audience([]string{devParty}).Subject(user).
		Expiration(time.Now().Add(lifetime)).Claim("roles", append([]string{}, roles...)).Build()
	if err != nil {
		return "", err
	}
	signed, err := jwt.Sign(token, jwt.WithKey(jwa.HS256(), key))
	return string(signed), err
}
