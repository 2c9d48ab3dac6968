package linearize

import (
	"cmp"
	"math/bits"
	"slices"
)

// The checks share no data structure with the queues that they judge.

// keyed is an operation and the number by which it is ordered.
type keyed struct {
	by int64
	op int32
}

// sortedBy returns ops in order of by. The sort is stable.
func sortedBy(ops []int32, by func(int32) int64) []int32 {
	pairs := make([]keyed, len(ops))
	for n, i := range ops {
		pairs[n] = keyed{by(i), i}
	}
	order := func(a, b keyed) int { return cmp.Compare(a.by, b.by) }
	if len(pairs) < 256 {
		slices.SortStableFunc(pairs, order)
	} else if !slices.IsSortedFunc(pairs, order) {
		pairs = radixSort(pairs)
	}
	sorted := make([]int32, len(ops))
	for n, p := range pairs {
		sorted[n] = p.op
	}
	return sorted
}

// radixSort takes two or three passes over ticks and ids, whose range is narrow.
func radixSort(pairs []keyed) []keyed {
	const digitBits = 11
	low, high := pairs[0].by, pairs[0].by
	for _, p := range pairs {
		low, high = min(low, p.by), max(high, p.by)
	}
	spare := make([]keyed, len(pairs))
	// Differences wrap in int64 and are right in uint64.
	for shift := 0; shift < bits.Len64(uint64(high-low)); shift += digitBits {
		digit := func(p keyed) uint64 { return uint64(p.by-low) >> shift & (1<<digitBits - 1) }
		var next [1<<digitBits + 1]int32
		for _, p := range pairs {
			next[digit(p)+1]++
		}
		for d := 1; d < len(next); d++ {
			next[d] += next[d-1]
		}
		for _, p := range pairs {
			spare[next[digit(p)]] = p
			next[digit(p)]++
		}
		pairs, spare = spare, pairs
	}
	return pairs
}

// counts is a Fenwick tree: a count for each level from 0 to len-1.
type counts []int32

func (c counts) add(level, n int32) {
	for i := int(level); i < len(c); i |= i + 1 {
		c[i] += n
	}
}

// below sums the levels under level.
func (c counts) below(level int32) (sum int32) {
	for i := level; i > 0; i &= i - 1 {
		sum += c[i-1]
	}
	return sum
}

// kth returns the level of the kth lowest entry, from 1, or len(c) if there is none.
func (c counts) kth(k int) int {
	level := 0
	for step := 1 << bits.Len(uint(len(c))); step > 0; step >>= 1 {
		if level+step <= len(c) && int(c[level+step-1]) < k {
			level += step
			k -= int(c[level-1])
		}
	}
	return level
}

// minHeap is a binary heap with the smallest by first.
type minHeap []keyed

func (h *minHeap) push(p keyed) {
	s := append(*h, p)
	for i := len(s) - 1; i > 0 && s[i].by < s[(i-1)/2].by; i = (i - 1) / 2 {
		s[i], s[(i-1)/2] = s[(i-1)/2], s[i]
	}
	*h = s
}

func (h *minHeap) dropMin() {
	s := *h
	s[0], s = s[len(s)-1], s[:len(s)-1]
	*h = s
	for i, child := 0, 1; child < len(s); i, child = child, 2*child+1 {
		if child+1 < len(s) && s[child+1].by < s[child].by {
			child++
		}
		if s[i].by <= s[child].by {
			return
		}
		s[i], s[child] = s[child], s[i]
	}
}
