// Package itemlog is what centralk and hybridk share: a log of published items
// that every place reads, and the pop that takes the least item a place knows.
// The two queues differ in where an item waits until it is published.
//
// The log is linked from newest to oldest, and a place remembers how far it has
// read by number, not by pointer. So an idle place keeps no later block alive.
package itemlog

import (
	"github.com/kprio/kprio/internal/atomics"
)

// Segment is a run of published cells within one block. After publication only
// older changes, and only to skip segments whose cells are all gone.
type Segment[K, V any] struct {
	Cells []Cell[K, V]
	// Source and First say where the cells waited, in the queue's own terms, so
	// that a place can pass over those it has found there.
	Source, First uint64

	version uint64 // of the head that published it
	older   atomics.Pointer[Segment[K, V]]
}

// Head is one state of the log. It is immutable.
type Head[K, V any] struct {
	// Version counts up from 1.
	Version uint64
	// Window is where centralk puts new items while this head is current, in blocks.
	Window [][]Cell[K, V]

	newest *Segment[K, V]
}

// Log is the shared part of a queue.
type Log[K, V any] struct {
	_    atomics.Pad
	head atomics.Pointer[Head[K, V]]
	_    atomics.Pad
	pace sweepPace
}

// NewLog returns an empty log whose first head has the given window.
func NewLog[K, V any](window [][]Cell[K, V]) *Log[K, V] {
	l := new(Log[K, V])
	l.head.Store(&Head[K, V]{Version: 1, Window: window})
	return l
}

// Head returns the current head.
func (l *Log[K, V]) Head() *Head[K, V] { return l.head.Load() }

// Batch is segments on their way into the log. The zero value is empty.
type Batch[K, V any] struct{ newest, oldest *Segment[K, V] }

// Add appends a segment. No other place can see it until the batch is published.
func (b *Batch[K, V]) Add(cells []Cell[K, V], source, first uint64) {
	segment := &Segment[K, V]{Cells: cells, Source: source, First: first}
	if b.oldest == nil {
		b.oldest = segment
	} else {
		segment.link(b.newest)
	}
	b.newest = segment
}

// link and unpublishedOlder touch segments that only the caller can see.
func (s *Segment[K, V]) link(older *Segment[K, V])        { s.older.Store(older) }
func (s *Segment[K, V]) unpublishedOlder() *Segment[K, V] { return s.older.Load() }

// Publish appends a batch, which is not empty, and opens a window, in one step.
// It fails if seen is no longer the head; the batch can then be tried again.
func (l *Log[K, V]) Publish(seen *Head[K, V], batch Batch[K, V], window [][]Cell[K, V]) bool {
	next := &Head[K, V]{Version: seen.Version + 1, Window: window, newest: batch.newest}
	for s := batch.newest; s != batch.oldest; s = s.unpublishedOlder() {
		s.version = next.Version
	}
	batch.oldest.version = next.Version
	batch.oldest.link(seen.newest)
	return l.head.CompareAndSwap(seen, next)
}

// since appends to out, newest first, the segments published after the given
// version, up to h. It may leave out those that hold no live item.
func (h *Head[K, V]) since(version uint64, out []*Segment[K, V]) []*Segment[K, V] {
	for s := h.newest; s != nil && s.version > version; s = s.older.Load() {
		out = append(out, s)
	}
	return out
}
