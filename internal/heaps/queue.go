// Package heaps has the priority queues for one goroutine behind package pq: Queue, and Indexed,
// whose items have handles.
//
// Unlike seq.Queue, they hold no copy of a key, so they never compare one that has left, nor keep it
// reachable. They use each answer of a comparison only to choose between two ways of making progress,
// so one that is wrong can spoil the order, but cannot lose an item or keep a call from ending.
package heaps

import (
	"iter"
	"unsafe"

	"github.com/kprio/kprio/internal/seq"
)

// Queue is a priority queue. While it is small it is a heap, in one slice that grows as append has it.
// Once it is large it is split: the least items are sorted, as the front, and the rest lie unsorted in
// the back. The front is never empty, and no key in it is above a key in the back.
//
// The zero value is empty, and panics at a push.
type Queue[K, V any] struct {
	items []seq.Item[K, V] // the heap, or the front in descending order; zero past the length
	order Order[K]
	back  *back[K, V] // nil unless split or keeps is set
	least uint16      // the index of a least item: the first of a heap, or the last of a front
	rent  uint16      // pushes to a heap that was large enough to split
	split bool
	keeps bool // whether to keep memory that the items no longer need
	made  bool
}

// Make returns an empty queue.
func Make[K, V any](order Order[K]) Queue[K, V] { return Queue[K, V]{order: order, made: true} }

func (q *Queue[K, V]) itemSize() int { return int(unsafe.Sizeof(seq.Item[K, V]{})) }

// alwaysHeap is the size up to which no queue splits, and at which a split one becomes a heap again.
const alwaysHeap = 256

// splitCost is about how many pushes must gain from a split to pay for it. A heap takes that many
// beyond maxHeap first, so a queue that is large only briefly never splits.
const splitCost = 1024

// maxHeap is larger where the back gains less: on compared keys, and on wide items, which it moves often.
func (q *Queue[K, V]) maxHeap() int {
	if q.order.compare != nil {
		return max(4*alwaysHeap, 32*q.itemSize())
	}
	return max(alwaysHeap, min(q.itemSize(), 1<<10)*min(q.itemSize(), 1<<10)/4)
}

// splitIsDue counts a push to a heap of at least alwaysHeap items.
func (q *Queue[K, V]) splitIsDue() bool {
	if len(q.items) < q.maxHeap() {
		return false
	}
	q.rent = (q.rent + 1) % splitCost
	return q.rent == 0
}

// Len returns the number of items.
func (q *Queue[K, V]) Len() int {
	if q.split {
		return len(q.items) + q.back.size
	}
	return len(q.items)
}

// Min returns a least item, or nil if there is none.
func (q *Queue[K, V]) Min() *seq.Item[K, V] {
	if at := int(q.least); at < len(q.items) {
		return &q.items[at]
	}
	return nil
}

// Peek is Min for callers that want a copy. It is small enough to inline.
func (q *Queue[K, V]) Peek() (key K, value V, ok bool) {
	if at := int(q.least); at < len(q.items) {
		return q.items[at].Key, q.items[at].Value, true
	}
	return key, value, false
}

// Push adds an item.
func (q *Queue[K, V]) Push(key K, value V) {
	if !q.split {
		if n := len(q.items); n < alwaysHeap || !q.splitIsDue() {
			if n == cap(q.items) {
				q.grow()
			}
			q.items = q.items[:n+1]
			heap := q.items
			if c := q.order.coder; q.order.compare != nil {
				n = riseCompared(q.order.compare, heap, n, key)
			} else {
				// The hole rises here, and not in a function, whose call would be much of the cost.
				for code := c.code(bitsOf(&key)); n > 0 && code < c.code(bitsOf(&heap[(n-1)>>2].Key)); n = (n - 1) >> 2 {
					heap[n] = heap[(n-1)>>2]
				}
			}
			heap[n].Key = key
			heap[n].Value = value
			return
		}
		q.splitHeap()
	}
	// What follows is back.add, without its call.
	b := q.back
	if q.order.compare == nil {
		code := q.order.code(bitsOf(&key))
		if code < b.bound {
			if n := len(q.items); n < min(cap(q.items), maxFront) && code <= q.order.code(bitsOf(&q.items[n-1].Key)) {
				q.items, q.least = q.items[:n+1], uint16(n) // as in a search that goes deep first
				q.items[n] = seq.Item[K, V]{Key: key, Value: value}
			} else {
				q.insert(key, value)
			}
			return
		}
		b.newCodes = append(b.newCodes, seq.Item[uint64, V]{Key: code >> spareBits[K](), Value: value})
	} else {
		if q.order.compare(key, q.items[0].Key) < 0 {
			q.insert(key, value)
			return
		}
		b.newItems = append(b.newItems, seq.Item[K, V]{Key: key, Value: value})
	}
	if b.size++; len(b.newCodes)+len(b.newItems) >= batch {
		b.flush()
	}
}

