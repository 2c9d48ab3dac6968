package seq

import "slices"

// Editor changes private copies of ladders that other goroutines read.
//
// A copy shares its chunks with the original. Adding writes only to the room past
// the items of the original, so only one editor, the owner, may add to a ladder and
// its successors. Only it changes their rungs. Any editor may claim, which takes
// chunks off a copy without touching them. Once the copy has replaced the original,
// and not before, the items claimed are the editor's to unload.
type Editor[K, V any] struct {
	order    Order[K, V]
	unit     int
	maxRungs int
	pool     pool[K, V]
	claimed  []part[K, V]
	spare    Ladder[K, V] // room for the next copy
	// batchRungs are where the batch that the owner has claimed from a pile belongs,
	// and claimedRungs the same for a claim that may yet be undone.
	batchRungs, claimedRungs rungRange
}

// part is the top of a bucket, down to its last keep items.
type part[K, V any] struct {
	top  bucket[K, V]
	keep int
}

// rungRange is count rungs from an index, or all of them if count is 0.
type rungRange struct{ from, count int }

// MakeEditor returns an editor that claims about unit items at a time. Its chunks
// hold at most maxChunk items, which must not be more than unit.
func MakeEditor[K, V any](order Order[K, V], unit, maxChunk, maxRungs int) Editor[K, V] {
	return Editor[K, V]{
		order: order, unit: unit, maxRungs: maxRungs,
		pool: pool[K, V]{order: order, size: max(1, min(chunkSize[K, V](), maxChunk)), shared: true},
	}
}

// Copy returns a copy of l to edit.
func (e *Editor[K, V]) Copy(l *Ladder[K, V]) Ladder[K, V] {
	next := e.spare
	e.spare = Ladder[K, V]{}
	next.rungs, next.size = append(next.rungs, l.rungs...), l.size
	next.copiedSize = l.size
	n := l.buckets()
	if n > cap(next.room) || n < cap(next.room)/8 {
		next.room = make([]bucket[K, V], n, n+n/2)
	}
	next.room = next.room[:n]
	room := next.room
	for i := range next.rungs {
		n = copy(room, next.rungs[i].buckets)
		next.rungs[i].buckets, room = room[:n], room[n:]
	}
	return next
}

// Recycle takes over a ladder that no one will read again.
func (e *Editor[K, V]) Recycle(l Ladder[K, V]) {
	if l.room != nil {
		e.spare = Ladder[K, V]{rungs: reset(l.rungs), room: reset(l.room)}
	}
}

// Least returns the least key of l, if it has one.
func (l *Ladder[K, V]) Least(order Order[K, V]) (key K, exists bool) {
	var s spot
	for b := l.seek(&s); b != nil; b = l.seek(&s) {
		if !exists || order.Less(b.low, key) {
			key, exists = b.low, true
		}
		if l.rungs[s.rung].pileOver == 0 {
			break
		}
		s.bucket++
	}
	return key, exists
}

// Add copies items, which it may reorder, into the owner's ladder. After a claim
// from a pile they must be that batch and nothing else.
func (e *Editor[K, V]) Add(l *Ladder[K, V], items []Item[K, V]) {
	if r := e.batchRungs; r.count > 0 {
		// The pile has lain long enough to leave the cache, so its next batch is fetched meanwhile.
		next := &l.rungs[r.from-1].buckets[0]
		for piece := range slices.Chunk(items, chunkSize[K, V]()) {
			next = next.prefetch()
			e.order.spread(l.rungs[r.from:][:r.count], piece, &e.pool)
		}
	} else {
		e.order.spread(l.rungs, items, &e.pool)
	}
	l.size += len(items)
	e.pool.fit(l.size)
	l.rungs = slices.DeleteFunc(l.rungs, func(r rung[K, V]) bool { return r.pileOver > 0 && r.size() == 0 })
	l.trim()
	l.simplify(e.maxRungs, e.order)
}

// ClaimLeast claims at most a unit of items, such that no smaller key stays. It
// fails if the lowest bucket must be split first. The ladder must hold items.
func (e *Editor[K, V]) ClaimLeast(l *Ladder[K, V]) bool {
	var s spot
	b := l.seek(&s)
	if e.tooLarge(l, s) {
		return false
	}
	room := e.unit - e.claim(l, b, e.unit)
	for b = l.seek(&s); b != nil && b.size() <= room && l.rungs[s.rung].pileOver == 0; b = l.seek(&s) {
		room -= e.claim(l, b, room)
	}
	return true
}

// tooLarge reports whether the items at s cannot be claimed in order as they are.
func (e *Editor[K, V]) tooLarge(l *Ladder[K, V], s spot) bool {
	r, b := &l.rungs[s.rung], l.at(s)
	return r.pileOver > 0 || b.size() > e.unit && !e.order.tied(r, b)
}

