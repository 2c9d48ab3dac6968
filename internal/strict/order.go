package strict

import (
	"cmp"
	"sort"

	"github.com/kprio/kprio/internal/heaps"
)

// Order is an order of keys, for a queue with values of type V.
type Order[K, V any] struct {
	keys keyOrder[K]
	rest heaps.Order[K]
}

// Ordered returns the order of cmp.Compare.
func Ordered[K cmp.Ordered, V any]() Order[K, V] {
	return Order[K, V]{&orderedKeys[K]{}, heaps.Ascending[K]()}
}

// Func returns the order that compare defines. It may return anything for equal keys.
func Func[K, V any](compare func(a, b K) int) Order[K, V] {
	return Order[K, V]{funcKeys[K](compare), heaps.Func(compare)}
}

// keyOrder holds the loops over lanes, so that ordered keys compare inline within them.
type keyOrder[K any] interface {
	less(a, b K) bool
	// above counts the keys of a falling slice that are greater than key.
	above(falling []K, key K) int
	// replay plays again the matches of a lane, whose key has changed or which is newly the last, and returns the winner.
	replay(winners *tournament, keys []K, lane int) int
}

// A tournament finds the first lane with the least key. It is a binary tree, numbered from 1 as a heap is, whose
// leaves are the lanes. Each node holds the winner below it. Nodes with no lane below, or above the
// lowest node that has all lanes below, are out of date.
type tournament [maxLanes]uint8

// rival returns the winner of the other half of the match that a lane plays in a round, if that half has a lane.
func rival[K any](winners *tournament, keys []K, lane, round int) (_ int, exists bool) {
	other := lane>>round ^ 1
	if round > 0 {
		return int(winners[(maxLanes>>round+other)%maxLanes]), other<<round < len(keys)
	}
	return other, other < len(keys)
}

// bit is generic so that it inlines in whichever package instantiates its caller.
func bit[B ~bool](b B) int {
	if b {
		return 1
	}
	return 0
}

type orderedKeys[K cmp.Ordered] struct{}

func (*orderedKeys[K]) less(a, b K) bool { return cmp.Less(a, b) }

func (*orderedKeys[K]) above(falling []K, key K) (n int) {
	if len(falling) == 0 || cmp.Less(key, falling[len(falling)-1]) {
		return len(falling)
	}
	// It searches, and counts the last few. Neither has a branch to mispredict on a random class.
	span := len(falling)
	for ; span > 8; span -= span >> 1 {
		n += span >> 1 & -bit(cmp.Less(key, falling[n+span>>1-1]))
	}
	for _, other := range falling[n : n+span] {
		n += bit(cmp.Less(key, other))
	}
	return n
}

func (*orderedKeys[K]) replay(winners *tournament, keys []K, lane int) int {
	best := lane
	for round := 0; 1<<round < len(keys); round++ {
		if other, exists := rival(winners, keys, lane, round); exists {
			first, second := min(best, other), max(best, other)
			best = first + (second-first)&-bit(cmp.Less(keys[second], keys[first]))
		}
		winners[(maxLanes+lane)>>(round+1)] = uint8(best)
	}
	return best
}

type funcKeys[K any] func(a, b K) int

// less asks both ways. A comparison that calls equal keys less would otherwise let one overtake another.
func (compare funcKeys[K]) less(a, b K) bool { return compare(a, b) < 0 && compare(b, a) >= 0 }

func (compare funcKeys[K]) above(falling []K, key K) int {
	if len(falling) == 0 || compare.less(key, falling[len(falling)-1]) {
		return len(falling)
	}
	return sort.Search(len(falling)-1, func(i int) bool { return !compare.less(key, falling[i]) })
}

func (compare funcKeys[K]) replay(winners *tournament, keys []K, lane int) int {
	best := lane
	for round := 0; 1<<round < len(keys); round++ {
		if other, exists := rival(winners, keys, lane, round); exists {
			second := max(best, other)
			if best = min(best, other); compare.less(keys[second], keys[best]) {
				best = second
			}
		}
		winners[(maxLanes+lane)>>(round+1)] = uint8(best)
	}
	return best
}
