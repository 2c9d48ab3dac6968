package buckets

import (
	"slices"

	"github.com/kprio/kprio/internal/seq"
)

const (
	sampleSize = 15
	// A bucket of more than this many units is split in four, since a second
	// pass over a batch in the cache costs less than a second trip to the store.
	fourWayUnits = 3
)

// beginSplit turns the lowest bucket into the pile and gives its range new
// pivots. Each side of a pivot holds a key of the bucket, or else the lower side
// holds a single key, so splitting comes to an end.
func (c *Client[K, V]) beginSplit(s *state[K, V]) {
	s.dropEmpty()
	i := s.lowest()
	s.pile, s.buckets[i].top = s.buckets[i].top, nil
	samples := sample(s.pile, c.order)
	if median := samples[sampleSize/2]; c.order.Less(s.pile.least, median) {
		step := sampleSize/2 + 1
		if s.pile.total > fourWayUnits*c.unit {
			step /= 2
		}
		at, previous := i, s.pile.least
		for j := step - 1; j < sampleSize; j += step {
			if c.order.Less(previous, samples[j]) {
				s.buckets = slices.Insert(s.buckets, at, bucket[K, V]{pivot: samples[j]})
				at, previous = at+1, samples[j]
			}
		}
	} else {
		// The ties get a bucket that no other key can enter. It is the lowest, so
		// the empty bucket before it can go.
		s.buckets = slices.Replace(s.buckets, 0, i, bucket[K, V]{pivot: median}, bucket[K, V]{pivot: median, inclusive: true})
	}
}

// sample returns keys from evenly through a stack, in order.
func sample[K, V any](top *block[K, V], order seq.Order[K, V]) (samples [sampleSize]K) {
	b := top
	for i := range samples {
		depth := int(int64(top.total) * int64(2*i+1) / (2 * sampleSize))
		for b.below.count() >= top.total-depth {
			b = b.below
		}
		at := i
		for ; at > 0 && order.Less(b.sample, samples[at-1]); at-- {
			samples[at] = samples[at-1]
		}
		samples[at] = b.sample
	}
	return samples
}

// merge joins two neighbouring buckets.
func (s *state[K, V]) merge(order seq.Order[K, V]) {
	at := seq.CheapestMerge(len(s.buckets), func(i int) int { return s.buckets[i].top.count() })
	small, large := s.buckets[at].top, s.buckets[at+1].top
	if small.count() > large.count() {
		small, large = large, small
	}
	s.buckets[at+1].top = restack(small, nil, large, order)
	s.buckets = slices.Delete(s.buckets, at, at+1)
}
