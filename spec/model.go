package spec

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Guarantee names what a pop may skip. The values are those of the history format.
type Guarantee string

const (
	// Central lets a pop skip an item that another place pushed, until the
	// item's own k pushes have followed it. A pop skips at most k items.
	Central Guarantee = "central"
	// Hybrid lets a pop skip an item that another place pushed, until that
	// place has followed it with the item's own k pushes. With P places a pop
	// skips at most (P-1)k items.
	Hybrid Guarantee = "hybrid"
	// Structural lets a pop skip rho items, whatever their age or place.
	Structural Guarantee = "structural"
	// Bag lets a pop skip anything.
	Bag Guarantee = "bag"
)

// Temporal reports whether g depends on the age of items, so that each has a k.
func (g Guarantee) Temporal() bool { return g == Central || g == Hybrid }

// Model is a guarantee as a sequential state machine. Its methods never change
// the State they are given.
type Model struct {
	Guarantee Guarantee
	Rho       int // the most that a pop skips; for Structural only
}

// Validate reports an unknown guarantee or a negative rho.
func (m Model) Validate() error {
	switch {
	case !slices.Contains([]Guarantee{Central, Hybrid, Structural, Bag}, m.Guarantee):
		return fmt.Errorf("unknown guarantee %.40q: want central, hybrid, structural or bag", m.Guarantee)
	case m.Rho < 0:
		return fmt.Errorf("rho is %d: want 0 or more", m.Rho)
	}
	return nil
}

// Forever is the k of an item that never grows too old to skip.
const Forever = math.MaxInt

// Item is what a push adds.
type Item struct {
	ID    int64 // unique among pushes
	Key   int64
	Place int // the place that pushed it
	K     int // for Central and Hybrid only
}

// Live is an item in a State.
type Live struct {
	Item
	// Grace is how many more pushes it takes until no pop may skip the item.
	// It is 0 under Structural and Bag.
	Grace int
}

// State is the live items in order of ID, so that states which allow the same
// futures are equal as slices. The nil State is an empty queue.
type State []Live

func (s State) find(id int64) (int, bool) {
	return slices.BinarySearchFunc(s, id, func(y Live, id int64) int { return cmp.Compare(y.ID, id) })
}

// Push returns the state after x is pushed, which is always allowed.
func (m Model) Push(s State, x Item) State {
	next := append(make(State, 0, len(s)+1), s...)
	added := Live{Item: x}
	if m.Guarantee.Temporal() {
		added.Grace = x.K
		for i, y := range next {
			counts := m.Guarantee == Central || y.Place == x.Place
			if counts && y.Grace > 0 && y.Grace != Forever {
				next[i].Grace--
			}
		}
	}
	at, _ := next.find(x.ID)
	return slices.Insert(next, at, added)
}

// Pop returns the state after a pop at place returns item id, or s and a
// *Violation if it may not.
func (m Model) Pop(s State, place int, id int64) (State, error) {
	at, live := s.find(id)
	if !live {
		return s, &Violation{Guarantee: m.Guarantee, Cause: NotLive}
	}
	if err := m.skip(s, place, func(y Live) bool { return y.Key < s[at].Key }); err != nil {
		return s, err
	}
	return slices.Concat(s[:at], s[at+1:]), nil
}

// PopNothing returns a *Violation if a pop at place may not return nothing.
// alone says that the pop overlaps no other operation.
func (m Model) PopNothing(s State, place int, alone bool) error {
	if alone && len(s) > 0 {
		return &Violation{Guarantee: m.Guarantee, Cause: EmptyAlone, Item: s[0].Item, Count: len(s)}
	}
	return m.skip(s, place, func(Live) bool { return true })
}

// skip is rule 3: may a pop at place skip the items for which skipped is true?
func (m Model) skip(s State, place int, skipped func(Live) bool) error {
	count := 0
	var last Item
	for _, y := range s {
		if !skipped(y) {
			continue
		}
		count, last = count+1, y.Item
		switch {
		case !m.Guarantee.Temporal():
		case y.Place == place:
			return &Violation{Guarantee: m.Guarantee, Cause: SkippedOwn, Item: y.Item}
		case y.Grace == 0:
			return &Violation{Guarantee: m.Guarantee, Cause: SkippedOld, Item: y.Item}
		}
	}
	if m.Guarantee == Structural && count > m.Rho {
		return &Violation{Guarantee: m.Guarantee, Cause: SkippedTooMany, Item: last, Count: count, Bound: m.Rho}
	}
	return nil
}
