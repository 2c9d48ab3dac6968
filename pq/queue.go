package pq

import (
	"cmp"
	"iter"

	"github.com/kprio/kprio/internal/args"
	"github.com/kprio/kprio/internal/heaps"
)

// Queue is a priority queue for one goroutine at a time. Make one with [New], [NewMax] or
// [NewFunc], and do not copy it. Equal keys come out in any order.
//
// Up to 256 items it is a heap in one slice. A queue that stays larger sorts lazily: most calls
// take a few nanoseconds, and a rare one takes time in proportion to the size of the queue.
type Queue[K, V any] struct {
	_     noCopy
	items heaps.Queue[K, V]
}

// New returns an empty queue that orders keys as [cmp.Compare] does, so NaN comes
// first. A large queue distributes integers and floats, named types too, by their bits,
// which is several times faster than comparing them.
func New[K cmp.Ordered, V any]() *Queue[K, V] {
	return &Queue[K, V]{items: heaps.Make[K, V](heaps.Ascending[K]())}
}

// NewMax is [New] with the order reversed: the greatest key comes first, and NaN last.
// Where the methods say least, they then mean greatest.
func NewMax[K cmp.Ordered, V any]() *Queue[K, V] {
	return &Queue[K, V]{items: heaps.Make[K, V](heaps.Descending[K]())}
}

// NewFunc is [New] with the order of cmp; the package comment says what cmp must do.
// If cmp panics, clear or discard the queue. NewFunc panics if cmp is nil.
func NewFunc[K, V any](cmp func(a, b K) int) *Queue[K, V] {
	args.Func("pq", "cmp", cmp != nil)
	return &Queue[K, V]{items: heaps.Make[K, V](heaps.Func(cmp))}
}

// Push adds an item.
func (q *Queue[K, V]) Push(key K, value V) { q.items.Push(key, value) }

// PushBatch adds each key with its value. It takes linear time, as heap.Init does, and does
// not keep the slices. It panics if their lengths differ.
func (q *Queue[K, V]) PushBatch(keys []K, values []V) {
	args.Batch("pq", len(keys), len(values))
	for i, key := range keys { // a push takes constant time, since only a heap or front of bounded size is in order
		q.items.Push(key, values[i])
	}
}

// Pop removes and returns an item with the least key, or false if there is none.
func (q *Queue[K, V]) Pop() (key K, value V, ok bool) { return q.items.Exchange(nil, nil) }

// Peek returns the item that Pop would, and leaves it in the queue.
func (q *Queue[K, V]) Peek() (key K, value V, ok bool) { return q.items.Peek() }

// Replace is Pop and then Push, in one. It returns what Pop does, so it never returns the
// new item, and on an empty queue it only pushes.
//
// Neither Replace nor Pop looks at the key that it removes. So a merge may advance the
// cursor that Peek has returned, and then pass it to Replace.
func (q *Queue[K, V]) Replace(key K, value V) (popped K, old V, ok bool) {
	return q.items.Replace(key, value)
}

// Len returns the number of items.
func (q *Queue[K, V]) Len() int { return q.items.Len() }

// Clear removes every item, and gives back the queue's memory.
func (q *Queue[K, V]) Clear() { q.items.Clear() }

// Reset removes every item, and keeps the memory for later ones. From then until Clear,
// the queue also keeps its memory as it drains.
func (q *Queue[K, V]) Reset() { q.items.Reset() }

// All yields every item once, in no particular order, and removes none. The body
// of the loop must call no method of the queue but Len and Peek.
func (q *Queue[K, V]) All() iter.Seq2[K, V] { return q.items.All() }

// Drain pops and yields items, least first, until the queue is empty or the loop
// ends. The body of the loop may push more.
func (q *Queue[K, V]) Drain() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for key, value, ok := q.Pop(); ok && yield(key, value); key, value, ok = q.Pop() {
		}
	}
}
