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
		err := k.load(context.WithoutCancel(ctx))
		if errors.Is(err, errNoKey) {
			k.config.Warn("refusing every token: " + err.Error())
		} else if err != nil {
			k.config.Warn("keeping the old token keys: " + err.Error())
		}
	}
	return k.keys.Load()
}

func (k *keyring) load(ctx context.Context) error {
	if err := k.replaceKeys(ctx); err != nil {
		return fmt.Errorf("reading the token keys from %s: %w", k.config.KeyFile+k.config.KeysURL, err)
	}
	return nil
}

func (k *keyring) replaceKeys(ctx context.Context) (err error) {
	var source []byte
	fromFile := k.config.KeyFile != ""
	if fromFile {
		source, err = textfile.Read(k.config.KeyFile)
	} else {
		source, err = fetch(ctx, k.config.KeysURL)
	}
	if err != nil {
		return err
	}
	if old := k.keys.Load(); old != nil && bytes.Equal(old.source, source) {
		return nil
	}
	set, err := parseKeys(source, fromFile)
	if err != nil {
		return err
	}
	// An empty set is stored too, since that is how the last key is withdrawn.
	k.keys.Store(&keySet{source: source, set: set})
	if set.Len() == 0 {
		return errNoKey
	}
	return nil
}

// parseKeys takes PEM, a JWK or a JWK set, and keeps the keys that verify signatures.
func parseKeys(data []byte, fromFile bool) (jwk.Set, error) {
	data = bytes.TrimSpace(data)
	if len(data) == 0 {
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
		if secret, shared := key.(jwk.SymmetricKey); shared {
			if octets, _ := secret.Octets(); !fromFile || len(octets) < minSecretBytes {
				return nil, fmt.Errorf("a shared secret must come from a file, and have at least %d bytes", minSecretBytes)
			}
		} else if key, err = key.PublicKey(); err != nil {
			return nil, err
		}
		if err := usable.AddKey(key); err != nil {
			return nil, err
		}
	}
	return usable, nil
}

// verifies reports whether a key is meant for signatures, by both "use" and "key_ops" of RFC 7517.
func verifies(key jwk.Key) bool {
	use, _ := key.KeyUsage()
	operations, limited := key.KeyOps()
	return !jwk.IsUnsupportedKey(key) && (use == "" || use == "sig") &&
		(!limited || slices.Contains(operations, jwk.KeyOpVerify) || slices.Contains(operations, jwk.KeyOpSign))
}
