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
	if int(q.least) >= len(q.items) {
		return key, value, false
	}
	least := &q.items[q.least]
	return least.Key, least.Value, true
}

// Push adds an item.
func (q *Queue[K, V]) Push(key K, value V) {
	if !q.split && (len(q.items) == cap(q.items) || len(q.items) >= alwaysHeap) {
		q.makeRoom()
	}
	if !q.split {
		hole := len(q.items)
		q.items = q.items[:hole+1]
		heap := q.items
		if c := q.order.coder; q.order.compare != nil {
			hole = riseCompared(q.order.compare, heap, hole, key)
		} else {
			for code := c.code(bitsOf(&key)); hole > 0 && code < c.code(bitsOf(&heap[(hole-1)>>2].Key)); hole = (hole - 1) >> 2 {
				heap[hole] = heap[(hole-1)>>2]
			}
		}
		heap[hole].Key = key
		heap[hole].Value = value
		return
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

// makeRoom readies a heap for a push: it splits it if that is due, or else grows it if it is full.
func (q *Queue[K, V]) makeRoom() {
	n := len(q.items)
	if n >= q.maxHeap() {
		if q.rent++; q.rent == splitCost {
			q.splitHeap()
			return
		}
	}
	switch {
	case n < cap(q.items):
	case !q.made:
		panic("pq: a Queue must be made by New, NewMax or NewFunc")
	case n == 0 && q.itemSize() <= 32: // append would pass through the smallest arrays first
		q.items = make([]seq.Item[K, V], 0, 2+2*bit(q.itemSize() <= 16))
	default:
		q.items = append(q.items, seq.Item[K, V]{})[:n]
	}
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
