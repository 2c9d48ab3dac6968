package buckets

import (
	"slices"

	"github.com/kprio/kprio/internal/seq"
)

// sampleSize is how many blocks vote on a pivot.
const sampleSize = 9

// beginSplit turns the lowest bucket into the pile and gives its range a
// new pivot. Each side of the pivot holds a key of the bucket, or else the
// lower side holds a single key, so splitting comes to an end.
func (s *state[K, V]) beginSplit(order seq.Order[K, V]) {
	s.dropEmpty()
	i := s.lowest()
	s.pile, s.buckets[i].top = s.buckets[i].top, nil
	pivot := medianSample(s.pile, order)
	if order.Less(s.pile.least, pivot) {
		s.buckets = slices.Insert(s.buckets, i, bucket[K, V]{pivot: pivot})
	} else {
		// The ties get a bucket that no other key can enter. It is the lowest, so
		// the empty buckets before it can go.
		s.buckets = slices.Replace(s.buckets, 0, i, bucket[K, V]{pivot: pivot}, bucket[K, V]{pivot: pivot, inclusive: true})
		i = 1
	}
	for len(s.buckets) > maxBuckets {
		s.merge(i, order)
	}
}

// medianSample returns the median of keys sampled evenly through a stack.
func medianSample[K, V any](top *block[K, V], order seq.Order[K, V]) K {
	var samples [sampleSize]K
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
	return samples[sampleSize/2]
}

// merge joins two neighbouring buckets, but not those at and around the split at i.
func (s *state[K, V]) merge(i int, order seq.Order[K, V]) {
	above := s.buckets[i:]
	at := i + seq.CheapestMerge(len(above), func(j int) int {
		if j == 0 {
			return s.pile.count()
		}
		return above[j].top.count()
	})
	small, large := s.buckets[at].top, s.buckets[at+1].top
	if small.count() > large.count() {
		small, large = large, small
	}
	s.buckets[at+1].top = restack(small, nil, large, order)
	s.buckets = slices.Delete(s.buckets, at, at+1)
}
