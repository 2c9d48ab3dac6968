package buckets

import (
	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/seq"
)

// span is the blocks of a stack from top down to end, exclusive.
type span[K, V any] struct{ top, end *block[K, V] }

// keyRange is the least and the greatest key of some items.
type keyRange[K any] struct {
	low, high K
	known     bool
}

// Haul says what an exchange brought.
type Haul int

const (
	// Nothing means that the store had no key under the caller's.
	Nothing Haul = iota
	// Least is at most one unit of items, a least key of the store among them.
	Least
	// Unsorted is at most two units from a bucket being split. The caller must
	// pass them, and nothing else, to its next exchange.
	Unsorted
)

// Deposit moves items to the store, and returns their slice emptied.
func (c *Client[K, V]) Deposit(items []seq.Item[K, V]) []seq.Item[K, V] {
	items, _ = c.exchange(items, func(*state[K, V]) Haul { return Nothing })
	return items
}

// Exchange deposits items and, in the same step, removes some from the low end,
// unless held points to a key that no key in the store is under. It returns
// what it removed in the slice that it was given.
func (c *Client[K, V]) Exchange(items []seq.Item[K, V], held *K) ([]seq.Item[K, V], Haul) {
	wanted := func(s *state[K, V]) bool {
		f := s.floor(c.order)
		return f.exists && (held == nil || c.order.Less(f.key, *held))
	}
	if len(items) == 0 {
		if now := c.store.load(); !wanted(now) {
			c.setFloor(now)
			return items, Nothing
		}
	}
	return c.exchange(items, func(next *state[K, V]) Haul {
		if !wanted(next) {
			return Nothing
		}
		return c.claim(next)
	})
}

// exchange tries again only when another place has committed.
func (c *Client[K, V]) exchange(items []seq.Item[K, V], claim func(*state[K, V]) Haul) ([]seq.Item[K, V], Haul) {
	count := len(items)
	for lost := 0; ; lost++ {
		old := c.store.load()
		next := old.clone()
		next.deposited += uint64(count)
		if items = c.replace(next, items); len(items) > 0 {
			if !c.hauled.known {
				c.hauled.low, c.hauled.high = c.order.Range(items)
			}
			c.distribute(next, items, next.locate(c.hauled.low, c.order), next.locate(c.hauled.high, c.order))
			c.hauled = keyRange[K]{}
			items = reset(items)
		}
		haul := claim(next)
		if count == 0 && haul == Nothing {
			c.setFloor(old)
			return items, Nothing
		}
		if c.store.commit(old, next) {
			c.setFloor(next)
			c.placed = reset(c.placed)
			return c.unload(items, haul), haul
		}
		c.claimed = reset(c.claimed)
		c.backOff(lost)
	}
}

// backOff spins for a random time that doubles with each lost commit, up to a few
// microseconds. Places that split one pile would otherwise collide in step.
func (c *Client[K, V]) backOff(lost int) {
	if c.backOffSpins > 0 {
		for range atomics.IntN(c.backOffSpins << min(lost, 6)) {
			c.idle.Load()
		}
	}
}

// claim removes blocks from the low end of next, which is not empty.
func (c *Client[K, V]) claim(next *state[K, V]) Haul {
	if next.pile == nil {
		i := next.lowest()
		if next.buckets[i].top.total <= c.unit || next.uniform(i, c.order) {
			room := c.unit - c.remove(&next.buckets[i].top, c.unit)
			// Go on to the next buckets for as long as they fit whole.
			for ; i < len(next.buckets) && next.buckets[i].top.count() <= room; i++ {
				room -= c.remove(&next.buckets[i].top, room)
			}
			next.dropEmpty()
			// Only a commit that ends a split may merge. Otherwise two places could
			// undo each other's pivots for ever.
			for len(next.buckets) > c.maxBuckets {
				next.merge(c.order)
			}
			return Least
		}
		c.beginSplit(next)
	}
	c.remove(&next.pile, 2*c.unit)
	return Unsorted
}

// remove claims up to room items from the top of a stack, and returns how many.
func (c *Client[K, V]) remove(stack **block[K, V], room int) int {
	top := *stack
	*stack = top.after(room)
	c.claimed = append(c.claimed, span[K, V]{top, *stack})
	return top.count() - (*stack).count()
}

// unload appends the items that a successful commit removed.
func (c *Client[K, V]) unload(items []seq.Item[K, V], haul Haul) []seq.Item[K, V] {
	for _, s := range c.claimed {
		for b := s.top; b != s.end; b = b.below {
			items = c.pool.unpack(b.chunks, items)
			if haul == Unsorted {
				c.cover(b)
			}
		}
	}
	c.claimed = reset(c.claimed)
	return items
}

// cover widens the range of the haul by a block's.
func (c *Client[K, V]) cover(b *block[K, V]) {
	r := &c.hauled
	if !r.known || c.order.Less(b.low, r.low) {
		r.low = b.low
	}
	if !r.known || c.order.Less(r.high, b.high) {
		r.high = b.high
	}
	r.known = true
}
