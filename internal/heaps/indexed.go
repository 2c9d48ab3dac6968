package heaps

import (
	"iter"
	"math/rand/v2"

	"github.com/kprio/kprio/internal/seq"
)

// Handle names an item of an Indexed. The zero value names none.
type Handle struct {
	stamp uint64
	slot  int32
}

// Indexed is a heap whose items can be found by their handles. The heap holds keys and slot numbers, and
// a value stays in its slot. The zero value is empty, and panics at a push.
type Indexed[K, V any] struct {
	order Order[K]
	size  int
	codes codeHeap             // the heap, if the keys are numbers
	keys  []seq.Item[K, int32] // or if they are compared
	slots []slot[V]
	// places has, for each slot, the index of its item in the heap or, if it is free, the next free slot.
	// It lies apart from slots so that the many writes to it stay in the cache.
	places []int32
	free   int32 // the first free slot; len(slots) ends the list
	// stamp is that of the latest push. Each gets a new one, so a slot's later items do not answer to
	// an old handle. Stamps start at random, so that those of two queues almost surely differ.
	stamp uint64
}

type slot[V any] struct {
	value V
	stamp uint64 // 0 if the slot is free
}

// MakeIndexed returns an empty queue.
func MakeIndexed[K, V any](order Order[K]) Indexed[K, V] {
	return Indexed[K, V]{order: order, stamp: 1 + rand.Uint64()>>1}
}

// Len returns the number of items.
func (q *Indexed[K, V]) Len() int { return q.size }

// Push adds an item.
func (q *Indexed[K, V]) Push(key K, value V) Handle {
	if int(q.free) == len(q.slots) {
		q.addSlot()
	}
	h := q.fillSlot(value)
	if q.order.compare == nil {
		q.codes.push(q.places, node{q.order.code(bitsOf(&key)), h.slot})
	} else {
		q.keys = append(q.keys, seq.Item[K, int32]{})
		q.settleKey(len(q.keys)-1, key, h.slot)
	}
	return h
}

// PushBatch adds each key with its value, in linear time if they are at least as many as the queue
// holds. It tells pushed the handle of each.
func (q *Indexed[K, V]) PushBatch(keys []K, values []V, pushed func(int, Handle)) {
	if len(keys) < q.size {
		for i, key := range keys {
			pushed(i, q.Push(key, values[i]))
		}
		return
	}
	for i, key := range keys {
		if int(q.free) == len(q.slots) {
			q.addSlot()
		}
		h, at := q.fillSlot(values[i]), len(q.keys)
		if q.order.compare == nil {
			at = q.codes.extend()
			q.codes.nodes[at] = node{q.order.code(bitsOf(&key)), h.slot}
		} else {
			q.keys = append(q.keys, seq.Item[K, int32]{Key: key, Value: h.slot})
		}
		q.places[h.slot] = int32(at)
		pushed(i, h)
	}
	for at := q.codes.end - 1; at >= root; at-- {
		q.codes.sink(q.places, at, q.codes.nodes[at])
	}
	for at := len(q.keys)/2 - 1; at >= 0; at-- {
		item := q.keys[at]
		q.placeKey(at, sinkCompared(&q.order, q.keys, at, item.Key), item.Key, item.Value)
	}
}

// maxIndexed keeps the arithmetic on indices within 32 bits.
const maxIndexed = 1 << 28

func (q *Indexed[K, V]) addSlot() {
	if q.stamp == 0 {
		panic("pq: an Indexed must be made by NewIndexed, NewIndexedMax or NewIndexedFunc")
	}
	if len(q.slots) == maxIndexed {
		panic("pq: an Indexed holds at most 2^28 items")
	}
	q.slots, q.places = appendAll(q.slots, []slot[V]{{}}), appendAll(q.places, []int32{q.free + 1})
}

// fillSlot puts value in the first free slot.
func (q *Indexed[K, V]) fillSlot(value V) Handle {
	q.size++
	q.stamp++
	h := Handle{q.stamp, q.free}
	q.slots[h.slot], q.free = slot[V]{value, h.stamp}, q.places[h.slot]
	return h
}

func (q *Indexed[K, V]) freeSlot(slot int32) {
	q.size--
	clear(q.slots[slot : slot+1])
	q.places[slot], q.free = q.free, slot
}

func (q *Indexed[K, V]) holds(h Handle) bool {
	return int(h.slot) < len(q.slots) && q.slots[h.slot].stamp == h.stamp && h.stamp != 0
}

