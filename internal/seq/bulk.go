package seq

import "slices"

// PushAll adds a copy of each item.
func (q *Queue[K, V]) PushAll(items []Item[K, V]) {
	if len(items) > LeafSize && len(q.front) == 0 && len(q.levels) == 0 {
		low, _ := q.order.Range(items)
		q.addLevel(low, append(q.spare.get(len(items)), items...))
		q.size = len(items)
		return
	}
	for _, item := range items {
		q.Push(item.Key, item.Value)
	}
}

// Shed removes the greatest items, whole levels at a time, until at most keep
// remain, and appends them to out. If keep > 0, a least item remains.
func (q *Queue[K, V]) Shed(keep int, out []Item[K, V]) []Item[K, V] {
	q.Ready(nil)
	for q.size > keep && len(q.levels) > 0 {
		out = append(out, q.levels[0]...)
		q.size -= len(q.levels[0])
		q.removeLevel(0)
	}
	if extra := q.size - keep; extra > 0 {
		out = append(out, q.front[:extra]...)
		q.front = slices.Delete(q.front, 0, extra)
		q.size = keep
	}
	return out
}

// Deal moves every second item to other, which must hold none, so that both
// have the same spread of keys. q keeps a least item, and the odd one.
func (q *Queue[K, V]) Deal(other *Queue[K, V]) {
	for len(other.levels) > 0 {
		other.removeLevel(len(other.levels) - 1)
	}
	q.Ready(nil)
	give := len(q.front)%2 == 0
	deal := func(from, to []Item[K, V]) (kept, given []Item[K, V]) {
		kept = from[:0]
		for _, item := range from {
			if give {
				to = append(to, item)
			} else {
				kept = append(kept, item)
			}
			give = !give
		}
		clear(from[len(kept):])
		q.size -= len(to)
		other.size += len(to)
		return kept, to
	}
	q.front, other.front = deal(q.front, other.front)
	give = len(other.front) < len(q.front)
	for i, level := range q.levels {
		var given []Item[K, V]
		q.levels[i], given = deal(level, other.spare.get(len(level)/2+1))
		other.addLevel(q.lows[i], given)
	}
}

// Filter passes every item through sift, which must keep their order.
func (q *Queue[K, V]) Filter(sift Sift[K, V]) {
	q.front = q.sifted(q.front, sift)
	for i, level := range q.levels {
		q.levels[i] = q.sifted(level, sift)
		q.truncate(i, len(q.levels[i]))
	}
}
