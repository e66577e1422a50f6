package auth

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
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
)

var errNoKey = errors.New("there is no key for signatures")

type keySet struct {
	source   []byte
	set      jwk.Set
	verified tokenCache
}

// keyring follows a key file, a JWKS URL or an issuer. While that fails, the last keys stay.
type keyring struct {
	config Config
	keys   atomic.Pointer[keySet]
	tried  atomic.Int64 // Unix nanoseconds

	mu sync.Mutex
	// keysURL is the configured one, or the one that was last discovered.
	keysURL string
}

func newKeyring(ctx context.Context, c Config) (*keyring, error) {
	k := &keyring{config: c, keysURL: c.KeysURL}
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
		return fmt.Errorf("reading the token keys from %s: %w", k.origin(), err)
	}
	return nil
}

// origin names where the keys come from, without any password.
func (k *keyring) origin() string {
	if k.config.KeyFile != "" {
		return k.config.KeyFile
	}
	address, err := url.Parse(cmp.Or(k.keysURL, k.config.Issuer))
	if err != nil {
		return "their URL"
	}
	return address.Redacted()
}

func (k *keyring) replaceKeys(ctx context.Context) error {
	source, err := k.read(ctx)
	if err != nil {
		return err
	}
	if old := k.keys.Load(); old != nil && bytes.Equal(old.source, source) {
		return nil
	}
	set, skipped, err := parseKeys(source, k.config.KeyFile != "")
	if err != nil {
		return err
	}
	// An empty set is stored too, since that is how the last key is withdrawn.
	k.keys.Store(&keySet{source: source, set: set})
	reasons := strings.Join(skipped, "; ")
	switch {
	case set.Len() == 0 && reasons == "":
		return errNoKey
	case set.Len() == 0:
		return fmt.Errorf("%w; %s", errNoKey, reasons)
	case reasons != "":
		k.config.Warn(fmt.Sprintf("in the token keys from %s, %s", k.origin(), reasons))
	}
	return nil
}

func (k *keyring) read(ctx context.Context) ([]byte, error) {
	if k.config.KeyFile != "" {
		return textfile.Read(k.config.KeyFile)
	}
	if k.config.KeysURL != "" {
		return fetch(ctx, k.keysURL)
	}
	discovered, err := discover(ctx, k.config.Issuer)
	switch {
	case err == nil:
		k.keysURL = discovered
	case k.keysURL == "":
		return nil, fmt.Errorf("OpenID Connect discovery: %w", err)
	default:
		// The set may still answer, and may have withdrawn a key.
		k.config.Warn("keeping the old JWKS URL, since OpenID Connect discovery failed: " + err.Error())
	}
	return fetch(ctx, k.keysURL)
}
