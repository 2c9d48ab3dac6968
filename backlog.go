package kprio

import (
	"cmp"
	"slices"

	"github.com/kprio/kprio/internal/seq"
)

const (
	maxLanes    = 16
	segmentSize = 254
)

// backlog is a strict priority queue for one goroutine at a time, shaped for what servers submit: a few
// classes of priority, within each of which keys are equal or rise with time. Such a stream falls into a
// few sorted lanes, as in patience sorting, and needs no further sorting. What fits no lane goes to the
// general queue.
type backlog[K cmp.Ordered, V any] struct {
	lanes []lane[K, V] // none is empty, and their last keys fall
	best  int          // a lane with the least first key
	rest  seq.Queue[K, V]
	spare []*segment[K, V] // at most maxLanes
}

// lane is a first-in first-out list with keys that never fall.
type lane[K, V any] struct {
	first, last K
	head, tail  *segment[K, V]
}

type segment[K, V any] struct {
	next     *segment[K, V]
	from, to int
	items    [segmentSize]seq.Item[K, V]
}

func makeBacklog[K cmp.Ordered, V any]() backlog[K, V] {
	return backlog[K, V]{rest: seq.Make(seq.Ordered[K, V]())}
}

func (b *backlog[K, V]) empty() bool { return len(b.lanes) == 0 && b.rest.Len() == 0 }

func (b *backlog[K, V]) push(key K, value V) {
	n := len(b.lanes)
	at := n - 1
	if n == 0 || cmp.Less(key, b.lanes[at].last) {
		if n == maxLanes || b.rest.Len() > 0 { // the stream has shown that lanes do not suit it
			b.rest.Push(key, value)
			return
		}
		s := b.newSegment()
		b.lanes = append(b.lanes, lane[K, V]{first: key, head: s, tail: s})
		if at = n; n == 0 || cmp.Less(key, b.lanes[b.best].first) {
			b.best = n
		}
	} else {
		// Counting, unlike searching, has no branch to mispredict on a random class.
		at = 0
		for i := range b.lanes {
			above := 0
			if cmp.Less(key, b.lanes[i].last) {
				above = 1
			}
			at += above
		}
	}
	l := &b.lanes[at]
	if l.tail.to == segmentSize {
		l.tail.next = b.newSegment()
		l.tail = l.tail.next
	}
	l.tail.items[l.tail.to] = seq.Item[K, V]{Key: key, Value: value}
	l.tail.to++
	l.last = key
}

// peek returns the least key of a backlog that is not empty, and whether a lane has it.
func (b *backlog[K, V]) peek() (key K, inLane bool) {
	if b.rest.Len() > 0 {
		b.rest.Ready(nil)
		if key = b.rest.Min().Key; len(b.lanes) == 0 || cmp.Less(key, b.lanes[b.best].first) {
			return key, false
		}
	}
	return b.lanes[b.best].first, true
}

// take removes the item that peek has just found.
func (b *backlog[K, V]) take(inLane bool) V {
	if !inLane {
		return b.rest.Take().Value
	}
	l := &b.lanes[b.best]
	s, key := l.head, l.first
	value := s.items[s.from].Value
	s.items[s.from] = seq.Item[K, V]{}
	if s.from++; s.from == s.to {
		l.head = s.next
		s.next, s.from, s.to = nil, 0, 0
		if len(b.spare) < maxLanes {
			b.spare = append(b.spare, s)
		}
	}
	if l.head == nil {
		b.lanes = slices.Delete(b.lanes, b.best, b.best+1)
	} else if l.first = l.head.items[l.head.from].Key; !cmp.Less(key, l.first) {
		return value
	}
	b.best = 0
	for i := 1; i < len(b.lanes); i++ {
		if cmp.Less(b.lanes[i].first, b.lanes[b.best].first) {
			b.best = i
		}
	}
	return value
}

func (b *backlog[K, V]) newSegment() *segment[K, V] {
	last := len(b.spare) - 1
	if last < 0 {
		return new(segment[K, V])
	}
	s := b.spare[last]
	b.spare = slices.Delete(b.spare, last, last+1)
	return s
}
