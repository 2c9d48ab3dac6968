package bench

import (
	"cmp"
	"container/heap"

	"github.com/kprio/kprio/pq"
)

// minHeap is what the shapes ask of a contender. All three are called through it, so each pays the same for a call.
type minHeap[K, V any] interface {
	Push(K, V)
	Pop() (K, V, bool)
	Peek() (K, V, bool)
	Replace(K, V) (K, V, bool)
}

// contenders make pq's queue, the hand-written heap and container/heap's, in that order.
type contenders[K, V any] [3]func() minHeap[K, V]

func ofOrdered[K cmp.Ordered, V any]() contenders[K, V] {
	return contenders[K, V]{
		func() minHeap[K, V] { return pq.New[K, V]() },
		func() minHeap[K, V] { return new(orderedHeap[K, V]) },
		func() minHeap[K, V] {
			h := new(orderedBoxes[K, V])
			return &standardHeap[K, V]{&h.pairs, h}
		},
	}
}

func ofFunc[K, V any](compare func(a, b K) int) contenders[K, V] {
	return contenders[K, V]{
		func() minHeap[K, V] { return pq.NewFunc[K, V](compare) },
		func() minHeap[K, V] { return &funcHeap[K, V]{compare: compare} },
		func() minHeap[K, V] {
			h := &funcBoxes[K, V]{compare: compare}
			return &standardHeap[K, V]{&h.pairs, h}
		},
	}
}

type pair[K, V any] struct {
	value V
	key   K
}

// pairs is the slice under each baseline.
type pairs[K, V any] struct{ all []pair[K, V] }

func (p *pairs[K, V]) Peek() (key K, value V, ok bool) {
	if len(p.all) == 0 {
		return key, value, false
	}
	return p.all[0].key, p.all[0].value, true
}

func (p *pairs[K, V]) takeLast() pair[K, V] {
	n := len(p.all) - 1
	last := p.all[n]
	p.all[n], p.all = pair[K, V]{}, p.all[:n]
	return last
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// orderedHeap is a binary heap as an expert would write it: it compares inline, moves a hole
// where others swap, and chooses a child without a branch.
type orderedHeap[K cmp.Ordered, V any] struct{ pairs[K, V] }

func (h *orderedHeap[K, V]) Push(key K, value V) {
	h.all = append(h.all, pair[K, V]{})
	all, hole := h.all, len(h.all)-1
	for up := (hole - 1) >> 1; hole > 0 && key < all[up].key; hole, up = up, (up-1)>>1 {
		all[hole] = all[up]
	}
	all[hole] = pair[K, V]{value, key}
}

func (h *orderedHeap[K, V]) sink(key K) (hole int) {
	for all, child := h.all, 1; child < len(all); hole, child = child, 2*child+1 {
		if child+1 < len(all) {
			child += count(all[child+1].key < all[child].key)
		}
		if all[child].key >= key {
			break
		}
		all[hole] = all[child]
	}
	return hole
}

func (h *orderedHeap[K, V]) Pop() (key K, value V, ok bool) {
	if key, value, ok = h.Peek(); ok {
		if last := h.takeLast(); len(h.all) > 0 {
			h.all[h.sink(last.key)] = last
		}
	}
	return key, value, ok
}

func (h *orderedHeap[K, V]) Replace(key K, value V) (K, V, bool) {
	old := h.all[0]
	h.all[h.sink(key)] = pair[K, V]{value, key}
	return old.key, old.value, true
}

// funcHeap is orderedHeap with a call for each comparison.
type funcHeap[K, V any] struct {
	pairs[K, V]
	compare func(a, b K) int
}

func (h *funcHeap[K, V]) Push(key K, value V) {
	h.all = append(h.all, pair[K, V]{})
	all, hole := h.all, len(h.all)-1
	for up := (hole - 1) >> 1; hole > 0 && h.compare(key, all[up].key) < 0; hole, up = up, (up-1)>>1 {
		all[hole] = all[up]
	}
	all[hole] = pair[K, V]{value, key}
}

func (h *funcHeap[K, V]) sink(key K) (hole int) {
	for all, child := h.all, 1; child < len(all); hole, child = child, 2*child+1 {
		if child+1 < len(all) {
			child += count(h.compare(all[child+1].key, all[child].key) < 0)
		}
		if h.compare(all[child].key, key) >= 0 {
			break
		}
		all[hole] = all[child]
	}
	return hole
}

func (h *funcHeap[K, V]) Pop() (key K, value V, ok bool) {
	if key, value, ok = h.Peek(); ok {
		if last := h.takeLast(); len(h.all) > 0 {
			h.all[h.sink(last.key)] = last
		}
	}
	return key, value, ok
}

func (h *funcHeap[K, V]) Replace(key K, value V) (K, V, bool) {
	old := h.all[0]
	h.all[h.sink(key)] = pair[K, V]{value, key}
	return old.key, old.value, true
}

// boxes is heap.Interface but for Less. Its Push and Pop pass an item as an any, which allocates.
type boxes[K, V any] struct{ pairs[K, V] }

func (b *boxes[K, V]) Len() int      { return len(b.all) }
func (b *boxes[K, V]) Swap(i, j int) { b.all[i], b.all[j] = b.all[j], b.all[i] }
func (b *boxes[K, V]) Pop() any      { return b.takeLast() }

func (b *boxes[K, V]) Push(item any) {
	b.all = append(b.all, item.(pair[K, V])) //nolint:forcetypeassert // container/heap is untyped
}

type orderedBoxes[K cmp.Ordered, V any] struct{ boxes[K, V] }

func (b *orderedBoxes[K, V]) Less(i, j int) bool { return b.all[i].key < b.all[j].key }

type funcBoxes[K, V any] struct {
	boxes[K, V]
	compare func(a, b K) int
}

func (b *funcBoxes[K, V]) Less(i, j int) bool { return b.compare(b.all[i].key, b.all[j].key) < 0 }

// standardHeap drives container/heap.
type standardHeap[K, V any] struct {
	*pairs[K, V]
	boxes heap.Interface
}

func (h *standardHeap[K, V]) Push(key K, value V) { heap.Push(h.boxes, pair[K, V]{value, key}) }

func (h *standardHeap[K, V]) Pop() (key K, value V, ok bool) {
	if key, value, ok = h.Peek(); ok {
		heap.Pop(h.boxes)
	}
	return key, value, ok
}

func (h *standardHeap[K, V]) Replace(key K, value V) (K, V, bool) {
	old := h.all[0]
	h.all[0] = pair[K, V]{value, key}
	heap.Fix(h.boxes, 0)
	return old.key, old.value, true
}
