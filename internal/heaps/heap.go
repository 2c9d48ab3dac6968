package heaps

import (
	"math/bits"
	"unsafe"

	"github.com/kprio/kprio/internal/seq"
)

// A heap of numbers has four children to a node, which takes the fewest steps. A heap of compared keys has
// two, which takes the fewest comparisons. An item finds its place by moving a hole, whose content plays no part.

// signShift turns an int into a mask: ones if it is negative, and otherwise zeros.
const signShift = bits.UintSize - 1

// Exchange removes the item that Min returns, if there is one, without looking at its key. Then it adds
// an item with the new key and value, unless those are nil.
//
// Pop and Replace are this one function, with the loop for numbers inside it and free of bounds checks,
// because in a small heap each further call would cost a tenth of the time.
func (q *Queue[K, V]) Exchange(newKey *K, newValue *V) (key K, value V, ok bool) {
	n := len(q.items)
	if q.split || n <= 1 {
		if ok = n > 0; ok {
			end := &q.items[n-1]
			key = end.Key
			value = end.Value
			*end = seq.Item[K, V]{}
			q.items = q.items[:n-1]
			if n > 1 {
				q.least--
			} else if q.split {
				q.refill()
			}
		}
		if newKey != nil {
			q.Push(*newKey, *newValue)
		}
		return key, value, ok
	}
	hole := &q.items[0]
	key = hole.Key
	value = hole.Value
	var last *seq.Item[K, V] // the item that fills the hole, if there is no new one
	if newKey == nil {
		n--
		last = &q.items[n]
		q.items = q.items[:n]
		newKey, newValue = &last.Key, &last.Value
	}
	c := q.order.coder
	switch {
	case q.order.compare != nil && last != nil:
		hole = &q.items[sinkLeaf(q.order.compare, q.items, *newKey)]
	case q.order.compare != nil:
		hole = &q.items[sinkCompared(&q.order, q.items, 0, *newKey)]
	case n < 4:
		at, code := 0, c.code(bitsOf(newKey))
		for child := 1; child < n; child++ {
			other := c.code(bitsOf(&q.items[child].Key))
			at, code = at+(child-at)&-bit(other < code), min(code, other)
		}
		*hole, hole = q.items[at], &q.items[at]
	default:
		// Mispredicted branches are the other main cost. So the loop runs over the levels that are
		// full, and the step into the last level has no branch. Offsets are in bytes.
		size := int(unsafe.Sizeof(*hole))
		base, code, first := unsafe.Pointer(hole), c.code(bitsOf(newKey)), size
		for levelEnd := 4; levelEnd < n; levelEnd = 4*levelEnd + 4 {
			children := (*[4]seq.Item[K, V])(unsafe.Add(base, first))
			w, x, y, z := bitsOf(&children[0].Key), bitsOf(&children[1].Key), bitsOf(&children[2].Key), bitsOf(&children[3].Key)
			if c.nans != 0 {
				w, x, y, z = c.float(w), c.float(x), c.float(y), c.float(z)
			}
			child, least := leastOfFour(w^c.flip, x^c.flip, y^c.flip, z^c.flip)
			if code <= least {
				goto settled
			}
			first += child * size
			next := (*seq.Item[K, V])(unsafe.Add(base, first))
			*hole, hole, first = *next, next, 4*first+size
		}
		// If the hole lacks some children, the step reads the last four items, and counts the others as greatest.
		lacks := first - (n-4)*size
		lacks &^= lacks >> signShift
		children := (*[4]seq.Item[K, V])(unsafe.Add(base, first-lacks))
		w, x, y, z := bitsOf(&children[0].Key), bitsOf(&children[1].Key), bitsOf(&children[2].Key), bitsOf(&children[3].Key)
		if c.nans != 0 {
			w, x, y, z = c.float(w), c.float(x), c.float(y), c.float(z)
		}
		child, least := leastOfFour(w^c.flip|uint64(-lacks>>signShift), x^c.flip|uint64((size-lacks)>>signShift),
			y^c.flip|uint64((2*size-lacks)>>signShift), z^c.flip|uint64((3*size-lacks)>>signShift))
		at := (first - size) >> 2
		next := (*seq.Item[K, V])(unsafe.Add(base, at+(first-lacks+child*size-at)&-bit(least < code)))
		*hole, hole = *next, next
	}
settled:
	hole.Key = *newKey
	hole.Value = *newValue
	if last != nil {
		*last = seq.Item[K, V]{}
	}
	return key, value, true
}

func leastOfFour[C ~uint64](w, x, y, z C) (index int, least C) {
	left, right := min(w, x), min(y, z)
	index = bit(x < w)
	return index + (2+bit(z < y)-index)&-bit(right < left), min(left, right)
}

// riseCompared moves a hole towards the root, to where key belongs, and returns its index.
func riseCompared[K, V any](compare func(a, b K) int, heap []seq.Item[K, V], hole int, key K) int {
	for hole > 0 && compare(key, heap[(hole-1)>>1].Key) < 0 {
		heap[hole], hole = heap[(hole-1)>>1], (hole-1)>>1
	}
	return hole
}

// sinkCompared is riseCompared towards the leaves.
func sinkCompared[K, V any](order *Order[K], heap []seq.Item[K, V], hole int, key K) int {
	if order.isText() {
		for child := 2*hole + 1; child < len(heap); child = 2*hole + 1 {
			if child+1 < len(heap) {
				child += bit(order.lessText(&heap[child+1].Key, &heap[child].Key))
			}
			if !order.lessText(&heap[child].Key, &key) {
				break
			}
			heap[hole], hole = heap[child], child
		}
		return hole
	}
	compare := order.compare
	for child := 2*hole + 1; child < len(heap); child = 2*hole + 1 {
		if child+1 < len(heap) {
			child += bit(compare(heap[child+1].Key, heap[child].Key) < 0)
		}
		if compare(heap[child].Key, key) >= 0 {
			break
		}
		heap[hole], hole = heap[child], child
	}
	return hole
}

// sinkLeaf is sinkCompared from the root, for a key that was a leaf. Unless it ties with those at the top, such
// a key mostly belongs near the bottom. So the hole goes all the way, at one comparison a level, and then rises.
func sinkLeaf[K, V any](compare func(a, b K) int, heap []seq.Item[K, V], key K) (hole int) {
	for child := 1; child < len(heap); child = 2*hole + 1 {
		if child+1 < len(heap) {
			child += bit(compare(heap[child+1].Key, heap[child].Key) < 0)
		}
		if hole == 0 && compare(heap[child].Key, key) >= 0 {
			return 0
		}
		heap[hole], hole = heap[child], child
	}
	for hole > 2 && compare(key, heap[(hole-1)>>1].Key) < 0 {
		heap[hole], hole = heap[(hole-1)>>1], (hole-1)>>1
	}
	return hole
}
