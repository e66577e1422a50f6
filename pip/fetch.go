package pip

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/xxacf/xxacf/internal/base/fault"
)

// Read is the outcome of reading one attribute.
type Read struct {
	Name  string
	Value any
	Err   error
}

type readLog struct {
	parent *readLog
	mu     sync.Mutex
	reads  []Read
	seen   map[string]bool
}

// add records reads in l and its parents. A nil log records nothing.
func (l *readLog) add(reads ...Read) {
	for ; l != nil; l = l.parent {
		l.mu.Lock()
		for _, read := range reads {
			if !l.seen[read.Name] {
				l.seen[read.Name] = true
				l.reads = append(l.reads, read)
			}
		}
		l.mu.Unlock()
	}
}

// Watch returns the same request as a Context that remembers its [Context.Reads].
func (c *Context) Watch() *Context {
	watched := *c
	watched.log = &readLog{parent: c.log, seen: map[string]bool{}}
	return &watched
}

// Reads lists once each attribute read through a Context from [Context.Watch],
// and each that providers read to answer. Nothing else influenced the reader.
func (c *Context) Reads() []Read {
	if c.log == nil {
		return nil
	}
	c.log.mu.Lock()
	defer c.log.mu.Unlock()
	return slices.Clone(c.log.reads)
}

type fetchChain struct {
	name   string
	caller *fetchChain
}

// fetchKey has perOperation set for the repeats of a fetch that read action.name.
type fetchKey struct {
	name, operation string
	perOperation    bool
}

type fetch struct {
	operation string
	done      chan struct{}
	value     any
	err       error
	reads     []Read
}

// local marks this package's providers that neither block nor ask a live system.
type local interface{ local() }

func (c *Context) fetch(ctx context.Context, name string, provider *source) (any, error) {
	if _, ok := uncached(provider.Provider).(local); !ok && c.request.Timeless {
		return nil, errChanges(name)
	}
	for link := c.fetching; link != nil; link = link.caller {
		if link.name == name {
			return nil, fault.New(nil, "attribute %s depends on itself", name)
		}
	}
	f, err := c.fetchOnce(ctx, fetchKey{name: name}, provider)
	if err != nil {
		return nil, err
	}
	if f.operation != c.operation && slices.ContainsFunc(f.reads, func(r Read) bool { return r.Name == "action.name" }) {
		if f, err = c.fetchOnce(ctx, fetchKey{name, c.operation, true}, provider); err != nil {
			return nil, err
		}
	}
	c.log.add(f.reads...)
	return f.value, f.err
}

func (c *Context) fetchOnce(ctx context.Context, key fetchKey, provider *source) (*fetch, error) {
	c.mu.Lock()
	f, started := c.fetches[key]
	if !started {
		if c.fetches == nil {
			c.fetches = map[fetchKey]*fetch{}
		}
		f = &fetch{operation: c.operation, done: make(chan struct{})}
		c.fetches[key] = f
	}
	c.mu.Unlock()
	if started {
		select {
		case <-f.done:
			return f, nil
		case <-ctx.Done():
			return nil, fault.Interrupted(ctx, "the provider of "+key.name)
		}
	}
	defer close(f.done)
	inner := (&Context{shared: c.shared, operation: c.operation, fetching: &fetchChain{key.name, c.fetching}}).Watch()
	f.value, f.err = inner.ask(ctx, key.name, provider)
	f.reads = inner.Reads()
	return f, nil
}

// ask calls a provider, and returns nil for an absent attribute.
func (c *Context) ask(ctx context.Context, name string, provider *source) (value any, err error) {
	if c.list != nil {
		value, err = c.list.ask(ctx, c, name, provider)
	} else {
		value, err = c.callProvider(ctx, name, provider)
	}
	safe, ours := errors.AsType[*fault.Error](err)
	switch {
	case err == nil:
		value, _, err = normalize(value, 0)
		return value, unusable(name, err)
	case ours && errors.Is(err, ErrAbsent):
		// Lacking an input says nothing about whether this attribute has a value.
		return nil, fault.New(nil, "attribute %s is unknown because %s", name, safe)
	case errors.Is(err, ErrAbsent):
		return nil, nil
	}
	return nil, fault.Safe(err, "the provider of "+name)
}

func (c *Context) callProvider(ctx context.Context, name string, provider *source) (any, error) {
	get := func(ctx context.Context) (any, error) { return provider.Get(ctx, name, c) }
	if _, inline := provider.Provider.(derived); inline {
		return get(ctx)
	}
	return fault.Guard(ctx, c, provider, "the provider of "+name, get)
}
