// Package parking puts idle workers to sleep, wakes them, and notices when all are asleep.
// spec/tla/Scheduler.tla is its model, and the explorer runs this code.
//
// The difficulty is that a failed pop proves little. It shows that the queue is empty only if it
// overlapped no other operation, be that a push, a pop or another failed pop. So whoever may have
// made a pop fail takes on the duty of looking again or of waking someone:
//
//   - A worker without a task is spinning or parked. It announces that it parks, then makes one last
//     pop, and sleeps only if that fails.
//   - After each push, after each successful pop, and on ceasing to spin, a worker calls Offer, which
//     wakes a parked worker unless one is spinning. A spinner has its own last pop still to come.
//   - Last pops take turns, since two could make each other fail with no one left to look again.
//
// Hence no task waits while a worker sleeps, unless another is on its way to the queue, even when the
// task sits unpublished at the place of a blocked worker. And once all are asleep, the latest of their
// last pops overlapped nothing, so the queue is empty: the end needs no shared count of tasks.
//
// Workers beyond the lot's size sleep on a bench, where no offer reaches them. While more than size are
// off it, the lot is crowded: every pop must fail, and a worker that falls asleep goes to the bench. Ending
// the crowd makes pops succeed again, so that too comes with an offer.
//
// A worker that has no unfinished task is vacant. On the bench it needs no goroutine, so that goroutine retires:
// the seat is then as it was at first, and the next ring starts another.
package parking

import (
	"runtime"

	"github.com/kprio/kprio/internal/atomics"
)

const (
	oneParked   uint64 = 1
	oneSpinning uint64 = 1 << 32
	minusOne           = ^uint64(0)
)

// Config is what a Lot needs from its owner.
type Config struct {
	Seats []*Seat
	Size  int
	// Outsiders says that tasks also come from goroutines that have no seat.
	Outsiders bool
	// Start is called when a worker that has no goroutine is needed, and has one call Join.
	Start func(worker int)
	// AllAsleep is called, with no lock held, by the last worker to fall asleep.
	AllAsleep func()
}

// Lot is where the workers of one engine park. At first all are asleep.
type Lot struct {
	_    atomics.Pad
	idle atomics.Uint64 // spinning workers × oneSpinning + parked workers × oneParked; read for every task
	_    atomics.Pad

	crowded               atomics.Uint32 // written under mu
	config                Config
	maxSpinners           uint64
	spinRounds, pauseStep int
	_                     atomics.Pad

	lastPop mutex

	mu     mutex
	rows   [onBench + 1][]*Seat // the seats in each state but awake
	asleep int                  // workers on the bench, and parked ones whose last pop has failed
	size   int
}

// Init prepares l, which must not be copied afterwards.
func (l *Lot) Init(c Config) {
	l.config, l.size, l.asleep = c, c.Size, len(c.Seats)
	l.maxSpinners = uint64(atomics.Size(runtime.GOMAXPROCS(0)/2, 1))
	l.spinRounds, l.pauseStep = atomics.Size(16, 1), atomics.Size(128, 0)
	l.rows[parked] = make([]*Seat, 0, c.Size)
	for i := len(c.Seats) - 1; i >= 0; i-- {
		s := c.Seats[i]
		s.worker, s.asleep, s.bell = i, true, newBell()
		s.vacant.Store(1)
		if i < c.Size {
			l.move(s, parked)
		} else {
			l.move(s, onBench)
		}
	}
	l.idle.Store(uint64(c.Size) * oneParked)
}

// AnyIdle reports whether some worker is spinning or parked.
func (l *Lot) AnyIdle() bool { return l.idle.Load() != 0 }

// needsWaking reports whether some workers are parked and none is spinning.
func (l *Lot) needsWaking() bool { return l.idle.Load()-1 < oneSpinning-1 }

// Offer makes sure that an idle worker, if there is one, will look at the queue.
func (l *Lot) Offer() {
	if l.needsWaking() {
		l.wakeOne()
	}
}

func (l *Lot) wakeOne() {
	l.mu.Lock()
	woken := l.offerLocked()
	l.mu.Unlock()
	l.ring(woken)
}

// offerLocked returns the seat to ring, if any.
func (l *Lot) offerLocked() *Seat {
	if !l.needsWaking() {
		return nil
	}
	s := l.rows[parked][len(l.rows[parked])-1]
	l.unparkLocked(s)
	return s
}

// Alert makes the worker at s return from Search, now or when it next calls it, even from the bench.
func (l *Lot) Alert(s *Seat) {
	s.alerted.Store(1)
	l.unpark(s)
	l.ring(s)
}

