// Package buckets keeps most of a place's items where other places can take them
// without its help. Each place of ws and structk has a store.
//
// The whole store is an immutable state behind one pointer, and every change is
// one compare-and-swap of that pointer. Only the owner deposits; others only
// remove. Items are never read inside the store: a place claims chunks, and works
// on them alone. So the owner splits a large bucket a batch at a time, and hides
// only that batch if it stalls.
package buckets

import (
	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/seq"
)

// Store is the shared part of one place.
type Store[K, V any] struct {
	root atomics.Pointer[state[K, V]]
	// visitors counts the other places that may be reading a ladder of the store. If there
	// are none after a commit, the owner may reuse the memory that it has just unlinked.
	visitors atomics.Uint32
	_        atomics.Pad
	// alert is set by another place whose floor has fallen, and cleared by the owner
	// before it reads the floors.
	alert atomics.Uint32
	_     atomics.Pad
}

// state is the whole content of a store. It does not change while anyone may read it.
type state[K, V any] struct {
	floor  bound[K] // the least key, counting a batch that the owner has claimed to split and will bring back
	ladder seq.Ladder[K, V]
}

// bound is a key or, if it does not exist, lies above every key.
type bound[K any] struct {
	key    K
	exists bool
}

// NewStores returns an empty store for each place.
func NewStores[K, V any](places int) []Store[K, V] {
	stores, empty := make([]Store[K, V], places), &state[K, V]{ladder: seq.MakeLadder[K, V]()}
	for i := range stores {
		stores[i].root.Store(empty)
	}
	return stores
}

// Client is one place's access to the stores. Only that place uses it.
type Client[K, V any] struct {
	own   *Store[K, V]
	order seq.Order[K, V]
	// limit is the lesser of floor and fence.
	limit bound[K]
	// floor is that of the own store, as of the client's last look. Others only raise it.
	floor bound[K]
	// fence is the least floor of the other stores, as of the last survey.
	fence  bound[K]
	fenced bool

	stores []Store[K, V]
	index  int
	editor seq.Editor[K, V]
}

// MakeClient returns the client of place i, which claims up to unit items at a
// time. If fenced, it keeps track of the other stores' floors, and they of its.
func MakeClient[K, V any](stores []Store[K, V], i int, order seq.Order[K, V], unit int, fenced bool) Client[K, V] {
	return Client[K, V]{
		own: &stores[i], order: order, fenced: fenced, stores: stores, index: i,
		editor: seq.MakeEditor(order, unit, atomics.Size(unit, min(unit, 2)), atomics.Size(seq.MaxRungs, 5)),
	}
}

func (c *Client[K, V]) less(a, b bound[K]) bool {
	return a.exists && (!b.exists || c.order.Less(a.key, b.key))
}

func (c *Client[K, V]) setBounds(floor, fence bound[K]) {
	c.floor, c.fence, c.limit = floor, fence, floor
	if c.less(fence, floor) {
		c.limit = fence
	}
}

func (b *bound[K]) pointer() *K {
	if b.exists {
		return &b.key
	}
	return nil
}

// Floor points to a key that no key of the own store is under, or is nil if that is empty.
func (c *Client[K, V]) Floor() *K { return c.floor.pointer() }

// Limit points to the greatest key that the place may pop, or is nil if any will do.
func (c *Client[K, V]) Limit() *K { return c.limit.pointer() }

func (c *Client[K, V]) least(ladder *seq.Ladder[K, V]) (b bound[K]) {
	b.key, b.exists = ladder.Least(c.order)
	return b
}

func (s *Store[K, V]) enter()            { s.visitors.Add(1) }
func (s *Store[K, V]) leave()            { s.visitors.Add(^uint32(0)) }
func (s *Store[K, V]) hasVisitors() bool { return s.visitors.Load() != 0 }
func (s *Store[K, V]) isEmpty() bool     { return !s.root.Load().floor.exists }

// commit replaces old with next, unless another place has replaced it.
func (s *Store[K, V]) commit(old, next *state[K, V]) bool { return s.root.CompareAndSwap(old, next) }
