package hand

import (
	"github.com/kprio/kprio/internal/args"
	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/buckets"
	"github.com/kprio/kprio/internal/seq"
)

// Place is one handle on a queue. One goroutine uses it at a time.
type Place[K, V any] struct {
	_     atomics.Pad
	slot  *slot
	hands []*hand[K, V]
	store buckets.Client[K, V]
	unit  int

	drop func(K, V) bool
	sift seq.Sift[K, V]

	table   *Table[K, V]
	index   int
	victims []*buckets.Store[K, V]
	spare   *hand[K, V] // empty, and in no slot
	_       atomics.Pad
}

// Place returns place i of the table, which trades with store in blocks of up
// to unit items. victims has every place's store, or is nil if all share one.
func (t *Table[K, V]) Place(i, unit int, store *buckets.Store[K, V], victims []*buckets.Store[K, V]) Place[K, V] {
	return Place[K, V]{
		slot: &t.slots[i], hands: t.hands, store: buckets.MakeClient(store, t.order, unit), unit: unit,
		table: t, index: i, victims: victims, spare: t.hands[2+2*i],
	}
}

// DropDead has pops discard the dead items near the front. pkg names the queue in a panic.
func (p *Place[K, V]) DropDead(pkg string, dead func(K, V) bool, dropped func(int, K, V)) {
	p.drop = args.Dropper(pkg, p.index, dead, dropped)
	p.sift = func(items []seq.Item[K, V]) (kept int) {
		// Nothing branches on an answer until all are in, so the cache misses of dead overlap.
		var isDead [seq.LeafSize]bool
		for i := range items {
			isDead[i] = dead(items[i].Key, items[i].Value)
		}
		for i, item := range items {
			if !isDead[i] {
				items[kept] = item
				kept++
			} else if dropped != nil {
				dropped(p.index, item.Key, item.Value)
			}
		}
		return kept
	}
}

// Push adds an item to the hand, and moves part of a full hand to the store.
func (p *Place[K, V]) Push(key K, value V) {
	h := p.pickUp()
	if p.store.Above(key) {
		h.far = append(h.far, seq.Item[K, V]{Key: key, Value: value})
	} else {
		h.near.Push(key, value)
	}
	if h.len() > 2*p.unit {
		p.makeRoom(h)
		h.far = p.store.Deposit(h.far)
	}
	p.putDown(h)
}

// Pop returns the least item of the hand, once that is at or under the floor.
//
// It takes effect in its last Refresh. It then skips nothing in its own hand,
// at most the store's slack in the store, and whatever other places hold. A pop
// that fails takes effect where it last saw the store empty.
func (p *Place[K, V]) Pop() (key K, value V, ok bool) {
	h := p.pickUp()
	for {
		p.store.Refresh()
		if h.near.Ready(p.sift) && !p.store.Above(h.near.Min().Key) {
			item := h.near.Take()
			if p.drop != nil && p.drop(item.Key, item.Value) {
				continue
			}
			p.putDown(h)
			return item.Key, item.Value, true
		}
		if p.trade(h) {
			continue
		}
		if h, ok = p.steal(h); !ok {
			p.putDown(h)
			return key, value, false
		}
	}
}

// makeRoom leaves at most one unit in near, its least item among them.
func (p *Place[K, V]) makeRoom(h *hand[K, V]) {
	if h.near.Len() > p.unit {
		h.far = h.near.Shed(p.unit, h.far)
	}
}

// trade exchanges far for the least items of the store, and helps to split
// them out of a large bucket. It fails if hand and store are both empty.
func (p *Place[K, V]) trade(h *hand[K, V]) bool {
	p.makeRoom(h)
	var held *K
	if h.near.Ready(nil) {
		held = &h.near.Min().Key
	}
	p.settle(h, held, buckets.Unsorted)
	return h.near.Len() > 0
}

// settle passes far, the last haul, to the store until it need not go back.
func (p *Place[K, V]) settle(h *hand[K, V], held *K, haul buckets.Haul) {
	for haul == buckets.Unsorted {
		h.far, haul = p.store.Exchange(h.far, held)
	}
	h.gather()
}

// gather moves far into near.
func (h *hand[K, V]) gather() {
	h.near.PushAll(h.far)
	clear(h.far)
	h.far = h.far[:0]
}
