package seq

import "cmp"

//go:generate go run ./gen

// Item is a key with its value.
type Item[K, V any] struct {
	Value V // first, so that a value of size zero adds no padding
	Key   K
}

// Order holds every loop that compares keys. Callers pay one indirect call for
// a loop, and within it ordered keys compare inline. The two implementations
// are generated from gen/order.tmpl.
type Order[K, V any] interface {
	// Less reports whether a comes strictly before b.
	Less(a, b K) bool
	// Partition moves the items below the pivot to the back and returns how
	// many stay in front. With inclusive, keys equal to the pivot go back too.
	Partition(items []Item[K, V], pivot K, inclusive bool) int
	// Range returns the least and the greatest key of items, which is not empty.
	Range(items []Item[K, V]) (low, high K)

	sortDescending(items []Item[K, V])
	push(q *Queue[K, V], key K, value V)
}

// Ordered returns the order of cmp.Compare.
func Ordered[K cmp.Ordered, V any]() Order[K, V] { return &orderedKeys[K, V]{} }

// Func returns the order that compare defines.
func Func[K, V any](compare func(a, b K) int) Order[K, V] { return &funcKeys[K, V]{compare} }

type orderedKeys[K cmp.Ordered, V any] struct{}

type funcKeys[K, V any] struct{ compare func(a, b K) int }

// bit turns a comparison into arithmetic, so that a loop need not branch on it.
// It is generic so that it inlines in whichever package instantiates the loop.
func bit[B ~bool](b B) int {
	if b {
		return 1
	}
	return 0
}