// grow makes room for one more item. It is as append, but skips the first few small arrays.
func (q *Queue[K, V]) grow() {
	if !q.made {
		panic("pq: a Queue must be made by New, NewMax or NewFunc")
	}
	switch n := len(q.items); {
	case n == 0 && q.itemSize() <= 16:
		q.items = make([]seq.Item[K, V], 0, 4)
	case n == 0 && q.itemSize() <= 32:
		q.items = make([]seq.Item[K, V], 0, 2)
	default:
		q.items = append(q.items, seq.Item[K, V]{})[:n]
	}
}

// Pop removes the item that Min returns, if there is one, without looking at its key.
func (q *Queue[K, V]) Pop() (key K, value V, ok bool) {
	last := len(q.items) - 1
	if last < 0 {
		return key, value, false
	}
	rest, end := q.items[:last], &q.items[last]
	q.items = q.items[:last]
	if q.split || last == 0 {
		key = end.Key
		value = end.Value
		if *end = (seq.Item[K, V]{}); last > 0 {
			q.least--
		} else if q.split {
			q.refill()
		}
		return key, value, true
	}
	key = rest[0].Key
	value = rest[0].Value
	if c := q.order.coder; q.order.compare == nil {
		rest[sinkNumber(c, rest, c.code(bitsOf(&end.Key)))] = *end
	} else {
		rest[sinkLeaf(q.order.compare, rest, end.Key)] = *end
	}
	*end = seq.Item[K, V]{}
	return key, value, true
}

// Replace is Pop and then Push.
func (q *Queue[K, V]) Replace(key K, value V) (popped K, old V, ok bool) {
	heap := q.items
	if q.split || len(heap) == 0 {
		popped, old, ok = q.Pop()
		q.Push(key, value)
		return popped, old, ok
	}
	popped, old = heap[0].Key, heap[0].Value
	var at int
	if c := q.order.coder; q.order.compare == nil {
		at = sinkNumber(c, heap, c.code(bitsOf(&key)))
	} else {
		at = sinkCompared(q.order.compare, heap, 0, key)
	}
	heap[at].Key = key
	heap[at].Value = value
	return popped, old, true
}

// All yields every item, in no order. The queue must not change meanwhile.
func (q *Queue[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if yieldEach(q.items, yield) && q.split {
			q.back.all(yield)
		}
	}
}

func yieldEach[K, V any](items []seq.Item[K, V], yield func(K, V) bool) bool {
	for i := range items {
		if !yield(items[i].Key, items[i].Value) {
			return false
		}
	}
	return true
}

// Clear removes every item, and gives back all memory. It compares no keys.
func (q *Queue[K, V]) Clear() { *q = Queue[K, V]{order: q.order, made: q.made} }

// Reset removes every item. From then until Clear, the queue gives back no memory.
func (q *Queue[K, V]) Reset() {
	q.items, q.least, q.rent, q.split, q.keeps = emptied(q.items), 0, 0, false, true
	if q.back != nil {
		q.back.reset()
	}
}

// emptied readies a slice for reuse, so that it keeps nothing reachable.
func emptied[T any](s []T) []T {
	clear(s)
	return s[:0]
}
