// Package buckets is a lock-free partition queue that moves items in blocks.
// structk has one that all places share, and ws one at each place.
//
// The whole store is an immutable state behind one pointer, and every change is
// one compare-and-swap of that pointer. Items are never touched inside the
// store. A place removes blocks, works on them alone, and deposits the result.
// So a large bucket is split by all the places that need it, and one that
// stalls hides only the batch that it holds.
package buckets

import (
	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/seq"
)

// Store is the shared part. Places reach it through a Client.
type Store[K, V any] struct {
	_    atomics.Pad
	root atomics.Pointer[state[K, V]]
	_    atomics.Pad
	// horizon tells places that the root has changed enough to matter, on a line
	// that is written far less often. It only rises, and at all times
	//
	//	root.deposited <= horizon <= root.deposited + slack.
	horizon atomics.Uint64
	slack   uint64 // 0 if one place makes all deposits: then there is no horizon
	_       atomics.Pad
}

// NewStore returns an empty store. A client's floor may miss up to slack of the
// latest deposits. slack must be at least the size of any one deposit, or 0 if
// the store has a single client.
func NewStore[K, V any](slack uint64) *Store[K, V] {
	s := &Store[K, V]{slack: slack}
	s.root.Store(&state[K, V]{buckets: make([]bucket[K, V], 1)})
	s.horizon.Store(slack)
	return s
}

func (s *Store[K, V]) load() *state[K, V] { return s.root.Load() }

// commit replaces old with next, unless another place has replaced it.
func (s *Store[K, V]) commit(old, next *state[K, V]) bool {
	if s.slack > 0 && next.deposited > old.deposited {
		s.raiseHorizon(next.deposited, old.deposited+s.slack)
	}
	return s.root.CompareAndSwap(old, next)
}

// raiseHorizon comes before the deposit, so a place that stalls between the two
// cannot leave the horizon behind.
func (s *Store[K, V]) raiseHorizon(need, to uint64) {
	for {
		horizon := s.horizon.Load()
		if horizon >= need || s.horizon.CompareAndSwap(horizon, to) {
			return
		}
	}
}

// floor is the least key of a store at some moment, if it had one.
type floor[K any] struct {
	key    K
	exists bool
}

// Client is one place's access to a store. Only that place uses it.
type Client[K, V any] struct {
	store *Store[K, V]
	order seq.Order[K, V]
	unit  int // the most items in a block
	// maxBuckets limits the pivots, which falling keys would otherwise add without end.
	maxBuckets   int
	backOffSpins int
	idle         atomics.Uint32 // never written: a load of it is a spin that the compiler keeps

	// No key was under floor when seen items had been deposited.
	floor floor[K]
	seen  uint64

	outgoing, placed []*block[K, V] // the deposit being committed
	claimed          []span[K, V]   // what that commit removes
	hauled           keyRange[K]    // of an Unsorted haul, until it comes back
	pool             chunkPool[K, V]
	random           seq.Sampler
}

// MakeClient returns a client of a store that is still empty.
func MakeClient[K, V any](store *Store[K, V], order seq.Order[K, V], unit int) Client[K, V] {
	return Client[K, V]{store: store, order: order, unit: unit, pool: makeChunkPool[K, V](unit), maxBuckets: atomics.Size(48, 5), backOffSpins: atomics.Size(32, 0)}
}

// Above reports whether key is greater than the floor: whether, as far as the
// client knows, the store holds something smaller.
func (c *Client[K, V]) Above(key K) bool { return c.floor.exists && c.order.Less(c.floor.key, key) }

// Refresh makes sure that, at its last access, at most slack items in the store
// are under the floor. It never raises the floor, so what was above stays so.
func (c *Client[K, V]) Refresh() {
	if s := c.store; s.slack > 0 && s.horizon.Load()-c.seen > s.slack {
		c.lowerFloor()
	}
}

func (c *Client[K, V]) lowerFloor() {
	now := c.store.load()
	if f := now.floor(c.order); f.exists && !c.Above(f.key) {
		c.floor = f
	}
	c.seen = now.deposited
}

func (c *Client[K, V]) setFloor(now *state[K, V]) {
	c.floor, c.seen = now.floor(c.order), now.deposited
}
