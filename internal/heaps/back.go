package heaps

import (
	"slices"
	"unsafe"

	"github.com/kprio/kprio/internal/seq"
)

// batch is how many new items the back collects before it places them, in one tight loop.
const batch = 128

// back is the unsorted part of a split queue. Numbers lie in a ladder as their codes, and
// compared keys between pivots.
type back[K, V any] struct {
	size int
	// leaf is the length that a refill aims for, and passed counts the items that inserts have passed since.
	leaf, passed int

	coder[K]
	bound    uint64 // the code of the front's greatest key
	newCodes []seq.Item[uint64, V]
	ladder   *seq.Back[V]

	newItems []seq.Item[K, V]
	pivots   pivots[K, V]
}

func newBack[K, V any](order Order[K]) *back[K, V] {
	b := &back[K, V]{leaf: maxLeaf, coder: order.coder}
	if order.compare == nil {
		b.ladder, b.newCodes = seq.NewBack[V](), make([]seq.Item[uint64, V], 0, batch)
	} else {
		b.pivots, b.newItems = makePivots[K, V](order), make([]seq.Item[K, V], 0, batch)
	}
	return b
}

// spareBits is how many low bits of a code say nothing. The ladder is quicker without them.
func spareBits[K any]() uintptr { return 64 - 8*min(8, unsafe.Sizeof(*new(K))) }

func (b *back[K, V]) add(items []seq.Item[K, V]) {
	for i := range items {
		if item := &items[i]; b.ladder != nil {
			b.newCodes = append(b.newCodes, seq.Item[uint64, V]{Key: b.code(bitsOf(&item.Key)) >> spareBits[K](), Value: item.Value})
		} else {
			b.newItems = append(b.newItems, *item)
		}
		if len(b.newCodes)+len(b.newItems) >= batch {
			b.flush()
		}
	}
	b.size += len(items)
}

func (b *back[K, V]) flush() {
	if b.ladder != nil {
		b.newCodes = b.ladder.Add(b.newCodes)
	} else {
		b.pivots.add(b.newItems)
		b.newItems = emptied(b.newItems)
	}
}

// takeLeast appends some of the least items to front, in descending order. The back must hold some, and be flushed.
func (b *back[K, V]) takeLeast(front []seq.Item[K, V]) []seq.Item[K, V] {
	from := len(front)
	if b.ladder == nil {
		front = b.pivots.takeLeast(front)
		slices.Reverse(front[from:])
	} else {
		b.ladder.TakeLeast(b.leaf, func(items []seq.Item[uint64, V]) {
			front = slices.Grow(front, len(items))[:from+len(items)]
			c, taken := b.coder, front[from:][:len(items)]
			for i := range taken {
				taken[i].Value = items[i].Value
				setBits(&taken[i].Key, c.bits(items[i].Key<<spareBits[K]()))
			}
		})
	}
	b.size -= len(front) - from
	return front
}

func (b *back[K, V]) all(yield func(K, V) bool) {
	if b.ladder == nil {
		_ = yieldEach(b.newItems, yield) && b.pivots.all(yield)
		return
	}
	decoded := func(code uint64, value V) bool {
		var key K
		setBits(&key, b.bits(code<<spareBits[K]()))
		return yield(key, value)
	}
	if yieldEach(b.newCodes, decoded) {
		b.ladder.All()(decoded)
	}
}

// reset removes every item, and has the back keep its memory from then on.
func (b *back[K, V]) reset() {
	b.size, b.newCodes, b.newItems = 0, emptied(b.newCodes), emptied(b.newItems)
	if b.ladder != nil {
		b.ladder.Reset()
	} else {
		b.pivots.reset()
	}
}
