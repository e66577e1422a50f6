package auth

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lestrrat-go/jwx/v3/jwk"

	"github.com/xxacf/xxacf/internal/base/textfile"
)

const (
	// Keys are read again when they are keysMaxAge old or a token fits none, but never within keysMinAge.
	keysMaxAge = time.Minute
	keysMinAge = 5 * time.Second

	minSecretBytes = 32
)

var errNoKey = errors.New("there is no key for signatures")

type keySet struct {
	source   []byte
	set      jwk.Set
	verified tokenCache
}

// keyring follows a key file or a JWKS URL. While that fails, the last keys stay.
type keyring struct {
	config Config
	keys   atomic.Pointer[keySet]
	tried  atomic.Int64 // Unix nanoseconds
	mu     sync.Mutex
}

func newKeyring(ctx context.Context, c Config) (*keyring, error) {
	k := &keyring{config: c}
	k.tried.Store(time.Now().UnixNano())
	return k, k.load(ctx)
}

func (k *keyring) age(now time.Time) time.Duration {
	return now.Sub(time.Unix(0, k.tried.Load())).Abs()
}

func (k *keyring) current(ctx context.Context, now time.Time) *keySet {
	if k.age(now) >= keysMaxAge {
		return k.refresh(ctx, now)
	}
	return k.keys.Load()
}

func (k *keyring) refresh(ctx context.Context, now time.Time) *keySet {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.age(now) >= keysMinAge {
		// Stored first, so that callers with known tokens do not queue behind a slow issuer.
		k.tried.Store(now.UnixNano())
		if err := k.load(context.WithoutCancel(ctx)); err != nil {
			k.warn(err)
		}
	}
	return k.keys.Load()
}

func (k *keyring) warn(err error) {
	if errors.Is(err, errNoKey) {
		k.config.Warn("refusing every token: " + err.Error())
	} else {
		k.config.Warn("keeping the old token keys: " + err.Error())
	}
}

// load takes on a set with no key too, since that is how the last one is withdrawn.
func (k *keyring) load(ctx context.Context) (err error) {
	keys := &keySet{}
	if k.config.KeyFile != "" {
		keys.source, err = textfile.Read(k.config.KeyFile)
	} else {
		keys.source, err = fetch(ctx, k.config.KeysURL)
	}
	if old := k.keys.Load(); err == nil && old != nil && bytes.Equal(old.source, keys.source) {
		return nil
	}
	if err == nil {
		keys.set, err = parseKeys(keys.source, k.config.KeyFile != "")
	}
	if err == nil || errors.Is(err, errNoKey) {
		k.keys.Store(keys)
	}
	if err != nil {
		return fmt.Errorf("reading the token keys from %s: %w", k.config.KeyFile+k.config.KeysURL, err)
	}
	return nil
}

// parseKeys takes PEM, a JWK or a JWK set. A shared secret counts only where it is private.
func parseKeys(data []byte, private bool) (jwk.Set, error) {
	if data = bytes.TrimSpace(data); len(data) == 0 {
		return nil, errors.New("it is empty") // as while it is being written
	}
	all, err := jwk.Parse(data, jwk.WithPEM(!bytes.HasPrefix(data, []byte("{"))))
	if err != nil {
		return nil, fmt.Errorf("expected PEM, a JWK or a JWK set: %w", err)
	}
	usable := jwk.NewSet()
	for i := range all.Len() {
		key, _ := all.Key(i)
		if !verifies(key) {
			continue
		}
		if secret, shared := key.(jwk.SymmetricKey); !shared {
			key, err = key.PublicKey()
		} else if octets, _ := secret.Octets(); !private || len(octets) < minSecretBytes {
			err = fmt.Errorf("a shared secret must come from a file, and have at least %d bytes", minSecretBytes)
		}
		if err == nil {
			err = usable.AddKey(key)
		}
		if err != nil {
			return nil, err
		}
	}
	if usable.Len() == 0 {
		return usable, errNoKey
	}
	return usable, nil
}

// verifies goes by both of the members with which RFC 7517 states a key's purpose.
func verifies(key jwk.Key) bool {
	use, _ := key.KeyUsage()
	operations, limited := key.KeyOps()
	return !jwk.IsUnsupportedKey(key) && (use == "" || use == "sig") &&
		(!limited || slices.Contains(operations, jwk.KeyOpVerify) || slices.Contains(operations, jwk.KeyOpSign))
}
