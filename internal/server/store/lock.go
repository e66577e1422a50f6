package store

import (
	"context"
	"sync"
)

// keyedLock is a mutex for each key, whose wait can be cancelled. The zero value is ready to use.
type keyedLock struct {
	mu   sync.Mutex
	held map[string]*turn
}

type turn struct {
	token chan struct{}
	users int
}

func (k *keyedLock) lock(ctx context.Context, key string) (unlock func(), err error) {
	if err := ctx.Err(); err != nil {
		return nil, unavailable(err)
	}
	t := k.join(key)
	select {
	case t.token <- struct{}{}:
		return func() { <-t.token; k.leave(key, t) }, nil
	case <-ctx.Done():
		k.leave(key, t)
		return nil, unavailable(ctx.Err())
	}
}

func (k *keyedLock) join(key string) *turn {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.held == nil {
		k.held = map[string]*turn{}
	}
	if k.held[key] == nil {
		k.held[key] = &turn{token: make(chan struct{}, 1)}
	}
	k.held[key].users++
	return k.held[key]
}

func (k *keyedLock) leave(key string, t *turn) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if t.users--; t.users == 0 {
		delete(k.held, key)
	}
}
