package pip

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/xxacf/xxacf/internal/base/fault"
)

// bulkSize is the most requests that one call of a bulk provider is about.
const bulkSize = 1000

// BulkFunc is [Func] for a source that can answer about many resources at once, as
// one SQL query can. get returns a value for each request, in their order, with nil
// for one that has none. It gets up to 1,000 requests from a list, and otherwise one.
func BulkFunc(get func(ctx context.Context, name string, requests []*Context) ([]any, error), names ...string) Provider {
	return bulkProvider{get, slices.Clone(names)}
}

type bulkProvider struct {
	get   func(context.Context, string, []*Context) ([]any, error)
	names []string
}

func (b bulkProvider) Names() []string { return b.names }

func (b bulkProvider) Get(ctx context.Context, name string, request *Context) (any, error) {
	values, err := b.getAll(ctx, name, []*Context{request})
	if err != nil {
		return nil, err
	}
	return values[0], nil
}

func (b bulkProvider) getAll(ctx context.Context, name string, requests []*Context) ([]any, error) {
	values, err := b.get(ctx, name, requests)
	if err == nil && len(values) != len(requests) {
		return nil, fmt.Errorf("it gave %d values for %d requests", len(values), len(requests))
	}
	return values, err
}

// BeginAll starts the requests of one list. A provider from [BulkFunc] is asked about many
// of them at once. Any other is asked again only if something that it read is different,
// and not at all once it has timed out.
func (p *Point) BeginAll(requests []Request) []*Context {
	l := &list{contexts: make([]*Context, len(requests)), last: map[string]*answer{}, bulks: map[bulkKey]*bulk{}, stalled: map[*source]error{}}
	for i, r := range requests {
		l.contexts[i] = p.Begin(r)
		l.contexts[i].list, l.contexts[i].place = l, i
	}
	return slices.Clone(l.contexts)
}

// list is what the requests of one BeginAll share.
type list struct {
	contexts []*Context

	mu      sync.Mutex
	last    map[string]*answer
	bulks   map[bulkKey]*bulk
	stalled map[*source]error
}

// answer is what a provider said, and what it read to say so.
type answer struct {
	value any
	err   error
	reads []Read
}

type bulkKey struct {
	name  string
	first int
}

type bulk struct {
	once   sync.Once
	values []any
	err    error
}

// ask is Context.callProvider for a request of the list.
func (l *list) ask(ctx context.Context, c *Context, name string, provider *source) (any, error) {
	l.mu.Lock()
	last, stalled := l.last[name], l.stalled[provider]
	l.mu.Unlock()
	if stalled != nil {
		return nil, stalled
	}
	if last != nil && c.stillReads(ctx, last.reads) {
		return last.value, last.err
	}
	var got *answer
	var value any
	var err error
	if many, isBulk := uncached(provider.Provider).(bulkProvider); isBulk {
		value, err = l.askInBulk(ctx, c, name, many)
	} else {
		watched := c.Watch()
		value, err = watched.callProvider(ctx, name, provider)
		got = &answer{value, err, watched.Reads()}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.last[name] = got
	if errors.Is(err, context.DeadlineExceeded) {
		l.stalled[provider] = err
	}
	return value, err
}

func (l *list) askInBulk(ctx context.Context, c *Context, name string, provider bulkProvider) (any, error) {
	first := c.place - c.place%bulkSize
	l.mu.Lock()
	if l.bulks[bulkKey{name, first}] == nil {
		l.bulks[bulkKey{name, first}] = &bulk{}
	}
	b := l.bulks[bulkKey{name, first}]
	l.mu.Unlock()
	b.once.Do(func() {
		var requests []*Context
		for _, other := range l.contexts[first:min(len(l.contexts), first+bulkSize)] {
			requests = append(requests, &Context{shared: other.shared, operation: c.operation, fetching: c.fetching})
		}
		b.values, b.err = fault.Guard(ctx, c, b, "the provider of "+name, func(ctx context.Context) ([]any, error) {
			return provider.getAll(ctx, name, requests)
		})
	})
	if b.err != nil {
		return nil, b.err
	}
	return b.values[c.place-first], nil
}
