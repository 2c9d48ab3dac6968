package buckets

import "github.com/kprio/kprio/internal/seq"

// StealHalf moves about half of every bucket of victim, in whole blocks, to the
// client's own store. That must be empty and have no other client. It returns
// the first haul from them as Exchange does, in items, which must be empty. The
// haul is Nothing only if the victim had nothing.
func (c *Client[K, V]) StealHalf(victim *Store[K, V], items []seq.Item[K, V]) ([]seq.Item[K, V], Haul) {
	// Finding the middle of a stack takes time. Each lost race halves the share,
	// so that a busy victim does not starve the thief.
	for shift := 1; ; shift++ {
		old := victim.load()
		if old.pile == nil && old.lowest() < 0 {
			return items, Nothing
		}
		left := old.clone()
		owed := 0 // rounding to blocks carries over, and starts in the thief's favour
		rob := func(stack **block[K, V]) {
			for owed += ((*stack).count()-1)>>shift + 1; owed > 0 && *stack != nil; *stack = (*stack).below {
				owed -= (*stack).size
			}
		}
		rob(&left.pile)
		for i := range left.buckets {
			rob(&left.buckets[i].top)
		}
		if victim.commit(old, left) {
			return c.adopt(old, left, items)
		}
	}
}

// adopt fills the client's store with the blocks that old has and left has not.
// It claims before it publishes. Otherwise two thieves could pass the last item
// between their stores for ever.
func (c *Client[K, V]) adopt(old, left *state[K, V], items []seq.Item[K, V]) ([]seq.Item[K, V], Haul) {
	loot := old.clone()
	loot.pile = restack(old.pile, left.pile, nil, c.order)
	for i := range loot.buckets {
		loot.buckets[i].top = restack(old.buckets[i].top, left.buckets[i].top, nil, c.order)
	}
	haul := c.claim(loot)
	c.store.root.Store(loot) // no thief commits to an empty store
	c.setFloor(loot)
	return c.unload(items, haul), haul
}
