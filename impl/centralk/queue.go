// Package centralk is the centralized k-priority queue of Wimmer et al.: a
// lock-free queue whose bound does not grow with the number of places.
//
// A pop may skip an item only if another place pushed it, and fewer than the
// item's k pushes, at any place, came after it. So it skips at most k items.
// With k = 0, or one place, the queue is strict. A pop that overlaps no other
// operation fails only if the queue is empty.
//
// A popped value is collectable when Pop returns. Its key may be kept longer:
// see docs/queues.md for the limits on memory.
package centralk

import (
	"cmp"

	"github.com/kprio/kprio/internal/args"
	"github.com/kprio/kprio/internal/itemlog"
)

const pkg = "centralk"

// MaxK is the greatest k of a queue or an item.
const MaxK = args.MaxK

// Queue is a set of places that share their items. Its methods are safe for
// concurrent use, except DropDead.
type Queue[K, V any] struct {
	places []*Place[K, V]
	k      int
}

// New returns an empty queue that orders keys as [cmp.Compare] does. It panics
// unless places is from 1 to 65,536 and k from 0 to [MaxK].
func New[K cmp.Ordered, V any](places, k int) *Queue[K, V] {
	return newQueue[K, V](places, k, itemlog.Ordered[K, V]())
}

// NewFunc is [New] with the order of cmp, which must be a strict weak ordering,
// except that it may call equal keys less.
// Any place may call cmp at any time, also on keys that have been popped, so a
// key must not change after its push. NewFunc panics if cmp is nil.
func NewFunc[K, V any](places, k int, cmp func(a, b K) int) *Queue[K, V] {
	args.Func(pkg, "cmp", cmp != nil)
	return newQueue[K, V](places, k, itemlog.Func[K, V](cmp))
}

func newQueue[K, V any](places, k int, order *itemlog.Order[K, V]) *Queue[K, V] {
	args.Places(pkg, places)
	args.K(pkg, k)
	q := &Queue[K, V]{places: make([]*Place[K, V], places), k: k}
	blockSize := itemlog.BlockSize()
	log := itemlog.NewLog(order, newWindow[K, V](min(k, maxWidth), blockSize))
	for i := range q.places {
		p := &Place[K, V]{log: log, k: k, blockSize: blockSize}
		p.view.Init(log, (*finder[K, V])(p), places)
		p.gatherer = itemlog.NewGatherer(p.gather)
		q.places[i] = p
	}
	return q
}

// Place returns place i, always the same one. It panics if there is none.
func (q *Queue[K, V]) Place(i int) *Place[K, V] {
	args.Index(pkg, i, len(q.places))
	return q.places[i]
}

// Places returns the number of places.
func (q *Queue[K, V]) Places() int { return len(q.places) }

// Rho returns the most items that a pop skips while all have the queue's k: k.
func (q *Queue[K, V]) Rho() int { return q.k }

// DropDead makes pops discard the items for which dead returns true, and go on
// to the next. For each one, dropped is called once, unless it is nil. Both run
// inside a Pop, on that place's goroutine, and must not use the queue.
// Call DropDead before the first push. It panics if dead is nil.
func (q *Queue[K, V]) DropDead(dead func(key K, value V) bool, dropped func(place int, key K, value V)) {
	for i, p := range q.places {
		p.view.Drop = args.Dropper(pkg, i, dead, dropped)
	}
}
