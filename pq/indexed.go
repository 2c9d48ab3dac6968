package pq

import (
	"cmp"
	"iter"

	"github.com/kprio/kprio/internal/args"
	"github.com/kprio/kprio/internal/heaps"
)

// A Handle names one item of an [Indexed], from its push until it leaves. After that it names
// nothing, however long it is kept, and neither does the zero Handle or one from another queue.
// Handles are comparable, and hold no pointer.
type Handle struct{ item heaps.Handle }

// Indexed is a priority queue for one goroutine at a time, whose items can change their keys or
// leave early. Make one with [NewIndexed], [NewIndexedMax] or [NewIndexedFunc], and do not copy it.
// Equal keys come out in any order.
//
// It is a heap, so a call takes logarithmic time, and it keeps the memory of its largest size
// until Clear. It holds at most 2^28 items. [Queue] is faster where no handles are needed.
type Indexed[K, V any] struct {
	_     noCopy
	items heaps.Indexed[K, V]
}

// NewIndexed returns an empty queue that orders keys as [cmp.Compare] does.
func NewIndexed[K cmp.Ordered, V any]() *Indexed[K, V] {
	return &Indexed[K, V]{items: heaps.MakeIndexed[K, V](heaps.Ascending[K]())}
}

// NewIndexedMax is [NewIndexed] with the order of [NewMax].
func NewIndexedMax[K cmp.Ordered, V any]() *Indexed[K, V] {
	return &Indexed[K, V]{items: heaps.MakeIndexed[K, V](heaps.Descending[K]())}
}

// NewIndexedFunc is [NewIndexed] with the order of cmp, as in [NewFunc].
func NewIndexedFunc[K, V any](cmp func(a, b K) int) *Indexed[K, V] {
	args.Func("pq", "cmp", cmp != nil)
	return &Indexed[K, V]{items: heaps.MakeIndexed[K, V](heaps.Func(cmp))}
}

// Push adds an item, and returns its handle.
func (q *Indexed[K, V]) Push(key K, value V) Handle { return Handle{q.items.Push(key, value)} }

// PushBatch adds each key with its value, and returns their handles in the same order. On an empty
// queue it takes linear time, as heap.Init does. It panics if the lengths of the slices differ.
func (q *Indexed[K, V]) PushBatch(keys []K, values []V) []Handle {
	args.Batch("pq", len(keys), len(values))
	handles := make([]Handle, len(keys))
	q.items.PushBatch(keys, values, func(i int, h heaps.Handle) { handles[i].item = h })
	return handles
}

// Pop removes and returns an item with the least key, or false if there is none.
func (q *Indexed[K, V]) Pop() (key K, value V, ok bool) { return q.items.Pop() }

// Peek returns the item that Pop would, and leaves it in the queue.
func (q *Indexed[K, V]) Peek() (key K, value V, ok bool) { return q.items.Peek() }

// Get returns the item of a handle, or false if it has left.
func (q *Indexed[K, V]) Get(h Handle) (key K, value V, ok bool) { return q.items.Get(h.item) }

// Update gives an item a new key, less or greater, and reports whether the item was still in the queue.
// The handle stays good.
//
// Neither Update nor Remove looks at the item's old key. So a key that is a pointer may be changed in
// place just before either call, as it is for heap.Fix.
func (q *Indexed[K, V]) Update(h Handle, key K) bool { return q.items.Update(h.item, key) }

// SetValue gives an item a new value, and reports whether the item was still in the queue.
func (q *Indexed[K, V]) SetValue(h Handle, value V) bool { return q.items.SetValue(h.item, value) }

// Remove removes an item, and reports whether it was still in the queue.
func (q *Indexed[K, V]) Remove(h Handle) bool { return q.items.Remove(h.item) }

// Len returns the number of items.
func (q *Indexed[K, V]) Len() int { return q.items.Len() }

// Clear removes every item, and gives back the queue's memory.
func (q *Indexed[K, V]) Clear() { q.items.Clear() }

// Reset removes every item, and keeps the memory for later ones.
func (q *Indexed[K, V]) Reset() { q.items.Reset() }

// All yields every item once, in no particular order, and removes none. The body
// of the loop must call no method of the queue but Len, Peek and Get.
func (q *Indexed[K, V]) All() iter.Seq2[K, V] { return q.items.All() }

// Drain pops and yields items, least first, until the queue is empty or the loop
// ends. The body of the loop may push, update and remove items.
func (q *Indexed[K, V]) Drain() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for key, value, ok := q.Pop(); ok && yield(key, value); key, value, ok = q.Pop() {
		}
	}
}
