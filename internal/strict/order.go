package strict

import (
	"cmp"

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
	// least returns the index of the first least key.
	least(keys []K) int
}

type orderedKeys[K cmp.Ordered] struct{}

func (*orderedKeys[K]) less(a, b K) bool { return cmp.Less(a, b) }

func (*orderedKeys[K]) above(falling []K, key K) (n int) {
	if len(falling) == 0 || cmp.Less(key, falling[len(falling)-1]) {
		return len(falling)
	}
	// Counting, unlike searching, has no branch to mispredict on a random class.
	for _, other := range falling {
		one := 0
		if cmp.Less(key, other) {
			one = 1
		}
		n += one
	}
	return n
}

func (*orderedKeys[K]) least(keys []K) (at int) {
	for i, key := range keys {
		if cmp.Less(key, keys[at]) {
			at = i
		}
	}
	return at
}

type funcKeys[K any] func(a, b K) int

// less asks both ways. A comparison that calls equal keys less would otherwise let one overtake another.
func (compare funcKeys[K]) less(a, b K) bool { return compare(a, b) < 0 && compare(b, a) >= 0 }

func (compare funcKeys[K]) above(falling []K, key K) int {
	n := len(falling)
	for n > 0 && !compare.less(key, falling[n-1]) {
		n--
	}
	return n
}

func (compare funcKeys[K]) least(keys []K) (at int) {
	for i := 1; i < len(keys); i++ {
		if compare.less(keys[i], keys[at]) {
			at = i
		}
	}
	return at
}