// AlertAll alerts every worker, but starts none for it.
func (l *Lot) AlertAll() {
	for _, s := range l.config.Seats {
		if s.alerted.Store(1); s.started.Load() != 0 {
			l.unpark(s)
			s.bell.ring()
		}
	}
}

// Search calls pop until it succeeds or s is alerted, spinning at first and then sleeping. A vacant
// worker accepts a task from Delegate meanwhile. Search returns false if the caller has retired, and
// so must no longer touch the worker.
func (l *Lot) Search(s *Seat, vacant bool, pop func() bool) (held bool) {
	l.idle.Add(oneSpinning)
	if vacant {
		s.vacant.Store(1)
	}
	return l.search(s, pop)
}

// Join is the first Search of a goroutine, whose worker is vacant and begins asleep.
func (l *Lot) Join(s *Seat, pop func() bool) (held bool) {
	if s.Alerted() { // AlertAll may have passed it over
		l.unpark(s)
	}
	if s.state.Load() == onBench { // a late ring has started this goroutine
		l.mu.Lock()
		retired := s.retire()
		l.mu.Unlock()
		if retired {
			return false
		}
	}
	s.awaitWaking()
	return l.search(s, pop)
}

func (l *Lot) search(s *Seat, pop func() bool) (held bool) {
	for !l.spin(s, pop) {
		l.announce(s)
		if l.popInTurn(s, pop) {
			l.unpark(s)
			break
		}
		if !l.sleep(s) {
			return false
		}
	}
	s.occupy()
	l.idle.Add(^oneSpinning + 1)
	l.Offer()
	return true
}

// spin reports whether the search is over. It pauses between pops, because they touch the cache lines of
// busy workers. It never yields: in a busy process, that puts a goroutine behind all others for a time
// slice each, while one that sleeps is woken to the front.
func (l *Lot) spin(s *Seat, pop func() bool) bool {
	for round := 0; round < l.spinRounds && (round == 0 || l.worthSpinning()); round++ {
		for range round * l.pauseStep {
			if s.Alerted() {
				return true
			}
		}
		if s.try(pop) {
			return true
		}
	}
	return false
}

// worthSpinning reports whether a core is to spare, and someone could bring a task.
func (l *Lot) worthSpinning() bool {
	idle := l.idle.Load()
	spinning := idle / oneSpinning
	return spinning <= l.maxSpinners && (l.config.Outsiders || spinning+idle%oneSpinning < uint64(l.config.Size))
}

// announce turns a spinning worker into a parked one.
func (l *Lot) announce(s *Seat) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.move(s, parked)
	l.idle.Add(^oneSpinning + 1 + oneParked)
}

func (l *Lot) popInTurn(s *Seat, pop func() bool) bool {
	l.lastPop.Lock()
	defer l.lastPop.Unlock() // pop runs the user's predicate and comparison, which may panic
	return s.try(pop)
}

// sleep returns once s has been unparked, which may have happened already, or the caller has retired.
func (l *Lot) sleep(s *Seat) (held bool) {
	var woken *Seat
	l.mu.Lock()
	if s.state.Load() == parked {
		s.asleep = true
		l.asleep++
		if l.surplus() > 0 {
			l.move(s, onBench)
			l.idle.Add(minusOne)
			l.noteCrowd()
			woken = l.offerLocked()
		}
	}
	last, retired := l.asleep == len(l.config.Seats), s.retire()
	l.mu.Unlock()
	l.ring(woken)
	if last {
		l.config.AllAsleep()
	}
	if !retired {
		s.awaitWaking()
	}
	return !retired
}

// IfAllAsleep calls f if every worker is asleep, and keeps them so until f returns. Unless the lot is
// paused, with a size of 0, each task in the queue then has an offer still to come.
func (l *Lot) IfAllAsleep(f func(paused bool)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.asleep == len(l.config.Seats) {
		f(l.size == 0)
	}
}

// unpark turns s into a spinning worker if it is parked or on the bench.
func (l *Lot) unpark(s *Seat) {
	if s.state.Load() == awake {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unparkLocked(s)
}

func (l *Lot) unparkLocked(s *Seat) {
	if s.asleep {
		s.asleep = false
		l.asleep--
	}
	switch s.state.Load() {
	case parked:
		l.idle.Add(oneSpinning - oneParked)
		l.move(s, awake)
	case onBench:
		l.idle.Add(oneSpinning)
		l.setCrowded(l.surplus() >= 0) // before the worker can see that it is awake
		l.move(s, awake)
	}
}
