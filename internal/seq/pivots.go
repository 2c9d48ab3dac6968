package seq

import "math/bits"

// Sampler chooses where to sample for pivots. Its choices change only the speed
// and the order of ties, so a fixed sequence serves. The zero value is ready.
type Sampler struct{ state uint64 }

// Below returns a number in [0, n).
func (s *Sampler) Below(n int) int {
	s.state = s.state*6364136223846793005 + 1442695040888963407
	scaled, _ := bits.Mul64(s.state, uint64(n))
	return int(scaled)
}

// Median returns the middle one of three keys.
func Median[K, V any](order Order[K, V], a, b, c K) K {
	if order.Less(b, a) {
		a, b = b, a
	}
	if !order.Less(c, b) {
		return b
	}
	if order.Less(c, a) {
		return a
	}
	return c
}

// CheapestMerge chooses the pivot to give up among n > 3 ranges of keys, where
// size(0) is that of the lowest range. It returns the i for which ranges i and
// i+1 are smallest against all that lies below them. That keeps the sizes near
// a geometric series, and spares the two lowest ranges, the latest split.
func CheapestMerge(n int, size func(i int) int) int {
	best, bestCost := 0, 0.0
	below := size(0) + size(1)
	for i := 2; i+1 < n; i++ {
		if cost := float64(size(i)+size(i+1)) / float64(below+1); best == 0 || cost < bestCost {
			best, bestCost = i, cost
		}
		below += size(i)
	}
	return best
}
