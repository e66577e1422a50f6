package auth

import (
	"sync"
)

// maxRemembered bounds the tokens whose signatures need no second check.
const maxRemembered = 4096

// tokenCache belongs to one set of keys, so withdrawing a key also forgets the tokens that it signed.
type tokenCache struct {
	mu    sync.RWMutex
	known map[string]*Identity
}

func (c *tokenCache) get(token string) *Identity {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.known[token]
}

func (c *tokenCache) put(token string, identity *Identity) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.known == nil || len(c.known) == maxRemembered {
		c.known = map[string]*Identity{}
	}
	c.known[token] = identity
}
