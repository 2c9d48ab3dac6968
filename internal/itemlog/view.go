package itemlog

import (
	"slices"

	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/seq"
)

// Finder is the part of a pop that differs between the queues.
type Finder[K, V any] interface {
	// Read adds the cells of a published segment to the view, but for those it
	// has added before. Segments come oldest first.
	Read(segment *Segment[K, V])
	// Search looks among unpublished items when the view is empty and has read
	// the log up to head. It reports whether the pop should try again.
	Search(head *Head[K, V]) bool
}

// View is one place's index of the items it knows. Only that place uses it.
type View[K, V any] struct {
	// Drop, if not nil, is shown each item taken, and returns true to discard it.
	Drop func(key K, value V) bool

	log     *Log[K, V]
	finder  Finder[K, V]
	refs    seq.Queue[K, Ref]
	pins    pins[K, V]
	sift    seq.Sift[K, Ref]
	version uint64 // every live item published up to this version is in refs
	purgeAt int    // the size at which refs is next cleared of taken items
	unread  []*Segment[K, V]

	takes, reportEvery int // takes not yet reported to the log's pace, and their limit
	unswept            bool
}

// minPurge is the size below which a view is not worth purging.
const minPurge = 1024

// Init makes v an empty view of the log. It must not be copied afterwards.
func (v *View[K, V]) Init(log *Log[K, V], order seq.Order[K, Ref], finder Finder[K, V]) {
	*v = View[K, V]{
		log: log, finder: finder, refs: seq.Make(order), sift: v.pins.keepLive,
		version: 1, purgeAt: minPurge, reportEvery: atomics.Size(1024, 1),
	}
}

// Pop takes the least item that the place knows.
//
// It takes effect at its last read of the head. Then the view holds every live
// item that is published or the place's own, and each smaller item in it has
// been seen gone. That is why the head is read after the front is cleared, and
// again after every lost race.
func (v *View[K, V]) Pop() (key K, value V, ok bool) {
	for {
		found := v.clearFront()
		head := v.log.Head()
		if head.Version != v.version {
			v.read(head)
			continue
		}
		if !found {
			if v.finder.Search(head) {
				continue
			}
			v.pins.shrink(&v.refs)
			if v.unswept { // all that is published is gone, so this frees all that it visits
				v.sweep(head)
			}
			return key, value, false
		}
		ref := v.refs.Take()
		cell := v.pins.cell(ref.Value)
		v.pins.release(ref.Value)
		if value, ok := cell.take(); ok {
			if v.takes++; v.takes == v.reportEvery {
				v.reportTakes(head)
			}
			if v.Drop == nil || !v.Drop(ref.Key, value) {
				return ref.Key, value, true
			}
		}
	}
}

// clearFront discards references to taken items until the least is live.
func (v *View[K, V]) clearFront() bool {
	for v.refs.Ready(v.sift) {
		if !v.pins.cell(v.refs.Min().Value).gone() {
			return true
		}
		v.pins.release(v.refs.Take().Value)
	}
	return false
}

// CatchUp reads the log, and returns the head up to which it has.
func (v *View[K, V]) CatchUp() *Head[K, V] {
	head := v.log.Head()
	if head.Version != v.version {
		v.read(head)
	}
	return head
}

func (v *View[K, V]) read(head *Head[K, V]) {
	unread := head.since(v.version, v.unread)
	for _, segment := range slices.Backward(unread) {
		v.finder.Read(segment)
	}
	v.version = head.Version
	if cap(unread) <= minPurge {
		clear(unread)
		v.unread = unread[:0]
	} else {
		clear(v.unread[:cap(v.unread)])
	}
	// Items that others take before they reach this place's front would pile up.
	if v.refs.Len() > v.purgeAt {
		v.refs.Filter(v.sift)
		v.purgeAt = 2*v.refs.Len() + minPurge
	}
	v.purgeAt = min(v.purgeAt, 4*v.refs.Len()+minPurge)
}

// Add indexes the item of cells[i], which is shared, and reports whether it was
// still live. Calls for one run of cells are cheapest in a row.
func (v *View[K, V]) Add(cells []Cell[K, V], i int) bool {
	cell := &cells[i]
	if cell.gone() {
		return false
	}
	v.refs.Push(cell.key, v.pins.ref(cells, i))
	return true
}

func (v *View[K, V]) reportTakes(head *Head[K, V]) {
	v.takes, v.unswept = 0, true
	v.pins.shrink(&v.refs)
	if v.log.pace.due(v.reportEvery) {
		v.sweep(head)
	}
}

func (v *View[K, V]) sweep(head *Head[K, V]) {
	v.log.sweep(head)
	v.unswept = false
}
