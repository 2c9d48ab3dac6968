package buckets

import (
	"slices"

	"github.com/kprio/kprio/internal/seq"
)

// block is a link of a stack of unsorted items; nil is the empty stack. Once
// shared, its fields never change. Its chunks may be touched only by the place
// whose commit removed the block, which then reuses them.
type block[K, V any] struct {
	chunks            *chunk[K, V]
	size              int // the items in chunks
	low, high, sample K   // their least, their greatest and some key

	below *block[K, V]
	total int // the items of this block and all below it
	least K   // their least key
}

func (b *block[K, V]) count() int {
	if b == nil {
		return 0
	}
	return b.total
}

// stackOn puts b, which is not shared yet, on top of a stack, and returns it.
func (b *block[K, V]) stackOn(below *block[K, V], order seq.Order[K, V]) *block[K, V] {
	b.below, b.total, b.least = below, b.size+below.count(), b.low
	if below != nil && order.Less(below.least, b.low) {
		b.least = below.least
	}
	return b
}

// restack copies the links from top down to end, exclusive, onto a stack.
func restack[K, V any](top, end, onto *block[K, V], order seq.Order[K, V]) *block[K, V] {
	for b := top; b != end; b = b.below {
		moved := *b
		onto = moved.stackOn(onto, order)
	}
	return onto
}

// after returns what is left of a stack without as many blocks as hold at most room items.
func (b *block[K, V]) after(room int) *block[K, V] {
	for ; b != nil && b.size <= room; b = b.below {
		room -= b.size
	}
	return b
}

// bucket holds the keys that its pivot admits and no earlier bucket's does.
// The last bucket admits every key.
type bucket[K, V any] struct {
	pivot     K
	inclusive bool // whether keys equal to pivot are admitted, as well as smaller ones
	top       *block[K, V]
}

func (b *bucket[K, V]) admits(key K, order seq.Order[K, V]) bool {
	if b.inclusive {
		return !order.Less(b.pivot, key)
	}
	return order.Less(key, b.pivot)
}

// state is the whole content of a store. Once shared, it never changes.
type state[K, V any] struct {
	buckets []bucket[K, V] // from the least keys up; at least one
	// pile is a bucket that is being split. Places take its blocks, a batch at a
	// time, and deposit them again like any other items.
	pile *block[K, V]
	// deposited counts every item that has ever entered, each time it did.
	deposited uint64
}

func (s *state[K, V]) clone() *state[K, V] {
	buckets := make([]bucket[K, V], len(s.buckets), len(s.buckets)+3) // room for a split
	copy(buckets, s.buckets)
	return &state[K, V]{buckets, s.pile, s.deposited}
}

// lowest returns the index of the first bucket that holds items, or -1.
func (s *state[K, V]) lowest() int {
	for i := range s.buckets {
		if s.buckets[i].top != nil {
			return i
		}
	}
	return -1
}

// floor returns the least key in the state.
func (s *state[K, V]) floor(order seq.Order[K, V]) (f floor[K]) {
	if i := s.lowest(); i >= 0 {
		f = floor[K]{s.buckets[i].top.least, true}
	}
	if s.pile != nil && (!f.exists || order.Less(s.pile.least, f.key)) {
		f = floor[K]{s.pile.least, true}
	}
	return f
}

// locate returns the index of the bucket for a key.
func (s *state[K, V]) locate(key K, order seq.Order[K, V]) int {
	low, high := 0, len(s.buckets)-1
	for low < high {
		if middle := (low + high) / 2; s.buckets[middle].admits(key, order) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// uniform reports whether bucket i, which holds items, holds a single key.
func (s *state[K, V]) uniform(i int, order seq.Order[K, V]) bool {
	b := &s.buckets[i]
	return i < len(s.buckets)-1 && b.inclusive && !order.Less(b.top.least, b.pivot)
}

// dropEmpty forgets the pivots at the low end that divide nothing. It keeps one
// empty bucket, so that late small keys need not be split out of a large one.
func (s *state[K, V]) dropEmpty() {
	switch i := s.lowest(); {
	case i < 0:
		s.buckets = make([]bucket[K, V], 1)
	case i > 1:
		s.buckets = slices.Delete(s.buckets, 0, i-1)
	}
}
