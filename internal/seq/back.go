package seq

import "iter"

// Back is a queue of unsigned keys without its front, for a caller that keeps a front of its own.
// Items enter and leave in batches.
type Back[V any] struct{ queue Queue[uint64, V] }

// NewBack returns an empty Back.
func NewBack[V any]() *Back[V] { return &Back[V]{Make(Ordered[uint64, V]())} }

// Add adds the items, and empties the slice for reuse.
func (b *Back[V]) Add(items []Item[uint64, V]) []Item[uint64, V] {
	q := &b.queue
	q.order.spread(q.back.rungs, items, &q.pool)
	q.size += len(items)
	return q.order.Reset(items)
}

// TakeLeast removes about n of the least items, and lends them to use in descending order.
// The Back must hold some.
func (b *Back[V]) TakeLeast(n int, use func([]Item[uint64, V])) {
	q := &b.queue
	q.leaf = n
	q.sortLeast(nil)
	use(q.front)
	q.size -= len(q.front)
	q.front = q.order.Reset(q.front)
}

// All yields every item, in no order.
func (b *Back[V]) All() iter.Seq2[uint64, V] { return b.queue.back.All() }

// Reset removes every item. From then on the Back keeps all its empty chunks.
func (b *Back[V]) Reset() {
	b.queue.pool.keepsAll = true
	b.queue.Filter(func([]Item[uint64, V]) int { return 0 })
}
