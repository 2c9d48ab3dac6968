package seq

import "slices"

// refill fills the empty front from the lowest levels.
func (q *Queue[K, V]) refill(sift Sift[K, V]) bool {
	for len(q.front) == 0 {
		last := len(q.levels) - 1
		if last < 0 {
			return false
		}
		level := q.levels[last]
		switch {
		case len(level) <= LeafSize:
			q.front = append(q.front, level...)
			q.removeLevel(last)
		case last > 0 && !q.order.Less(q.lows[last], q.lows[last-1]):
			rest := len(level) - LeafSize // all keys are equal: any will do
			q.front = append(q.front, level[rest:]...)
			q.truncate(last, rest)
		default:
			q.split()
			continue
		}
		if sift != nil {
			q.front = q.sifted(q.front, sift)
		}
		q.order.sortDescending(q.front)
	}
	return true
}

// split moves the lower part of the lowest level to a new level.
func (q *Queue[K, V]) split() {
	last := len(q.levels) - 1
	level, low := q.levels[last], q.lows[last]
	pivot := q.pivot(level)
	kept := q.order.Partition(level, pivot, false)
	if kept == len(level) {
		// The pivot is the least key. Its ties get a level of their own, which
		// is never split again.
		kept, low = q.order.Partition(level, pivot, true), pivot
	}
	lower := append(q.spare.get(len(level)-kept), level[kept:]...)
	q.lows[last] = pivot
	q.truncate(last, kept)
	q.addLevel(low, lower)
}

// pivot returns the median of a sample that grows with the level.
func (q *Queue[K, V]) pivot(level []Item[K, V]) K {
	pick := func() K {
		n := len(level)
		return Median(q.order, level[q.random.Below(n)].Key, level[q.random.Below(n)].Key, level[q.random.Below(n)].Key)
	}
	if len(level) < 256 {
		return pick()
	}
	return Median(q.order, pick(), pick(), pick())
}

// demote makes a level of the upper half of a full front.
func (q *Queue[K, V]) demote() {
	const half = frontSize / 2
	q.addLevel(q.front[half-1].Key, append(q.spare.get(frontSize), q.front[:half]...))
	q.front = slices.Delete(q.front, 0, half)
}

func (q *Queue[K, V]) addLevel(low K, items []Item[K, V]) {
	q.lows = append(q.lows, low)
	q.levels = append(q.levels, items)
	if len(q.levels) > maxLevels {
		q.mergeLevels()
	}
}

// mergeLevels joins two neighbours. Falling keys would otherwise add pivots without end.
func (q *Queue[K, V]) mergeLevels() {
	last := len(q.levels) - 1
	lower := last - CheapestMerge(len(q.levels), func(i int) int { return len(q.levels[last-i]) })
	large, small := q.levels[lower-1], q.levels[lower]
	if len(large) < len(small) {
		large, small = small, large
	}
	if cap(large)-len(large) < len(small) {
		large = q.spare.grow(large, len(small))
	}
	q.levels[lower], q.levels[lower-1] = append(large, small...), small
	q.removeLevel(lower - 1)
}

func (q *Queue[K, V]) removeLevel(i int) {
	q.spare.put(q.levels[i])
	q.levels = slices.Delete(q.levels, i, i+1)
	q.lows = slices.Delete(q.lows, i, i+1)
}

// truncate cuts level i to n items, and gives back room that is far too large.
func (q *Queue[K, V]) truncate(i, n int) {
	clear(q.levels[i][n:])
	q.levels[i] = q.levels[i][:n]
	if room := cap(q.levels[i]); room > smallSize && room/8 > n {
		q.levels[i] = q.spare.grow(q.levels[i], 1)
		q.spare.trim(max(q.size, smallSize))
	}
}

func (q *Queue[K, V]) sifted(items []Item[K, V], sift Sift[K, V]) []Item[K, V] {
	kept := sift(items)
	q.size -= len(items) - kept
	clear(items[kept:])
	return items[:kept]
}
