package strict

import (
	"slices"

	"github.com/kprio/kprio/internal/heaps"
	"github.com/kprio/kprio/internal/seq"
)

const (
	// Random keys would fill any number of lanes, to no gain. So only keys that repeat get more than a few.
	fewLanes, maxLanes = 16, 128
	segmentSize        = 62
	maxSpares          = 64
)

// Backlog is a strict priority queue for one goroutine at a time, in which equal keys come first in,
// first out. It is shaped for what servers submit: classes of priority, within each of which keys
// are equal or rise with time. Such a stream falls into a few sorted lanes, as in patience sorting, and
// needs no further sorting. What fits no lane goes to the rest.
//
// An item joins the first lane whose last key is not above its own. Last keys only rise, and a lane opens
// only at the end and while the rest is empty. So of two equal keys the later is never in an earlier lane,
// nor in a lane while the earlier is in the rest: ties go to the first lane, and to the rest last.
type Backlog[K, V any] struct {
	size          int
	order         Order[K, V]
	lanes         []lane[K, V] // none is empty
	firsts, lasts []K          // of each lane; lasts fall
	best          int          // the first lane with the least first key
	winners       tournament
	repeats       bool // whether a key has equalled the last of its lane, since there were fewLanes/2
	rest          numberedQueue[K, V]
	spare         []*segment[K, V] // at most maxSpares
}

// lane is a first-in first-out list with keys that never fall.
type lane[K, V any] struct{ head, tail *segment[K, V] }

type segment[K, V any] struct {
	next     *segment[K, V]
	from, to int
	items    [segmentSize]seq.Item[K, V]
}

func makeBacklog[K, V any](order Order[K, V]) Backlog[K, V] {
	return Backlog[K, V]{order: order, rest: numberedQueue[K, V]{keys: order.keys, items: heaps.Make[K, numbered[V]](order.rest)}}
}

// Len returns the number of items.
func (b *Backlog[K, V]) Len() int { return b.size }

// Push adds an item.
func (b *Backlog[K, V]) Push(key K, value V) {
	at := 0
	if len(b.lanes) > 0 {
		at = b.order.keys.above(b.lasts, key)
	}
	if at == len(b.lanes) {
		if b.rest.size > 0 || at == maxLanes || at >= fewLanes && !b.repeats { // the stream has shown that lanes do not suit it
			b.rest.push(key, value)
			b.size++
			return
		}
		b.openLane(key)
	} else if len(b.lanes) >= fewLanes/2 && !b.repeats {
		b.repeats = !b.order.keys.less(b.lasts[at], key)
	}
	l := &b.lanes[at]
	if l.tail.to == segmentSize {
		l.tail.next = b.newSegment()
		l.tail = l.tail.next
	}
	l.tail.items[l.tail.to] = seq.Item[K, V]{Key: key, Value: value}
	l.tail.to++
	b.lasts[at] = key
	b.size++
}

func (b *Backlog[K, V]) openLane(key K) {
	s := b.newSegment()
	b.lanes, b.firsts, b.lasts = append(b.lanes, lane[K, V]{s, s}), append(b.firsts, key), append(b.lasts, key)
	b.replay(len(b.lanes) - 1)
}

// replay finds the best lane again, after a change to the first key of one.
func (b *Backlog[K, V]) replay(lane int) {
	b.best = b.order.keys.replay(&b.winners, b.firsts, lane)
}

// Min returns the first item of a backlog that is not empty.
func (b *Backlog[K, V]) Min() (K, V) {
	if b.rest.size > 0 {
		if first := b.rest.min(); len(b.lanes) == 0 || b.order.keys.less(first.Key, b.firsts[b.best]) {
			return first.Key, first.Value.value
		}
	}
	s := b.lanes[b.best].head
	return s.items[s.from].Key, s.items[s.from].Value
}

// Pop removes the first item of a backlog that is not empty.
func (b *Backlog[K, V]) Pop() (key K, value V) {
	b.size--
	if b.rest.size > 0 {
		if first := b.rest.min(); len(b.lanes) == 0 || b.order.keys.less(first.Key, b.firsts[b.best]) {
			key, value = first.Key, first.Value.value
			b.rest.dropMin()
			return key, value
		}
	}
	s := b.lanes[b.best].head
	first := &s.items[s.from]
	key, value = first.Key, first.Value
	*first = seq.Item[K, V]{}
	if s.from++; s.from == s.to {
		if s = b.dropSegment(); s == nil {
			return key, value
		}
	}
	next := s.items[s.from].Key
	if b.firsts[b.best] = next; len(b.lanes) > 1 && b.order.keys.less(key, next) {
		b.replay(b.best)
	}
	return key, value
}

// dropSegment removes the empty head of the best lane, and returns the next. If there is none, the lane goes too.
func (b *Backlog[K, V]) dropSegment() *segment[K, V] {
	s := b.lanes[b.best].head
	next := s.next
	b.lanes[b.best].head = next
	s.next, s.from, s.to = nil, 0, 0
	if len(b.spare) < maxSpares {
		b.spare = append(b.spare, s)
	}
	if next == nil {
		// The lane with the least last key is the last lane. Only a wrong comparison empties another.
		last := len(b.lanes) - 1
		b.lanes[b.best], b.firsts[b.best] = b.lanes[last], b.firsts[last]
		b.lasts[b.best] = b.lasts[last]
		b.lanes, b.firsts, b.lasts = slices.Delete(b.lanes, last, last+1), slices.Delete(b.firsts, last, last+1), slices.Delete(b.lasts, last, last+1)
		b.repeats = b.repeats && last >= fewLanes/2
		b.replay(max(0, last-1))
	}
	return next
}

func (b *Backlog[K, V]) newSegment() *segment[K, V] {
	last := len(b.spare) - 1
	if last < 0 {
		return new(segment[K, V])
	}
	s := b.spare[last]
	b.spare[last], b.spare = nil, b.spare[:last]
	return s
}

// Clear removes every item, and compares none.
func (b *Backlog[K, V]) Clear() { *b = makeBacklog(b.order) }

// Tidy removes the items that their owner has given up, if they outnumber the live ones, of which there
// are so many. An owner that calls it whenever it gives one up pays for a constant number of moves each.
func (b *Backlog[K, V]) Tidy(live int, isLive func(V) bool) {
	if b.size-live <= live {
		return
	}
	kept := makeBacklog(b.order)
	kept.spare, b.spare = b.spare, nil
	for b.size > 0 && kept.size < live {
		if key, value := b.Pop(); isLive(value) {
			kept.Push(key, value)
		}
	}
	*b = kept
}
