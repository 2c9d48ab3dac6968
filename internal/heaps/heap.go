package heaps

import (
	"unsafe"

	"github.com/kprio/kprio/internal/seq"
)

// A heap of numbers has four children to a node, which takes the fewest steps. A heap of compared keys has
// two, which takes the fewest comparisons. An item finds its place by moving a hole, whose content plays no part.

// Exchange removes the item that Min returns, if there is one, without looking at its key. Then it adds
// an item with the new key and value, unless those are nil.
//
// The loop for numbers is inside this function, and free of bounds checks, because the time of a small heap
// follows the number of instructions, and a call and those checks would be a tenth of them.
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
	if c := q.order.coder; q.order.compare != nil {
		hole = &q.items[sinkLeaf(q.order.compare, q.items, *newKey)]
	} else {
		size := int(unsafe.Sizeof(*hole))
		base, code := unsafe.Pointer(hole), c.code(bitsOf(newKey))
		first, end := size, n*size // offsets in bytes: of the hole's first child, and past the heap
		for first+3*size < end {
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
		if first < end { // the one node that has some children, but not four
			at := (first - size) >> 2
			for ; first < end; first += size {
				other := c.code(bitsOf(&(*seq.Item[K, V])(unsafe.Add(base, first)).Key))
				at, code = at+(first-at)&-bit(other < code), min(code, other)
			}
			next := (*seq.Item[K, V])(unsafe.Add(base, at))
			*hole, hole = *next, next
		}
	}
settled:
	hole.Key = *newKey
	hole.Value = *newValue
	if last != nil {
		*last = seq.Item[K, V]{}
	}
	return key, value, true
}

// Replace is Exchange with a new item.
func (q *Queue[K, V]) Replace(key K, value V) (popped K, old V, ok bool) {
	heap := q.items
	if q.order.compare == nil || q.split || len(heap) == 0 {
		return q.Exchange(&key, &value)
	}
	popped, old = heap[0].Key, heap[0].Value
	hole := &heap[sinkCompared(&q.order, heap, 0, key)]
	hole.Key = key
	hole.Value = value
	return popped, old, true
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
