package pip

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"sync"
	"time"
)

const (
	// maxCacheKeys bounds the combinations of name, subject and document in one cache.
	maxCacheKeys = 10_000
	// maxCacheVariants bounds the answers kept for one combination, which differ in what else was read.
	maxCacheVariants = 4
)

// Cached returns a Provider that reuses p's values for up to ttl. A value is
// reused only for the same subject and document, and only if every attribute
// that p read to find it is still the same. So p must not depend on values in
// its context.Context. Failures and absences are not kept.
func Cached(p Provider, ttl time.Duration) Provider {
	if ttl <= 0 || p == nil {
		return p
	}
	return &cache{Provider: p, ttl: ttl, entries: map[cacheKey][]cacheEntry{}}
}

type cache struct {
	Provider
	ttl     time.Duration
	mu      sync.Mutex
	entries map[cacheKey][]cacheEntry
}

type cacheKey struct{ name, user, document, schema string }

type cacheEntry struct {
	value   any
	reads   []Read
	expires time.Time
}

func uncached(p Provider) Provider {
	if c, ok := p.(*cache); ok {
		return uncached(c.Provider)
	}
	return p
}

func (c *cache) Get(ctx context.Context, name string, request *Context) (any, error) {
	key := cacheKey{name, request.request.User, request.request.Document, request.request.Schema}
	c.mu.Lock()
	variants := c.entries[key]
	c.mu.Unlock()
	now := time.Now()
	for _, entry := range variants {
		if now.Before(entry.expires) && request.stillReads(ctx, entry.reads) {
			return entry.value, nil
		}
	}
	watched := request.Watch()
	value, err := c.Provider.Get(ctx, name, watched)
	if err != nil || value == nil || ctx.Err() != nil {
		return value, err
	}
	if value, _, err = normalize(value, 0); err != nil {
		return nil, unusable(name, err)
	}
	entry := cacheEntry{snapshot(value), watched.Reads(), now.Add(c.ttl)}
	for i := range entry.reads {
		entry.reads[i].Value = snapshot(entry.reads[i].Value)
	}
	c.store(key, entry)
	return value, nil
}

// stillReads reports whether the attributes that were read in another request are the same in this one.
func (c *Context) stillReads(ctx context.Context, reads []Read) bool {
	for _, read := range reads {
		value, err := c.Get(ctx, read.Name)
		bothAbsent := errors.Is(err, ErrAbsent) && errors.Is(read.Err, ErrAbsent)
		if !bothAbsent && (err != nil || read.Err != nil || !reflect.DeepEqual(value, read.Value)) {
			return false
		}
	}
	return true
}

func (c *cache) store(key cacheKey, entry cacheEntry) {
	c.mu.Lock()
	defer c.mu.Unlock()
	older, known := c.entries[key]
	if !known && len(c.entries) >= maxCacheKeys {
		// Map order makes this a random eviction.
		for victim := range c.entries {
			delete(c.entries, victim)
			break
		}
	}
	c.entries[key] = append([]cacheEntry{entry}, older[:min(len(older), maxCacheVariants-1)]...)
}

// snapshot copies a normalized value, since its owner may reuse it after the request.
func snapshot(value any) any {
	switch v := value.(type) {
	case []string:
		return slices.Clone(v)
	case []any:
		list := slices.Clone(v)
		for i, item := range v {
			list[i] = snapshot(item)
		}
		return list
	case map[string]any:
		members := make(map[string]any, len(v))
		for key, item := range v {
			members[key] = snapshot(item)
		}
		return members
	}
	return value
}
