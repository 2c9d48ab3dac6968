package seq

import "slices"

const (
	// MaxRungs is the number of rungs beyond which a ladder merges some.
	MaxRungs   = 40
	maxBuckets = 640
)

// rung is a run of buckets that holds the keys from its own bound up to the next
// rung's. Numbers have buckets of one width, of which the last is open-ended.
// Compared keys have one bucket a rung.
type rung[K, V any] struct {
	buckets []bucket[K, V]

	start uint64 // for numbers, the bound as an ordinal
	shift uint8  // and the logarithm of a bucket's width

	// For compared keys, an open rung admits a key if pivot is less than it, and any other rung
	// unless the key is less than pivot. The two tests differ only on keys that equal pivot.
	open  bool
	ties  bool // whether the next rung has an equal pivot, so that this one holds a single key
	pivot K

	// A pile is a bucket that is being split, a few chunks at a time, over the
	// next pileOver rungs. It has the bound of the first, so nothing is added to it.
	pileOver int
	pileSize int // the items that it began with
}

func (r *rung[K, V]) size() (n int) {
	for i := range r.buckets {
		n += r.buckets[i].size()
	}
	return n
}

// Ladder holds items in unsorted buckets, which are in order. It sorts no more
// than it must: a bucket is split when it nears the low end.
type Ladder[K, V any] struct {
	// rungs run from the least keys up. The first has one bucket and no bound.
	rungs []rung[K, V]
	// A ladder that an Editor has copied knows its size, now and at the last full copy,
	// and the array that was made for its buckets then.
	size, copiedSize int
	room             []bucket[K, V]
}

// MakeLadder returns an empty ladder.
func MakeLadder[K, V any]() Ladder[K, V] {
	return Ladder[K, V]{rungs: []rung[K, V]{{buckets: make([]bucket[K, V], 1)}}}
}

func (l *Ladder[K, V]) buckets() (n int) {
	for i := range l.rungs {
		n += len(l.rungs[i].buckets)
	}
	return n
}

// spot names a bucket.
type spot struct{ rung, bucket int }

func (l *Ladder[K, V]) at(s spot) *bucket[K, V] { return &l.rungs[s.rung].buckets[s.bucket] }

// seek moves s to the first bucket from there on that holds items, and returns it or nil.
func (l *Ladder[K, V]) seek(s *spot) *bucket[K, V] {
	for ; s.rung < len(l.rungs); *s = (spot{s.rung + 1, 0}) {
		for buckets := l.rungs[s.rung].buckets; s.bucket < len(buckets); s.bucket++ {
			if b := &buckets[s.bucket]; len(b.items) > 0 {
				return b
			}
		}
	}
	return nil
}

// trim forgets the empty buckets at the low end. Their keys go to the first rung.
func (l *Ladder[K, V]) trim() {
	s := spot{rung: 1}
	if l.seek(&s) != nil && s.bucket > 0 {
		r := &l.rungs[s.rung]
		r.buckets, r.start = r.buckets[s.bucket:], r.start+uint64(s.bucket)<<r.shift
	}
	if s.rung > 1 {
		l.rungs = slices.Delete(l.rungs, 1, s.rung)
	}
}

// split makes a pile of the bucket at s, which holds more than one key, gives its
// range new buckets for about leaf items each, and returns the pile's rung. The
// largest new bucket that is not all ties will be smaller, so splitting ends.
func (l *Ladder[K, V]) split(s spot, leaf int, order Order[K, V], chunks *pool[K, V]) int {
	r, at := l.rungs[s.rung], s.rung+1
	if rest := s.bucket + 1; rest < len(r.buckets) {
		l.rungs[s.rung].buckets = r.buckets[:rest]
		r.buckets, r.start = r.buckets[rest:], r.start+uint64(rest)<<r.shift
		l.rungs = slices.Insert(l.rungs, at, r)
	}
	full, before := *l.at(s), len(l.rungs)
	*l.at(s) = bucket[K, V]{}
	l.rungs = order.divide(l.rungs, at, &full, leaf, chunks)
	pile := rung[K, V]{
		buckets: []bucket[K, V]{full}, pileOver: len(l.rungs) - before, pileSize: full.size(),
		start: l.rungs[at].start, pivot: l.rungs[at].pivot,
	}
	if s.bucket == 0 && s.rung > 0 && !l.rungs[s.rung-1].ties {
		// The rung before can take the keys that the emptied bucket would.
		l.rungs[s.rung] = pile
		return s.rung
	}
	l.rungs = slices.Insert(l.rungs, at, pile)
	return at
}

// simplify merges rungs, which falling keys would otherwise add without end.
func (l *Ladder[K, V]) simplify(maxRungs int, order Order[K, V]) {
	for len(l.rungs) > maxRungs || l.buckets() > maxBuckets {
		i := l.cheapestMerge()
		if i < 0 {
			return
		}
		l.merge(i, order)
	}
}

// cheapestMerge returns the i for which rungs i and i+1 are smallest against all
// that lies below them, or -1. That keeps the sizes near a geometric series. It
// spares the lowest rungs, which are the latest split, and those of piles.
func (l *Ladder[K, V]) cheapestMerge() int {
	best, bestCost := -1, 0.0
	below, previous, spared := 0, 0, 3
	for i := range l.rungs {
		r := &l.rungs[i]
		if r.pileOver > 0 {
			spared = max(spared, i+r.pileOver+1)
		}
		size := r.size()
		if cost := float64(previous+size) / float64(below+1); i > spared && (best < 0 || cost < bestCost) {
			best, bestCost = i-1, cost
		}
		below, previous = below+previous, size
	}
	return best
}

// merge makes one bucket of rungs i and i+1.
func (l *Ladder[K, V]) merge(i int, order Order[K, V]) {
	var all bucket[K, V]
	for _, b := range slices.Concat(l.rungs[i].buckets, l.rungs[i+1].buckets) {
		if b.size() > all.size() {
			all, b = b, all
		}
		all.stackOn(b, order)
	}
	clear(l.rungs[i].buckets) // other rungs may keep their arrays reachable
	clear(l.rungs[i+1].buckets)
	l.rungs[i].buckets, l.rungs[i].ties = []bucket[K, V]{all}, false
	l.rungs = slices.Delete(l.rungs, i+1, i+2)
}
