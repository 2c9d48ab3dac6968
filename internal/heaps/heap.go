package heaps

import "github.com/kprio/kprio/internal/seq"

// The functions of this file take a heap with a hole, move the hole to where a key belongs, and return
// its index. What the hole holds plays no part. A heap of numbers has four children to a node, which
// takes the fewest steps. A heap of compared keys has two, which takes the fewest comparisons.

// sinkNumber moves the hole from the root towards the leaves. In a small heap, much of the time goes to
// mispredicted branches. So the loop runs over the levels that are full, and the last step has no branch.
func sinkNumber[K, V any](c coder[K], heap []seq.Item[K, V], code uint64) (hole int) {
	if len(heap) < 4 {
		for child := 1; child < len(heap); child++ {
			other := c.code(bitsOf(&heap[child].Key))
			hole, code = hole+(child-hole)&-bit(other < code), min(code, other)
		}
		heap[0] = heap[hole]
		return hole
	}
	to := &heap[0]
	for levelEnd := 4; levelEnd < len(heap); levelEnd = 4*levelEnd + 4 {
		first := 4*hole + 1
		children := (*[4]seq.Item[K, V])(heap[first : first+4 : len(heap)])
		w, x, y, z := bitsOf(&children[0].Key), bitsOf(&children[1].Key), bitsOf(&children[2].Key), bitsOf(&children[3].Key)
		if c.nans != 0 {
			w, x, y, z = c.float(w), c.float(x), c.float(y), c.float(z)
		}
		child, least := leastOfFour(w^c.flip, x^c.flip, y^c.flip, z^c.flip)
		if code <= least {
			return hole
		}
		from := &children[child&3]
		*to, to, hole = *from, from, first+child
	}
	// If the hole lacks some children, the step reads the last four items, and counts the others as greatest.
	lacks := 4*hole + 5 - len(heap)
	lacks &^= lacks >> 63
	first := 4*hole + 1 - lacks
	children := (*[4]seq.Item[K, V])(heap[first : first+4 : len(heap)])
	w, x, y, z := bitsOf(&children[0].Key), bitsOf(&children[1].Key), bitsOf(&children[2].Key), bitsOf(&children[3].Key)
	if c.nans != 0 {
		w, x, y, z = c.float(w), c.float(x), c.float(y), c.float(z)
	}
	child, least := leastOfFour(w^c.flip|uint64(-lacks>>63), x^c.flip|uint64((1-lacks)>>63), y^c.flip|uint64((2-lacks)>>63), z^c.flip|uint64((3-lacks)>>63))
	hole += (first + child - hole) & -bit(least < code)
	*to = heap[hole]
	return hole
}

func leastOfFour[C ~uint64](w, x, y, z C) (index int, least C) {
	left, right := min(w, x), min(y, z)
	index = bit(x < w)
	return index + (2+bit(z < y)-index)&-bit(right < left), min(left, right)
}

// riseCompared moves the hole towards the root.
func riseCompared[K, V any](compare func(a, b K) int, heap []seq.Item[K, V], hole int, key K) int {
	for hole > 0 && compare(key, heap[(hole-1)>>1].Key) < 0 {
		heap[hole], hole = heap[(hole-1)>>1], (hole-1)>>1
	}
	return hole
}

// sinkCompared moves the hole towards the leaves.
func sinkCompared[K, V any](compare func(a, b K) int, heap []seq.Item[K, V], hole int, key K) int {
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
