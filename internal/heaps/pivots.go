package heaps

import (
	"math/bits"
	"slices"

	"github.com/kprio/kprio/internal/seq"
)

// pivots holds compared keys as a quicksort that has stopped halfway: unsorted buckets, with a
// pivot between each and the next. Only the lowest bucket is ever split further.
//
// A pivot is an item, and not a copy of a key. It leaves the pivots on its way to the front, so
// no key is compared after its pop. And each split takes one item out of a bucket, so splitting ends.
type pivots[K, V any] struct {
	Order[K]
	// levels run from the greatest keys down. The last has only a bucket, and no pivot.
	// Those past the length are empty, and lend their arrays to later splits.
	levels []level[K, V]
	random uint64

	size, peak int // now, and at most since the spare arrays were last given back
	keeps      bool
}

// level is a pivot and the keys from there up to the pivot of the level before.
type level[K, V any] struct {
	bucket []seq.Item[K, V]
	ties   []seq.Item[K, V] // the pivot, and perhaps items that are known to equal it
}

const (
	// shortRun is the size of a bucket that is sorted by insertion.
	shortRun = 12
	// takeAtLeast is how many items are worth a refill of the front.
	takeAtLeast = 24
	// A bucket of manyItems is split so many ways at once, with samplesPerWay keys to choose each pivot.
	manyItems, ways, samplesPerWay = 512, 8, 4
)

func makePivots[K, V any](order Order[K]) pivots[K, V] {
	return pivots[K, V]{Order: order, levels: make([]level[K, V], 1, 2*ways)}
}

// add adds items, which it reorders.
func (p *pivots[K, V]) add(items []seq.Item[K, V]) {
	p.size += len(items)
	p.peak = max(p.peak, p.size)
	p.spread(p.levels, items)
}

// spread adds items to the levels in which they belong.
func (p *pivots[K, V]) spread(levels []level[K, V], items []seq.Item[K, V]) {
	for len(levels) > 1 && len(items) > 0 {
		middle := len(levels) / 2
		upper := p.partition(items, levels[middle-1].ties[0].Key)
		p.spread(levels[:middle], items[:upper])
		levels, items = levels[middle:], items[upper:]
	}
	levels[0].bucket = appendAll(levels[0].bucket, items)
}

// appendAll is append, but doubles a full array at any size.
func appendAll[T any](to, from []T) []T {
	if len(to)+len(from) > cap(to) {
		to = slices.Grow(to, max(len(to), len(from)))
	}
	return append(to, from...)
}

// partition moves the items that are less than pivot to the end, and returns how many are not.
func (p *pivots[K, V]) partition(items []seq.Item[K, V], pivot K) (kept int) {
	if p.isText() {
		for i := range items {
			stays := bit(!p.lessText(&items[i].Key, &pivot))
			items[i], items[kept] = items[kept], items[i]
			kept += stays
		}
		return kept
	}
	compare := p.compare
	for i, item := range items {
		items[i] = items[kept]
		items[kept] = item
		kept += bit(compare(item.Key, pivot) >= 0)
	}
	return kept
}

// takeLeast appends some of the least items to front, in order.
func (p *pivots[K, V]) takeLeast(front []seq.Item[K, V]) []seq.Item[K, V] {
	from := len(front)
	for len(front)-from < min(takeAtLeast, p.size) {
		last := len(p.levels) - 1
		lowest := &p.levels[last]
		if len(lowest.bucket) > shortRun {
			if len(lowest.bucket) < manyItems || !p.splitManyWays() {
				p.split()
			}
			continue
		}
		front = append(front, lowest.bucket...)
		p.insertionSort(front[len(front)-len(lowest.bucket):])
		if lowest.bucket = emptied(lowest.bucket); last == 0 {
			break
		}
		next := &p.levels[last-1]
		stay := max(0, len(next.ties)-maxLeaf/4)
		front = append(front, next.ties[stay:]...)
		clear(next.ties[stay:])
		if next.ties = next.ties[:stay]; stay == 0 {
			p.levels = p.levels[:last]
		}
	}
	if p.size -= len(front) - from; p.size < p.peak/4 && p.peak > 4*maxFront && !p.keeps {
		p.shrink()
	}
	return front
}

