package kprio

import (
	"sync"
	"sync/atomic"

	"github.com/kprio/kprio/internal/engine"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/spec"
)

// station is a place of a Pool, whose pops also draw on the inbox.
type station[K any] struct {
	place  spec.Place[K, engine.Task[Job[K]]]
	kPlace spec.KPlace[K, engine.Task[Job[K]]]
	inbox  *inbox[K]
	spawns *spawns
	tally  *tally
}

// addStations puts a station in front of each place of q.
func (p *pool[K]) addStations(q *queues.Queue[K, engine.Task[Job[K]]]) {
	for i, place := range q.Places {
		s := &station[K]{place: place, inbox: &p.inbox, spawns: &p.spawns, tally: new(tally)}
		if q.Places[i] = s; q.KPlaces != nil {
			s.kPlace, q.KPlaces[i] = q.KPlaces[i], s
		}
		p.spawns.tallies = append(p.spawns.tallies, s.tally)
	}
	if gather := q.Gather; gather != nil {
		q.Gather = func(place int) {
			if p.spawns.possible() {
				gather(place)
			}
		}
	}
}

func (s *station[K]) Push(key K, t engine.Task[Job[K]]) {
	s.spawns.note(s.tally)
	s.place.Push(key, t)
}

func (s *station[K]) PushK(key K, t engine.Task[Job[K]], k int) {
	s.spawns.note(s.tally)
	s.kPlace.PushK(key, t, k)
}

func (s *station[K]) Pop() (key K, t engine.Task[Job[K]], ok bool) {
	e := s.inbox.engine
	if e.Crowded() {
		return key, t, false
	}
	if s.spawns.possible() {
		if key, t, ok = s.place.Pop(); ok {
			s.tally.popped.Add(1)
		} else {
			s.spawns.review()
		}
	}
	if s.inbox.occupied.Load() || ok && e.Crowded() {
		return s.inbox.better(key, t, ok)
	}
	return key, t, ok
}

// spawns knows when the relaxed queue is certainly empty. Pops then leave it alone, since one that fails
// looks at every place. spec/tla/Spawns.tla is its model.
//
// A spawner counts its job and then sets the state. A reviewer marks the state, finds the counts equal, and
// clears the state if the mark is still there. So the reviewer sees the count or the spawner erases the mark.
type spawns struct {
	tallies  []*tally // constant
	state    atomic.Uint32
	_        engine.Padding
	reviewer sync.Mutex // so that a mark is the reviewer's own
}

const (
	noSpawns uint32 = iota
	someSpawns
	underReview
)

func (s *spawns) possible() bool { return s.state.Load() != noSpawns }

func (s *spawns) note(t *tally) {
	t.pushed.Add(1)
	if s.state.Load() != someSpawns {
		s.state.Store(someSpawns)
	}
}

func (s *spawns) review() {
	if !s.reviewer.TryLock() {
		return
	}
	defer s.reviewer.Unlock()
	if s.state.CompareAndSwap(someSpawns, underReview) || s.state.Load() == underReview {
		if s.waiting() == 0 {
			s.state.CompareAndSwap(underReview, noSpawns)
		}
	}
}

// waiting returns no less than the number of jobs that were in the relaxed queue between its two loops.
func (s *spawns) waiting() (n int64) {
	for _, t := range s.tallies {
		n -= t.popped.Load()
	}
	for _, t := range s.tallies {
		n += t.pushed.Load()
	}
	return n
}
