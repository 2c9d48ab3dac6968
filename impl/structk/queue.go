// Package structk is a lock-free priority queue with a structural bound: a pop
// skips at most [Queue.Rho] items, 4·(places-1)·k, whatever their age or
// place, on every schedule. With k = 0, or one place, the queue is strict. A pop
// that overlaps no other operation fails only if the queue is empty.
//
// Items stay at the place that pushed them. It holds at most 4k of them privately,
// and the rest in buckets whose least key all places can see. A pop that would pass
// that key first fetches a block of up to k items from there. No place waits for
// another: one that stalls hides only what the bound allows for.
//
// The bound counts items, not time. A place that goes idle may keep up to 3k
// small items from the others until they find nothing else to pop.
//
// A popped value is collectable when Pop, and any call that overlaps it, has
// returned. Its key may be kept longer: see docs/queues.md.
package structk

import (
	"cmp"
	"math"

	"github.com/kprio/kprio/impl/hybridk"
	"github.com/kprio/kprio/internal/args"
	"github.com/kprio/kprio/internal/hand"
	"github.com/kprio/kprio/internal/seq"
)

const pkg = "structk"

// MaxK is the greatest k of a queue.
const MaxK = args.MaxK

// Queue is a set of places that share their items. Its methods are safe for
// concurrent use, except DropDead.
type Queue[K, V any] struct {
	places []*Place[K, V]
	rho    int
	// With k = 0 a place may hide nothing, not even a block in transit. Items must
	// then stay in sight until one place takes them, which is hybridk's protocol.
	strict *hybridk.Queue[K, V]
}

// New returns an empty queue that orders keys as [cmp.Compare] does. It panics
// unless places is from 1 to 65,536 and k from 0 to [MaxK].
func New[K cmp.Ordered, V any](places, k int) *Queue[K, V] {
	return newQueue(places, k, seq.Ordered[K, V](), hybridk.New[K, V])
}

// NewFunc is [New] with the order of cmp, which must be a strict weak ordering,
// except that it may call equal keys less.
// Any place may call cmp at any time, also on keys that have been popped, so a
// key must not change after its push. NewFunc panics if cmp is nil.
func NewFunc[K, V any](places, k int, cmp func(a, b K) int) *Queue[K, V] {
	args.Func(pkg, "cmp", cmp != nil)
	return newQueue(places, k, seq.Func[K, V](cmp), func(places, k int) *hybridk.Queue[K, V] {
		return hybridk.NewFunc[K, V](places, k, cmp)
	})
}

func newQueue[K, V any](places, k int, order seq.Order[K, V], newStrict func(places, k int) *hybridk.Queue[K, V]) *Queue[K, V] {
	args.Places(pkg, places)
	args.K(pkg, k)
	q := &Queue[K, V]{places: make([]*Place[K, V], places)}
	if k == 0 {
		q.strict = newStrict(places, 0)
		for i := range places {
			q.places[i] = &Place[K, V]{strict: q.strict.Place(i)}
		}
		return q
	}
	q.rho = int(min(uint64(places-1)*hand.MaxUnits*uint64(k), math.MaxInt))
	table := hand.NewTable(places, k, true, order)
	for i := range places {
		q.places[i] = &Place[K, V]{hand: table.Place(i)}
	}
	return q
}

// Place returns place i, always the same one. It panics if there is none.
func (q *Queue[K, V]) Place(i int) *Place[K, V] {
	args.Index(pkg, i, len(q.places))
	return q.places[i]
}

// Rho returns the most items that a pop skips: 4·(places-1)·k, or the greatest
// int if that is less.
func (q *Queue[K, V]) Rho() int { return q.rho }

// DropDead makes pops discard the items for which dead returns true as they
// come near the front. For each one, dropped is called once, unless it is nil.
// Both run inside a Pop, on that place's goroutine, and must not use the queue.
// Call DropDead before the first push. It panics if dead is nil.
func (q *Queue[K, V]) DropDead(dead func(key K, value V) bool, dropped func(place int, key K, value V)) {
	args.Func(pkg, "dead", dead != nil)
	if q.strict != nil {
		q.strict.DropDead(dead, dropped)
		return
	}
	for _, p := range q.places {
		p.hand.DropDead(pkg, dead, dropped)
	}
}

// Place is one handle on a queue. One goroutine uses it at a time.
type Place[K, V any] struct {
	strict *hybridk.Place[K, V] // used instead of hand when k = 0
	hand   hand.Place[K, V]
}

// Push adds an item.
func (p *Place[K, V]) Push(key K, value V) {
	if p.strict != nil {
		p.strict.Push(key, value)
		return
	}
	p.hand.Push(key, value)
}

// Pop removes an item and returns it, skipping at most [Queue.Rho] smaller
// ones. It returns false if it finds none.
func (p *Place[K, V]) Pop() (key K, value V, ok bool) {
	if p.strict != nil {
		return p.strict.Pop()
	}
	return p.hand.Pop()
}
