package store

import (
	"context"
	"sync"
)

// keyedLock is a mutex for each key, whose wait can be cancelled. The zero value is ready to use.
type keyedLock struct {
	mu   sync.Mutex
	held map[string]*keyMutex
}

type keyMutex struct {
	token chan struct{}
	users int // the holder and the waiters
}

func (k *keyedLock) lock(ctx context.Context, key string) (unlock func(), err error) {
	if err := ctx.Err(); err != nil {
		return nil, unavailable(err)
	}
	t := k.join(key)
	select {
	case t.token <- struct{}{}:
		return func() {
			<-t.token
			k.leave(key, t)
		}, nil
	case <-ctx.Done():
		k.leave(key, t)
		return nil, unavailable(ctx.Err())
	}
}

func (k *keyedLock) join(key string) *keyMutex {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.held == nil {
		k.held = map[string]*keyMutex{}
	}
	if k.held[key] == nil {
		k.held[key] = &keyMutex{token: make(chan struct{}, 1)}
	}
	k.held[key].users++
	return k.held[key]
}

func (k *keyedLock) leave(key string, t *keyMutex) {
	k.mu.Lock()
	defer k.mu.Unlock()
	t.users--
	if t.users == 0 {
		delete(k.held, key)
	}
}
