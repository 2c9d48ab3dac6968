package seq

import "math/bits"

const sparesPerClass = 4

// Spare recycles item slices whose capacities are powers of two. It keeps a
// few of each size, zeroed, so it holds no key or value. One goroutine uses it
// at a time. The zero value is ready.
type Spare[K, V any] struct {
	classes [][][]Item[K, V] // classes[c] holds empty slices of capacity 1<<c
}

// Get returns an empty slice with room for n items, where n > 0.
func (s *Spare[K, V]) Get(n int) []Item[K, V] {
	class := bits.Len(uint(n - 1))
	if class < len(s.classes) {
		if free := s.classes[class]; len(free) > 0 {
			items := free[len(free)-1]
			free[len(free)-1] = nil
			s.classes[class] = free[:len(free)-1]
			return items
		}
	}
	return make([]Item[K, V], 0, 1<<class)
}

// Put takes over a slice that came from Get and is zero beyond its length.
func (s *Spare[K, V]) Put(items []Item[K, V]) {
	if cap(items) == 0 {
		return
	}
	class := bits.Len(uint(cap(items))) - 1
	for class >= len(s.classes) {
		s.classes = append(s.classes, nil)
	}
	if len(s.classes[class]) < sparesPerClass {
		clear(items)
		s.classes[class] = append(s.classes[class], items[:0])
	}
}

// Grow returns items in a slice with room for extra more, and recycles the old one.
func (s *Spare[K, V]) Grow(items []Item[K, V], extra int) []Item[K, V] {
	moved := append(s.Get(len(items)+extra), items...)
	s.Put(items)
	return moved
}

// trim lets go of the slices with room for more than twice n items.
func (s *Spare[K, V]) trim(n int) {
	if keep := bits.Len(uint(n)) + 1; keep < len(s.classes) {
		clear(s.classes[keep:])
		s.classes = s.classes[:keep]
	}
}
