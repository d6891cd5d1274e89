// Package lru is a map that drops its least recently used keys, so that its memory stays bounded
// under any load.
package lru

import "iter"

// Map keeps at least the last size keys that were used, and at most twice that.
type Map[K comparable, V any] struct {
	size       int
	young, old map[K]V
}

// New returns an empty Map.
func New[K comparable, V any](size int) *Map[K, V] {
	return &Map[K, V]{size: size, young: map[K]V{}}
}

// Get returns a key's value and counts as a use of it.
func (m *Map[K, V]) Get(key K) (V, bool) {
	if v, ok := m.young[key]; ok {
		return v, true
	}
	v, ok := m.old[key]
	if ok {
		m.Put(key, v)
	}
	return v, ok
}

// Put sets a key's value.
func (m *Map[K, V]) Put(key K, v V) {
	if len(m.young) >= m.size {
		m.young, m.old = m.old, m.young
		if clear(m.young); m.young == nil {
			m.young = make(map[K]V, m.size)
		}
	}
	m.young[key] = v
}

// Values yields every value, in no order.
func (m *Map[K, V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) {
		for _, v := range m.young {
			if !yield(v) {
				return
			}
		}
		for key, v := range m.old {
			if _, renewed := m.young[key]; !renewed && !yield(v) {
				return
			}
		}
	}
}
