package buckets

// StealHalf moves about half of every bucket of victim, in whole blocks, to the
// client's own store. That must be empty and have no other client. It reports
// whether the victim had anything.
func (c *Client[K, V]) StealHalf(victim *Store[K, V]) bool {
	// Finding the middle of a stack takes time. Each lost race halves the share,
	// so that a busy victim does not starve the thief.
	for shift := 1; ; shift++ {
		old := victim.load()
		if old.pile == nil && old.lowest() < 0 {
			return false
		}
		left := old.clone()
		owed := 0 // rounding to blocks carries over, and starts in the thief's favour
		rob := func(stack **block[K, V]) {
			for owed += ((*stack).count()-1)>>shift + 1; owed > 0 && *stack != nil; *stack = (*stack).below {
				owed -= len((*stack).items)
			}
		}
		rob(&left.pile)
		for i := range left.buckets {
			rob(&left.buckets[i].top)
		}
		if victim.commit(old, left) {
			c.adopt(old, left)
			return true
		}
	}
}

// adopt fills the client's store with the blocks that old has and left has not.
func (c *Client[K, V]) adopt(old, left *state[K, V]) {
	loot := old.clone()
	loot.pile = restack(old.pile, left.pile, nil, c.order)
	for i := range loot.buckets {
		loot.buckets[i].top = restack(old.buckets[i].top, left.buckets[i].top, nil, c.order)
	}
	c.store.root.Store(loot) // no thief commits to an empty store
	c.setFloor(loot)
}
