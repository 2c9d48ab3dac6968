// Package seq is the sequential priority queue that every place uses: a
// partition queue, which sorts no more than it must.
//
// Items lie in unsorted levels between pivots, and the smallest few in a sorted
// front. A push appends to its level. When the front runs out, the lowest level
// is split around a sampled pivot until a piece is small enough to sort. Both
// read memory in sequence, where a large heap waits on a miss at each step.
// The price is a rare long pop, linear in the size of the queue.
package seq

// LeafSize is the size up to which a level is sorted, not split, and so the most
// items that Ready passes to a sift at once.
const LeafSize = 24

const (
	frontSize = 48 // the most items in the front
	maxLevels = 48
	// smallSize is the capacity up to which idle room is not worth giving back.
	smallSize = 1024
)

// Queue is a priority queue for one goroutine at a time.
//
// Levels run from the greatest keys to the least: every key of levels[i] is at
// least lows[i] and at most lows[i-1], and no key of the front is above the
// last low. So a level whose low equals the one before holds a single key, and
// no push lands in it. Slices are zero beyond their length.
type Queue[K, V any] struct {
	order  Order[K, V]
	front  []Item[K, V] // descending
	lows   []K
	levels [][]Item[K, V]
	size   int
	spare  spare[K, V]
	random Sampler
}

// New returns an empty queue.
func New[K, V any](order Order[K, V]) *Queue[K, V] {
	q := Make(order)
	return &q
}

// Make is New for a queue that lives inside a padded struct.
func Make[K, V any](order Order[K, V]) Queue[K, V] { return Queue[K, V]{order: order} }

// Len returns the number of items.
func (q *Queue[K, V]) Len() int { return q.size }

// Push adds an item.
func (q *Queue[K, V]) Push(key K, value V) { q.order.push(q, key, value) }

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

// Ready brings a least item within reach of Min and Take, and reports whether
// there is one. Items on their way to the front pass through sift, unless it is
// nil. They come in batches, so that the cache misses of sift overlap.
func (q *Queue[K, V]) Ready(sift Sift[K, V]) bool {
	return len(q.front) > 0 || q.refill(sift)
}

// Min returns a least item. Ready must have returned true since the last Take.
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
