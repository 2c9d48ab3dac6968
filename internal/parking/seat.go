package parking

import "github.com/kprio/kprio/internal/atomics"

// The states of a seat.
const (
	awake uint32 = iota
	parked
	onBench
)

// Seat is one worker's part in parking.
type Seat struct {
	alerted atomics.Uint32 // something other than the queue needs the worker; only the worker clears it
	state   atomics.Uint32 // written under Lot.mu
	started atomics.Uint32 // the worker has a goroutine; that one clears it, under Lot.mu
	worker  int
	asleep  bool // counted in Lot.asleep; under Lot.mu
	slot    int  // index in its row; under Lot.mu
	bell    bell // rung after state becomes awake or alerted is set; a stale ring is harmless

	// A vacant worker gets one task, from a pop or from Delegate. Each holds hands, and clears vacant.
	hands  mutex
	vacant atomics.Uint32
}

// Alerted reports whether the worker has an alert to answer.
func (s *Seat) Alerted() bool { return s.alerted.Load() != 0 }

// Answer clears the alert. The worker looks for its cause afterwards.
func (s *Seat) Answer() { s.alerted.Store(0) }

// Postpone undoes Answer.
func (s *Seat) Postpone() { s.alerted.Store(1) }

// AwaitAlert sleeps until the worker is alerted, without taking part in the lot.
func (s *Seat) AwaitAlert() {
	for !s.Alerted() {
		s.bell.wait()
	}
}

func (s *Seat) awaitWaking() {
	for s.state.Load() != awake {
		s.bell.wait()
	}
}

// try pops, unless the worker is alerted, and reports whether the search is over.
func (s *Seat) try(pop func() bool) bool {
	s.hands.Lock()
	defer s.hands.Unlock()
	if !s.Alerted() && !pop() {
		return false
	}
	s.vacant.Store(0)
	return true
}

func (s *Seat) occupy() {
	if s.vacant.Load() != 0 {
		s.hands.Lock()
		s.vacant.Store(0)
		s.hands.Unlock()
	}
}

// retire reports whether the worker can do without its goroutine, which is the caller, and if so lets that go.
// The caller holds Lot.mu. Whoever takes the worker off the bench does too, and rings afterwards.
func (s *Seat) retire() bool {
	if s.state.Load() != onBench || s.vacant.Load() == 0 {
		return false
	}
	s.started.Store(0)
	return true
}

// move changes the state of s, and its row.
func (l *Lot) move(s *Seat, to uint32) {
	if from := s.state.Load(); from != awake {
		row := l.rows[from]
		last := row[len(row)-1]
		row[s.slot], last.slot = last, s.slot
		l.rows[from] = row[:len(row)-1]
	}
	if to != awake {
		s.slot = len(l.rows[to])
		l.rows[to] = append(l.rows[to], s)
	}
	s.state.Store(to)
}

// ring makes the worker at s, unless s is nil, look at its seat.
func (l *Lot) ring(s *Seat) {
	switch {
	case s == nil:
	case s.started.Load() == 0 && s.started.Swap(1) == 0:
		l.config.Start(s.worker)
	default:
		s.bell.ring()
	}
}

// Delegate looks for a vacant worker that is not on the bench. If there is one, it calls give, which leaves
// a task where that worker looks after its Search, and alerts the worker.
func (l *Lot) Delegate(give func(worker int)) bool {
	if l.idle.Load() == 0 {
		return false
	}
	for _, s := range l.config.Seats {
		if s.vacant.Load() != 0 && s.state.Load() != onBench && l.summon(s, give) {
			l.ring(s)
			return true
		}
	}
	return false
}

func (l *Lot) summon(s *Seat, give func(worker int)) bool {
	s.hands.Lock()
	defer s.hands.Unlock()
	l.mu.Lock()
	defer l.mu.Unlock()
	if s.vacant.Load() == 0 || s.state.Load() == onBench {
		return false
	}
	give(s.worker)
	s.vacant.Store(0)
	s.alerted.Store(1)
	l.unparkLocked(s)
	return true
}
