package heaps

import (
	"slices"

	"github.com/kprio/kprio/internal/seq"
)

const (
	// A long front is cheap to sort and dear to insert into, so the number of items that a refill
	// takes follows how many items the inserts have passed for each.
	minLeaf, maxLeaf = 128, 512
	passesToShrink   = 8
	maxFront         = 2 * maxLeaf
	// shallow is how many numbers it is quicker to step over than to search.
	shallow = 32
)

// splitHeap keeps only the root in the front. So a queue that is being filled sorts nothing.
func (q *Queue[K, V]) splitHeap() {
	if q.back == nil {
		if q.back = newBack[K, V](q.order); q.keeps {
			q.back.reset()
		}
	}
	q.back.add(q.items[1:])
	clear(q.items[1:])
	if q.items, q.split, q.rent = q.items[:1], true, 0; cap(q.items) > maxFront && !q.keeps {
		q.items = slices.Clone(q.items)
	}
	q.noteEnds()
}

// noteEnds follows a change to the greatest item of the front.
func (q *Queue[K, V]) noteEnds() {
	q.least, q.back.bound = uint16(len(q.items)-1), q.order.code(bitsOf(&q.items[0].Key))
}

// insert adds an item to the front, after the greatest.
func (q *Queue[K, V]) insert(key K, value V) {
	n := len(q.items)
	q.items = append(q.items, seq.Item[K, V]{})
	q.least++
	front, at, c := q.items, n, q.order.coder
	if code := c.code(bitsOf(&key)); q.order.compare == nil && (n <= shallow || code <= c.code(bitsOf(&front[n-shallow].Key))) {
		for ; c.code(bitsOf(&front[at-1].Key)) < code; at-- {
			front[at] = front[at-1]
		}
	} else if q.order.less(front[n-1].Key, key) { // keys that fall or tie need no search
		at = 1
		for span := n - 1; span > 1; span -= span >> 1 {
			at += span >> 1 & -bit(q.order.less(key, front[at+span>>1-1].Key))
		}
		copy(front[at+1:], front[at:])
	}
	front[at] = seq.Item[K, V]{Key: key, Value: value}
	b := q.back
	if b.passed += n - at; b.passed > passesToShrink*b.leaf || n >= maxFront {
		q.demote()
	}
}

// demote moves all but the least items of a front that costs too much to the back.
func (q *Queue[K, V]) demote() {
	b := q.back
	if b.passed > passesToShrink*b.leaf {
		b.leaf, b.passed = max(b.leaf/2, minLeaf), 0
	}
	if extra := len(q.items) - b.leaf; extra > 0 {
		b.add(q.items[:extra])
		q.items = slices.Delete(q.items, 0, extra)
		q.noteEnds()
	}
}

// refill fills the empty front or, if few items are left, makes a heap of them.
func (q *Queue[K, V]) refill() {
	b := q.back
	if b.passed < b.leaf {
		b.leaf = min(2*b.leaf, maxLeaf)
	}
	b.passed = 0
	if b.flush(); b.size > alwaysHeap {
		q.items = b.takeLeast(q.items)
		q.noteEnds()
		return
	}
	if q.split = false; !q.keeps {
		q.back = nil
	}
	for b.size > 0 { // ascending items are a heap
		from := len(q.items)
		q.items = b.takeLeast(q.items)
		slices.Reverse(q.items[from:])
	}
}