// due finds the lowest bucket that must be split before it is claimed, and that has at
// least urgency times as many items as lie below it. A pile counts at its first size,
// so that it is done in time for its own lowest bucket to be split.
func (e *Editor[K, V]) due(l *Ladder[K, V], urgency int) (s spot, found bool) {
	// With many rungs, a small bucket that is split early would soon be merged again,
	// and any pile is due, since its rungs cannot be merged.
	crowded := len(l.rungs) > e.maxRungs/2 || l.buckets() > maxBuckets/2
	below, pastPile, times := int64(0), 0, int64(urgency)
	for i := 0; i < len(l.rungs) && below*times <= int64(l.size); i++ {
		r := &l.rungs[i]
		for j := range r.buckets {
			size := r.buckets[j].size()
			urgent := int64(max(size, r.pileSize)) >= below*times
			if crowded {
				urgent = r.pileOver > 0 || urgent && (size/8 >= e.unit || below <= int64(e.unit))
			}
			if urgent && size > 0 && i >= pastPile && e.tooLarge(l, spot{i, j}) {
				return spot{i, j}, true
			}
			below += int64(size)
		}
		if r.pileOver > 0 {
			pastPile = i + 1 + r.pileOver
		}
	}
	return s, false
}

// Due reports whether ClaimToSplit would succeed.
func (e *Editor[K, V]) Due(l *Ladder[K, V], urgency int) bool {
	_, found := e.due(l, urgency)
	return found
}

// ClaimToSplit claims at most two units, for the owner's next Add, from a bucket that has
// at least urgency times as many items as lie below it. It fails if there is none.
func (e *Editor[K, V]) ClaimToSplit(l *Ladder[K, V], urgency int) bool {
	s, found := e.due(l, urgency)
	if !found {
		return false
	}
	at := s.rung
	if l.rungs[at].pileOver == 0 {
		at = l.split(s, e.unit, e.order, &e.pool)
	}
	e.claim(l, &l.rungs[at].buckets[0], 2*e.unit)
	e.claimedRungs = rungRange{at + 1, l.rungs[at].pileOver}
	return true
}

// ClaimLow returns a copy of l from whose low end it has claimed up to a unit of
// items, and at least one if there is any. It reads little of l, whose memory
// is in another's cache: the copy shares the rest, and inherits the right to recycle it.
func (e *Editor[K, V]) ClaimLow(l *Ladder[K, V]) Ladder[K, V] {
	next := *l
	if l.size-e.unit <= l.copiedSize/2 {
		next = e.Copy(l) // or what is shared would keep too many spent chunks reachable
	} else {
		next.rungs = slices.Clone(l.rungs)
	}
	room := e.unit
	var s spot
	for b := next.seek(&s); b != nil && len(b.items) <= room; b = next.seek(&s) {
		if r := &next.rungs[s.rung]; &r.buckets[0] == &l.rungs[s.rung].buckets[0] {
			r.buckets = slices.Clone(r.buckets)
		}
		room -= e.claim(&next, next.at(s), room)
	}
	return next
}

// ClaimShare returns a copy of original from which it has claimed about one in
// 2^shift of the items of every bucket, and at least one item if there is any.
func (e *Editor[K, V]) ClaimShare(original *Ladder[K, V], shift int) Ladder[K, V] {
	next := e.Copy(original)
	l := &next
	owed := 0 // rounding to chunks carries over, and starts in the editor's favour
	for s := (spot{}); l.seek(&s) != nil; s.bucket++ {
		b := l.at(s)
		if owed += (b.size()-1)>>shift + 1; owed > 0 {
			owed -= e.claim(l, b, owed+e.pool.size-1)
		}
	}
	return next
}

// claim takes as many chunks off b as hold at most room items, and returns how many items that is.
func (e *Editor[K, V]) claim(l *Ladder[K, V], b *bucket[K, V], room int) int {
	top := *b
	if b.size() <= room {
		*b = bucket[K, V]{}
	}
	for len(b.items) > 0 && top.size()-b.under <= room {
		b.dropChunk()
	}
	e.claimed = append(e.claimed, part[K, V]{top, b.size()})
	l.size -= top.size() - b.size()
	return top.size() - b.size()
}

// Unload ends an edit whose copy has replaced the original, and appends the items claimed.
func (e *Editor[K, V]) Unload(access Access, items []Item[K, V]) []Item[K, V] {
	for i := range e.claimed {
		items = e.pool.unload(&e.claimed[i].top, e.claimed[i].keep, access, items)
	}
	e.claimed, e.pool.issued = reset(e.claimed), reset(e.pool.issued)
	e.batchRungs, e.claimedRungs = e.claimedRungs, rungRange{}
	return items
}

// Undo ends an edit whose copy came too late to replace original, and clears
// the room that up to added items have taken there.
func (e *Editor[K, V]) Undo(original *Ladder[K, V], added int) {
	for s := (spot{}); added > 0 && original.seek(&s) != nil; s.bucket++ {
		items := original.at(s).items
		e.order.Reset(items[len(items):min(cap(items), len(items)+added)])
	}
	for _, chunk := range e.pool.issued {
		e.pool.chunks = append(e.pool.chunks, e.order.Reset(chunk[:min(cap(chunk), added)]))
	}
	e.claimed, e.claimedRungs, e.pool.issued = reset(e.claimed), rungRange{}, reset(e.pool.issued)
}
