// Package seq is the sequential priority queue that every place uses, and the
// ladder of buckets under it, which the stores of ws and structk use too.
//
// The least few items lie in a sorted front, and the rest in unsorted buckets. A
// push appends to its bucket. When the front runs out, the lowest bucket is split
// until a piece is small enough to sort: numbers by their bits, many ways at once,
// and other keys around sampled pivots. Both read memory in sequence, where a large
// heap waits on a miss at each step. The price is a rare long pop, linear in the
// size of the queue.
package seq

import "slices"

// LeafSize is the most items that Ready passes to a sift at once.
const LeafSize = 24

const (
	// A long front is cheap to sort and dear to insert into, so the number of items
	// that a refill takes follows how many items the inserts have moved for each.
	minLeaf, maxLeaf           = 32, 512
	movesToGrow, movesToShrink = 1, 8
	maxFront                   = 4 * maxLeaf
	// A split allocates, so a bucket of no more than minSplit items is sorted whole.
	minSplit = 64

	shortRun = 16 // what an insertion sort is good for; a power of two
)

// Queue is a priority queue for one goroutine at a time. No key of the front is
// above any of the back. Slices hold no pointer beyond their length.
type Queue[K, V any] struct {
	order Order[K, V]
	front []Item[K, V] // descending
	back  Ladder[K, V]
	size  int

	leaf, moved int
	unscreened  int // about how many of the front's greatest items Screen has yet to sift

	pool    pool[K, V]
	scratch []Item[K, V]
	counts  []uint16
}

// New returns an empty queue.
func New[K, V any](order Order[K, V]) *Queue[K, V] {
	q := Make(order)
	return &q
}

// Make is New for a queue that lives inside a padded struct.
func Make[K, V any](order Order[K, V]) Queue[K, V] {
	return Queue[K, V]{order: order, back: MakeLadder[K, V](), leaf: maxLeaf, pool: pool[K, V]{order: order, size: chunkSize[K, V]()}}
}

// Len returns the number of items.
func (q *Queue[K, V]) Len() int { return q.size }

// Push adds an item.
func (q *Queue[K, V]) Push(key K, value V) { q.order.push(q, key, value, nil) }

// PushUpTo adds an item unless its key is above ceiling, which may be nil, and reports whether it did.
func (q *Queue[K, V]) PushUpTo(ceiling *K, key K, value V) bool {
	return q.order.push(q, key, value, ceiling)
}

// Pop removes an item with the least key.
func (q *Queue[K, V]) Pop() (key K, value V, ok bool) {
	if !q.Ready(nil) {
		return key, value, false
	}
	item := q.Take()
	return item.Key, item.Value, true
}

// Sift moves the items worth keeping to the start of its argument, and returns
// how many they are. It must not use the queue.
type Sift[K, V any] func(items []Item[K, V]) int

// Apply passes items through the sift, LeafSize at a time, and returns those kept.
func (sift Sift[K, V]) Apply(items []Item[K, V]) []Item[K, V] {
	kept := items[:0]
	for batch := range slices.Chunk(items, LeafSize) {
		kept = append(kept, batch[:sift(batch)]...)
	}
	clear(items[len(kept):])
	return kept
}

// Ready brings a least item within reach of Min and Take, and reports whether
// there is one. Items on their way to the front pass through sift, unless it is
// nil. They come in batches, so that the cache misses of sift overlap.
func (q *Queue[K, V]) Ready(sift Sift[K, V]) bool {
	return len(q.front) > 0 || q.refill(sift)
}

// Screen is Ready for a sift whose answers soon go stale. It sorts first, and sifts
// only the next few items.
func (q *Queue[K, V]) Screen(sift Sift[K, V]) bool {
	return len(q.front) > q.unscreened || q.screen(sift)
}

// Min returns a least item. Ready or Screen must have returned true since the last Take.
func (q *Queue[K, V]) Min() *Item[K, V] { return &q.front[len(q.front)-1] }

// Take removes the item that Min returns.
func (q *Queue[K, V]) Take() Item[K, V] {
	last := len(q.front) - 1
	item := q.front[last]
	q.front[last] = Item[K, V]{}
	q.front = q.front[:last]
	q.size--
	return item
}

// TakeUpTo moves least items to keys and values, for as long as there is room and
// none is above limit, and returns how many. A nil limit is none. Ready must have
// returned true since the last Take, and it may stop short.
func (q *Queue[K, V]) TakeUpTo(limit *K, keys []K, values []V) int {
	taken := q.front[max(0, len(q.front)-len(keys)):]
	if limit != nil && q.order.Less(*limit, taken[0].Key) {
		above := q.order.above(taken, *limit)
		for above > 1 && !q.order.Less(*limit, taken[above-1].Key) { // ties that the comparison calls less
			above--
		}
		taken = taken[above:]
	}
	keys, values = keys[:len(taken)], values[:len(taken)]
	for i := range keys {
		item := &taken[len(taken)-1-i]
		keys[i], values[i] = item.Key, item.Value
	}
	q.order.Reset(taken)
	q.front = q.front[:len(q.front)-len(taken)]
	q.size -= len(taken)
	return len(taken)
}
