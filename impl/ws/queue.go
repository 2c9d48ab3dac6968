// Package ws is work-stealing with priorities, after Wimmer et al.: a lock-free
// queue with a priority queue at each place.
//
// A pop returns the least item of its own place. A place that has none steals
// half of a random victim's. There is no bound on what a pop skips, but with one
// place the queue is strict. A pop that overlaps no other operation fails only
// if the queue is empty.
//
// No place waits for another. One that stalls inside an operation hides up to
// 2,048 of its items, or those that it is stealing, until it goes on.
//
// A popped value is collectable when Pop, and any call that overlaps it, has
// returned. Its key may be kept longer: see docs/queues.md.
package ws

import (
	"cmp"

	"github.com/kprio/kprio/internal/args"
	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/hand"
	"github.com/kprio/kprio/internal/seq"
)

const pkg = "ws"

// Queue is a set of places that share their items. Its methods are safe for
// concurrent use, except DropDead.
type Queue[K, V any] struct{ places []*Place[K, V] }

// New returns an empty queue that orders keys as [cmp.Compare] does. It panics
// unless places is from 1 to 65,536.
func New[K cmp.Ordered, V any](places int) *Queue[K, V] {
	return newQueue(places, seq.Ordered[K, V]())
}

// NewFunc is [New] with the order of cmp, which must be a strict weak ordering,
// except that it may call equal keys less.
// Any place may call cmp at any time, also on keys that have been popped, so a
// key must not change after its push. NewFunc panics if cmp is nil.
func NewFunc[K, V any](places int, cmp func(a, b K) int) *Queue[K, V] {
	args.Func(pkg, "cmp", cmp != nil)
	return newQueue(places, seq.Func[K, V](cmp))
}

func newQueue[K, V any](places int, order seq.Order[K, V]) *Queue[K, V] {
	args.Places(pkg, places)
	q := &Queue[K, V]{places: make([]*Place[K, V], places)}
	table := hand.NewTable(places, atomics.Size(512, 1), false, order)
	for i := range places {
		q.places[i] = &Place[K, V]{table.Place(i)}
	}
	return q
}

// Place returns place i, always the same one. It panics if there is none.
func (q *Queue[K, V]) Place(i int) *Place[K, V] {
	args.Index(pkg, i, len(q.places))
	return q.places[i]
}

// DropDead makes pops discard the items for which dead returns true as they
// come near the front. For each one, dropped is called once, unless it is nil.
// Both run inside a Pop, on that place's goroutine, and must not use the queue.
// Call DropDead before the first push. It panics if dead is nil.
func (q *Queue[K, V]) DropDead(dead func(key K, value V) bool, dropped func(place int, key K, value V)) {
	for _, p := range q.places {
		p.hand.DropDead(pkg, dead, dropped)
	}
}

// Place is one handle on a queue. One goroutine uses it at a time.
type Place[K, V any] struct{ hand hand.Place[K, V] }

// Push adds an item to this place.
func (p *Place[K, V]) Push(key K, value V) { p.hand.Push(key, value) }

// Pop removes and returns the least item of this place, after stealing if it
// has none. It returns false if it finds none.
func (p *Place[K, V]) Pop() (key K, value V, ok bool) { return p.hand.Pop() }
