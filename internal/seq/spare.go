package seq

import "math/bits"

const sparesPerClass = 4

// spare recycles item slices whose capacities are powers of two. It keeps a
// few of each size, zeroed, so it holds no key or value. One goroutine uses it
// at a time. The zero value is ready.
type spare[K, V any] struct {
	classes [][][]Item[K, V] // classes[c] holds empty slices of capacity 1<<c
}

// get returns an empty slice with room for n items, where n > 0.
func (s *spare[K, V]) get(n int) []Item[K, V] {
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

// put takes over a slice that came from get and is zero beyond its length.
func (s *spare[K, V]) put(items []Item[K, V]) {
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

// grow returns items in a slice with room for extra more, and recycles the old one.
func (s *spare[K, V]) grow(items []Item[K, V], extra int) []Item[K, V] {
	moved := append(s.get(len(items)+extra), items...)
	s.put(items)
	return moved
}

// trim lets go of the slices with room for more than twice n items.
func (s *spare[K, V]) trim(n int) {
	if keep := bits.Len(uint(n)) + 1; keep < len(s.classes) {
		clear(s.classes[keep:])
		s.classes = s.classes[:keep]
	}
}
