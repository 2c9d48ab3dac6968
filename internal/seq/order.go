package seq

import (
	"cmp"
	"reflect"
	"slices"
)

//go:generate go run ./gen

// Item is a key with its value.
type Item[K, V any] struct {
	Value V // first, so that a value of size zero adds no padding
	Key   K
}

// Order holds every loop that looks at keys. Callers pay one indirect call for a
// loop, and within it ordered keys compare inline. Numbers are distributed by
// their bits. The two orders that compare are generated from gen/order.tmpl.
//
// A user's comparison may call equal keys less. Less asks both ways, and so is exact. The loops
// ask once, so under such a comparison they put a key that equals a pivot or a ceiling on the
// other side of it. That keeps the order, and only splitting and sorting must allow for it.
type Order[K, V any] interface {
	// Less reports whether a comes strictly before b.
	Less(a, b K) bool
	// Partition moves the items below the pivot to the back and returns how
	// many stay in front. With inclusive, keys equal to the pivot go back too.
	Partition(items []Item[K, V], pivot K, inclusive bool) int
	// Separate appends each key, with its value, to low if it is at most the
	// pivot, and otherwise to high.
	Separate(keys []K, values []V, pivot K, low, high []Item[K, V]) (_, _ []Item[K, V])
	// Reset empties items for reuse, so that they keep nothing reachable.
	Reset(items []Item[K, V]) []Item[K, V]

	// eachIsLess reports whether a and b are equal keys that the comparison calls less.
	eachIsLess(a, b K) bool
	push(q *Queue[K, V], key K, value V, ceiling *K) bool
	// above returns how many of the descending items have a key above key.
	above(items []Item[K, V], key K) int
	// sort moves from to to, which is as long, in descending order. It may overwrite from.
	sort(to, from []Item[K, V], counts *[]uint16)
	// merge fills to, which begins with a descending run, with that and the descending other.
	merge(to, other []Item[K, V])

	// spread adds items, which it may reorder, to the rungs in which they belong.
	spread(rungs []rung[K, V], items []Item[K, V], chunks *pool[K, V])
	// divide inserts empty rungs at index at, from b's least key up, over which b's
	// items would spread with about leaf in a bucket.
	divide(rungs []rung[K, V], at int, b *bucket[K, V], leaf int, chunks *pool[K, V]) []rung[K, V]
	// tied reports whether b, a bucket of r, is known to hold a single key.
	tied(r *rung[K, V], b *bucket[K, V]) bool
	// cover widens the range of top by that of below.
	cover(top, below *bucket[K, V])
}

// Ordered returns the order of cmp.Compare.
func Ordered[K cmp.Ordered, V any]() Order[K, V] {
	compared := orderedKeys[K, V]{makeWiper[K, V]()}
	if ordinals, isNumber := makeOrdinals[K](); isNumber {
		return &numberKeys[K, V]{compared, ordinals}
	}
	return &compared
}

// Func returns the order that compare defines.
func Func[K, V any](compare func(a, b K) int) Order[K, V] {
	return &funcKeys[K, V]{makeWiper[K, V](), compare}
}

type orderedKeys[K cmp.Ordered, V any] struct{ wiper[K, V] }

type funcKeys[K, V any] struct {
	wiper[K, V]
	compare func(a, b K) int
}

// bit turns a comparison into arithmetic, so that a loop need not branch on it.
// It is generic so that it inlines in whichever package instantiates the loop.
func bit[B ~bool](b B) int {
	if b {
		return 1
	}
	return 0
}

// reset empties a slice for reuse, so that it keeps nothing reachable.
func reset[T any](s []T) []T {
	clear(s)
	return s[:0]
}

// wiper is the part of an Order that knows whether items hold pointers.
type wiper[K, V any] struct{ plain bool }

func makeWiper[K, V any]() wiper[K, V] { return wiper[K, V]{isPlain(reflect.TypeFor[Item[K, V]]())} }

func (w wiper[K, V]) Reset(items []Item[K, V]) []Item[K, V] {
	if w.plain {
		return items[:0]
	}
	return reset(items)
}

// isPlain reports whether values of a type are free of pointers.
func isPlain(t reflect.Type) bool {
	switch kind := t.Kind(); kind {
	case reflect.Array:
		return isPlain(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !isPlain(t.Field(i).Type) {
				return false
			}
		}
		return true
	default:
		return reflect.Bool <= kind && kind <= reflect.Complex128
	}
}

// resized returns s, which is empty, with length n.
func resized[T any](s []T, n int) []T { return slices.Grow(s, n)[:n] }
