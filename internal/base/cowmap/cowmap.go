// Package cowmap is a map from strings that is cheap to copy with one entry changed.
package cowmap

import (
	"hash/maphash"
	"iter"
	"maps"
)

const shards = 256

var seed = maphash.MakeSeed()

// Map is empty as the zero value.
type Map[V any] struct{ shards *[shards]map[string]V }

func shardOf(key string) uint64 { return maphash.String(seed, key) % shards }

// Get returns the zero value for a key that is not there.
func (m Map[V]) Get(key string) (value V) {
	if m.shards == nil {
		return value
	}
	return m.shards[shardOf(key)][key]
}

// All yields the entries in no order.
func (m Map[V]) All() iter.Seq2[string, V] {
	return func(yield func(string, V) bool) {
		for i := 0; m.shards != nil && i < shards; i++ {
			for key, value := range m.shards[i] {
				if !yield(key, value) {
					return
				}
			}
		}
	}
}

// Set changes the map in place. It is for one that is not shared yet.
func (m *Map[V]) Set(key string, value V) {
	if m.shards == nil {
		m.shards = new([shards]map[string]V)
	}
	shard := &m.shards[shardOf(key)]
	if *shard == nil {
		*shard = map[string]V{}
	}
	(*shard)[key] = value
}

// With returns a map in which key has the value, and leaves m as it is.
func (m Map[V]) With(key string, value V) Map[V] {
	other := m.Without(key)
	other.Set(key, value)
	return other
}

// Without returns a map that lacks key, and leaves m as it is.
func (m Map[V]) Without(key string) Map[V] {
	if m.shards == nil {
		return m
	}
	copied := *m.shards
	shard := &copied[shardOf(key)]
	*shard = maps.Clone(*shard)
	delete(*shard, key)
	return Map[V]{&copied}
}