// at returns the key and the slot at an index of the heap.
func (q *Indexed[K, V]) at(index int) (key K, slot int32) {
	if q.order.compare != nil {
		return q.keys[index].Key, q.keys[index].Value
	}
	n := q.codes.nodes[index]
	setBits(&key, q.order.bits(n.code))
	return key, n.slot
}

// top returns the index of the root.
func (q *Indexed[K, V]) top() int { return root * bit(q.order.compare == nil) }

// Peek returns a least item, if there is one.
func (q *Indexed[K, V]) Peek() (key K, value V, ok bool) {
	if q.size == 0 {
		return key, value, false
	}
	if q.order.compare != nil {
		return q.keys[0].Key, q.slots[q.keys[0].Value].value, true
	}
	n := q.codes.nodes[root]
	setBits(&key, q.order.bits(n.code))
	return key, q.slots[n.slot].value, true
}

// Pop removes the item that Peek returns.
func (q *Indexed[K, V]) Pop() (key K, value V, ok bool) {
	if q.size == 0 {
		return key, value, false
	}
	var slot int32
	if q.order.compare == nil {
		n := q.codes.nodes[root]
		setBits(&key, q.order.bits(n.code))
		slot = n.slot
		q.codes.remove(q.places, root)
	} else {
		key, slot = q.keys[0].Key, q.keys[0].Value
		q.removeKey(0)
	}
	value = q.slots[slot].value
	q.freeSlot(slot)
	return key, value, true
}

// Get returns the item of a handle, unless it has left.
func (q *Indexed[K, V]) Get(h Handle) (key K, value V, ok bool) {
	if !q.holds(h) {
		return key, value, false
	}
	key, _ = q.at(int(q.places[h.slot]))
	return key, q.slots[h.slot].value, true
}

// Update gives an item a new key, unless it has left. It does not look at the old one.
func (q *Indexed[K, V]) Update(h Handle, key K) bool {
	if !q.holds(h) {
		return false
	}
	if at := int(q.places[h.slot]); q.order.compare == nil {
		q.codes.settle(q.places, at, node{q.order.code(bitsOf(&key)), h.slot})
	} else {
		q.settleKey(at, key, h.slot)
	}
	return true
}

// SetValue gives an item a new value, unless it has left.
func (q *Indexed[K, V]) SetValue(h Handle, value V) bool {
	if !q.holds(h) {
		return false
	}
	q.slots[h.slot].value = value
	return true
}

// Remove removes an item, unless it has left. It does not look at its key.
func (q *Indexed[K, V]) Remove(h Handle) bool {
	if !q.holds(h) {
		return false
	}
	if at := int(q.places[h.slot]); q.order.compare == nil {
		q.codes.remove(q.places, at)
	} else {
		q.removeKey(at)
	}
	q.freeSlot(h.slot)
	return true
}

func (q *Indexed[K, V]) removeKey(at int) {
	last := len(q.keys) - 1
	moved := q.keys[last]
	q.keys[last] = seq.Item[K, int32]{}
	if q.keys = q.keys[:last]; at < last {
		q.settleKey(at, moved.Key, moved.Value)
	}
}

// settleKey fills a hole in the heap of compared keys.
func (q *Indexed[K, V]) settleKey(hole int, key K, slot int32) {
	at := riseCompared(q.order.compare, q.keys, hole, key)
	if at == hole {
		at = sinkCompared(&q.order, q.keys, hole, key)
	}
	q.placeKey(hole, at, key, slot)
}

// placeKey fills a hole that has moved, and records the places of the items on its way.
func (q *Indexed[K, V]) placeKey(from, to int, key K, slot int32) {
	q.keys[to] = seq.Item[K, int32]{Key: key, Value: slot}
	for at := max(from, to); at >= min(from, to); at = (at - 1) >> 1 {
		q.places[q.keys[at].Value] = int32(at)
	}
}

// All yields every item, in no order. The queue must not change meanwhile.
func (q *Indexed[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i := range q.size {
			if key, slot := q.at(q.top() + i); !yield(key, q.slots[slot].value) {
				return
			}
		}
	}
}

// Clear removes every item, and gives back all memory. It compares no keys.
func (q *Indexed[K, V]) Clear() { *q = Indexed[K, V]{order: q.order, stamp: q.stamp} }

// Reset removes every item, and keeps the memory.
func (q *Indexed[K, V]) Reset() {
	q.codes, q.keys = codeHeap{nodes: q.codes.nodes[:0]}, emptied(q.keys)
	q.slots, q.places, q.size, q.free = emptied(q.slots), q.places[:0], 0, 0
}
