package seq

import (
	"math/bits"
	"slices"
)

// sampler chooses where to sample for pivots. Its choices change only the speed
// and the order of ties, so a fixed sequence serves. The zero value is ready.
type sampler struct{ state uint64 }

// below returns a number in [0, n).
func (s *sampler) below(n int) int {
	s.state = s.state*6364136223846793005 + 1442695040888963407
	scaled, _ := bits.Mul64(s.state, uint64(n))
	return int(scaled)
}

const (
	maxWays         = 8 // the most ranges into which pivots divide a bucket
	samplesPerPivot = 3
)

// divideByPivots is divide for keys that are compared.
func divideByPivots[K, V any](order Order[K, V], rungs []rung[K, V], at int, b *bucket[K, V], leaf int, chunks *pool[K, V]) []rung[K, V] {
	var space [maxWays*samplesPerPivot - 1]K
	ways := min(maxWays, 2+b.size()/(2*leaf))
	samples := space[:ways*samplesPerPivot-1]
	sample(order, b, samples, chunks)

	buckets := make([]bucket[K, V], 0, 2*ways)
	add := func(pivot K, open bool) {
		buckets = append(buckets, bucket[K, V]{})
		rungs = slices.Insert(rungs, at, rung[K, V]{buckets: buckets[len(buckets)-1:], pivot: pivot, open: open})
		at++
	}
	add(b.low, false)
	pastTies := false // whether the last rung starts just above its pivot
	for i := samplesPerPivot - 1; i < len(samples); i += samplesPerPivot {
		// Where the comparison calls equal keys less, the two tests of a rung swap their meanings.
		swapped := slices.ContainsFunc(samples[i-1:i+2], func(near K) bool { return order.eachIsLess(samples[i], near) })
		switch last := &rungs[at-1]; {
		case order.Less(last.pivot, samples[i]):
			add(samples[i], swapped)
			pastTies = false
		case !pastTies: // a key that is common gets a rung to itself
			last.ties, pastTies = true, true
			add(last.pivot, !swapped)
		}
	}
	return rungs
}

// sample fills samples with keys from evenly through b, in order.
func sample[K, V any](order Order[K, V], b *bucket[K, V], samples []K, chunks *pool[K, V]) {
	total := b.size()
	for i := range samples {
		height := int(int64(total) * int64(2*(len(samples)-i)-1) / int64(2*len(samples)))
		for b.under > height {
			b = b.below
		}
		key := b.high
		if !chunks.shared {
			key = b.items[chunks.random.below(len(b.items))].Key
		}
		at := i
		for ; at > 0 && order.Less(key, samples[at-1]); at-- {
			samples[at] = samples[at-1]
		}
		samples[at] = key
	}
}