// splitManyWays splits the lowest bucket a batch at a time, so a key that lies behind a pointer is fetched
// once for several comparisons. It fails if two of the pivots that it chooses are equal.
func (p *pivots[K, V]) splitManyWays() bool {
	at := len(p.levels) - 1
	all := p.levels[at].bucket
	samples := all[:ways*samplesPerWay-1]
	for i := range samples {
		chosen := i + p.choose(all[i:], 0)
		all[i], all[chosen] = all[chosen], all[i]
	}
	p.insertionSort(samples)
	for i := 2*samplesPerWay - 1; i < len(samples); i += samplesPerWay {
		if lower, upper := samples[i-samplesPerWay].Key, samples[i].Key; p.compare(lower, upper) >= 0 || p.compare(upper, lower) < 0 {
			return false
		}
	}
	p.levels = slices.Grow(p.levels, ways-1)[:at+ways]
	levels, rest := p.levels[at:], all
	for i := range ways - 1 {
		pivot, last := &samples[len(samples)-(i+1)*samplesPerWay], len(rest)-1
		levels[i].ties = append(levels[i].ties, *pivot)
		*pivot, rest = rest[last], rest[:last]
	}
	// The highest level keeps the array. It fills no faster than the batches leave it.
	levels[0].bucket = all[:0]
	for items := range slices.Chunk(rest, batch) {
		p.spread(levels, items)
	}
	clear(all[len(levels[0].bucket):])
	return true
}

// split gives the lowest level a pivot, and moves the keys below that to a new level.
func (p *pivots[K, V]) split() {
	p.levels = slices.Grow(p.levels, 1)[:len(p.levels)+1]
	upper, lower := &p.levels[len(p.levels)-2], &p.levels[len(p.levels)-1]
	all := upper.bucket
	chosen, last := p.choose(all, min(2, bits.Len(uint(len(all)))/4)), len(all)-1
	pivot := all[chosen]
	all[chosen] = all[last]
	high := p.partition(all[:last], pivot.Key)
	low := high // all[:high] stays, all[high:low] equals the pivot, and all[low:last] goes below it

	// A lopsided split suggests many ties. They are all on its long side, where they give the same
	// answer to the reverse question as they did to the first. No other key does.
	if last > 4*shortRun {
		if last-high < last/8 {
			high = p.partitionAbove(all[:high], pivot.Key)
		} else if high < last/8 {
			low += p.partitionAbove(all[high:last], pivot.Key)
		}
	}
	upper.ties = append(append(upper.ties, pivot), all[high:low]...)
	lower.bucket = append(lower.bucket, all[low:last]...)
	clear(all[high:])
	upper.bucket = all[:high]
}

// partitionAbove moves the items than which pivot is less to the start, and returns how many they are.
func (p *pivots[K, V]) partitionAbove(items []seq.Item[K, V], pivot K) (above int) {
	for i := range items {
		if p.compare(pivot, items[i].Key) < 0 {
			items[i], items[above] = items[above], items[i]
			above++
		}
	}
	return above
}

// choose returns the index of a random item or, for a positive depth, of the median of three from the depth below.
func (p *pivots[K, V]) choose(items []seq.Item[K, V], depth int) int {
	if depth == 0 {
		p.random = p.random*6364136223846793005 + 1442695040888963407
		at, _ := bits.Mul64(p.random, uint64(len(items)))
		return int(at)
	}
	a, b, c := p.choose(items, depth-1), p.choose(items, depth-1), p.choose(items, depth-1)
	if p.compare(items[b].Key, items[a].Key) < 0 {
		a, b = b, a
	}
	if p.compare(items[c].Key, items[b].Key) >= 0 {
		return b
	}
	if p.compare(items[c].Key, items[a].Key) < 0 {
		return a
	}
	return c
}

func (p *pivots[K, V]) insertionSort(items []seq.Item[K, V]) {
	for i := 1; i < len(items); i++ {
		item, at := items[i], i
		for ; at > 0 && p.compare(item.Key, items[at-1].Key) < 0; at-- {
			items[at] = items[at-1]
		}
		items[at] = item
	}
}

// shrink gives back the room that the items do not use.
func (p *pivots[K, V]) shrink() {
	fitted := make([]level[K, V], len(p.levels))
	for i, l := range p.levels {
		fitted[i] = level[K, V]{slices.Clone(l.bucket), slices.Clone(l.ties)}
	}
	p.levels, p.peak = fitted, p.size
}

func (p *pivots[K, V]) all(yield func(K, V) bool) bool {
	for _, l := range p.levels {
		if !yieldEach(l.bucket, yield) || !yieldEach(l.ties, yield) {
			return false
		}
	}
	return true
}

// reset removes every item, and keeps all arrays from then on.
func (p *pivots[K, V]) reset() {
	for i, l := range p.levels {
		p.levels[i] = level[K, V]{emptied(l.bucket), emptied(l.ties)}
	}
	p.levels, p.size, p.keeps = p.levels[:1], 0, true
}
