package seq

import "slices"

// refill fills the empty front from the lowest buckets.
func (q *Queue[K, V]) refill(sift Sift[K, V]) bool {
	for len(q.front) == 0 {
		if q.size == 0 {
			return false
		}
		q.adapt()
		q.sortLeast(sift)
	}
	return true
}

// sortLeast moves about a leaf of the least items through sift to the empty front.
func (q *Queue[K, V]) sortLeast(sift Sift[K, V]) {
	items := q.unloadLeast(q.scratch)
	if sift != nil {
		q.size -= len(items)
		items = sift.Apply(items)
		q.size += len(items)
	}
	q.front = resized(q.front, len(items))
	q.order.sort(q.front, items, &q.counts)
	q.scratch = q.order.Reset(items)
}

func (q *Queue[K, V]) screen(sift Sift[K, V]) bool {
	for q.Ready(nil) {
		q.unscreened = max(0, len(q.front)-LeafSize)
		next := q.front[q.unscreened:]
		kept := sift(next)
		q.order.Reset(next[kept:])
		q.front, q.size = q.front[:q.unscreened+kept], q.size-len(next)+kept
		if kept > 0 {
			return true
		}
	}
	return false
}

// adapt lengthens the next front if inserts into the last were cheap.
func (q *Queue[K, V]) adapt() {
	if q.moved < movesToGrow*q.leaf {
		q.leaf = min(2*q.leaf, maxLeaf)
	}
	q.moved = 0
}

// unloadLeast moves about a leaf of the least items from the back, which has some, to items.
func (q *Queue[K, V]) unloadLeast(items []Item[K, V]) []Item[K, V] {
	var s spot
	b, most := q.back.seek(&s), max(q.leaf, minSplit)
	for b.size() > most && !q.order.tied(&q.back.rungs[s.rung], b) {
		q.split(s)
		q.back.trim()
		q.back.simplify(MaxRungs, q.order)
		s = spot{}
		b = q.back.seek(&s)
	}
	// A bucket that is larger still is all ties, so any of its items will do.
	items = q.pool.unload(b, max(0, b.size()-most), Alone, items)
	for b = q.back.seek(&s); b != nil && len(items)+b.size() <= q.leaf; b = q.back.seek(&s) {
		items = q.pool.unload(b, 0, Alone, items)
	}
	q.back.trim()
	q.pool.fit(q.size)
	return items
}

// split spreads the bucket at s over new ones.
func (q *Queue[K, V]) split(s spot) {
	at := q.back.split(s, q.leaf, q.order, &q.pool)
	pile := &q.back.rungs[at]
	over := q.back.rungs[at+1:][:pile.pileOver]
	for b := &pile.buckets[0]; len(b.items) > 0; q.pool.release(b, Alone) {
		b.below.prefetch()
		q.order.spread(over, b.items, &q.pool)
	}
	q.back.rungs = slices.Delete(q.back.rungs, at, at+1)
}

// frontTakesMore reports whether a key under every rung's bound may join the
// front, even as its greatest. So a queue of a few items is just a sorted slice.
func (q *Queue[K, V]) frontTakesMore() bool {
	return len(q.front) < shortRun && len(q.back.rungs[0].buckets[0].items) == 0
}

// demote moves all but the least items of a front that costs too much to the back.
func (q *Queue[K, V]) demote() {
	if q.moved > movesToShrink*q.leaf {
		q.leaf, q.moved = max(q.leaf/2, minLeaf), 0
	}
	if extra := len(q.front) - q.leaf; extra > 0 {
		q.order.spread(q.back.rungs, q.front[:extra], &q.pool)
		q.front = slices.Delete(q.front, 0, extra)
	}
}
