package kprio

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// parking puts idle workers to sleep, wakes them, and notices when all are asleep.
// spec/tla/Scheduler.tla is its model.
//
// The difficulty is that a failed pop proves little. It shows that the queue is empty only if it
// overlapped no other operation, be that a push, a pop or another failed pop. So whoever may have
// made a pop fail takes on the duty of looking again or of waking someone:
//
//   - A worker without a task is spinning or parked. It announces that it parks, then makes one last
//     pop, and sleeps only if that fails.
//   - After each push, after each successful pop, and on ceasing to spin, a worker calls offer, which
//     wakes a parked worker unless one is spinning. A spinner has its own last pop still to come.
//   - Last pops take turns, since two could make each other fail with no one left to look again.
//
// Hence no task waits while a worker sleeps, unless another is on its way to the queue, even when the
// task sits unpublished at the place of a blocked worker. And once all are asleep, the latest of their
// last pops overlapped nothing, so the queue is empty: the end needs no shared count of tasks.
type parking struct {
	_    padding
	idle atomic.Int64 // spinning workers × oneSpinning + parked workers × oneParked; read for every task
	_    padding

	// Set before the workers start.
	workers     int
	maxSpinners int64
	allAsleep   func() // called, without mu, by the last worker to fall asleep

	lastPop sync.Mutex

	mu     sync.Mutex
	parked []*seat
	asleep int // parked workers whose last pop has failed
}

const (
	oneParked   = 1
	oneSpinning = 1 << 32

	spinRounds = 24  // pops before a spinner parks
	pauseStep  = 128 // loads by which each pause between them is longer than the last
)

// seat is one worker's part in parking.
type seat struct {
	alerted atomic.Bool   // something other than a task needs the worker; only the worker clears it
	parked  atomic.Bool   // in parking.parked; written under parking.mu
	asleep  bool          // counted in parking.asleep; under parking.mu
	slot    int           // index in parking.parked; under parking.mu
	bell    chan struct{} // rung after parked is cleared or alerted set; a stale ring is harmless
}

func (s *seat) ring() {
	select {
	case s.bell <- struct{}{}:
	default:
	}
}

func (p *parking) init(workers int) {
	p.workers = workers
	p.maxSpinners = int64(max(1, runtime.GOMAXPROCS(0)/2))
	p.parked = make([]*seat, 0, workers)
}

// needsWaking reports whether some workers are parked and none is spinning.
func (p *parking) needsWaking() bool {
	return uint64(p.idle.Load()-1) < oneSpinning-1
}

// offer makes sure that an idle worker, if there is one, will look at the queue.
func (p *parking) offer() {
	if p.needsWaking() {
		p.wakeOne()
	}
}

func (p *parking) wakeOne() {
	p.mu.Lock()
	if !p.needsWaking() {
		p.mu.Unlock()
		return
	}
	s := p.parked[len(p.parked)-1]
	p.unparkLocked(s)
	p.mu.Unlock()
	s.ring()
}

// alert makes the worker at s return from search, now or when it next calls it.
func (p *parking) alert(s *seat) {
	s.alerted.Store(true)
	p.unpark(s)
	s.ring()
}

// search calls pop until it succeeds or s is alerted, spinning at first and then sleeping.
func (p *parking) search(s *seat, pop func() bool) {
	p.idle.Add(oneSpinning)
	for !p.spin(s, pop) {
		p.announce(s)
		if s.alerted.Load() || p.popInTurn(pop) {
			p.unpark(s)
			break
		}
		p.sleep(s)
	}
	p.idle.Add(-oneSpinning)
	p.offer()
}

// spin reports whether the search is over. It pauses between pops, because they touch the cache
// lines of busy workers.
func (p *parking) spin(s *seat, pop func() bool) bool {
	for round := 1; round <= spinRounds && p.idle.Load()/oneSpinning <= p.maxSpinners; round++ {
		for range round * pauseStep {
			if s.alerted.Load() {
				return true
			}
		}
		if pop() {
			return true
		}
		if round%4 == 0 {
			runtime.Gosched() // the goroutine with the work may be waiting for this core
		}
	}
	return false
}

// announce turns a spinning worker into a parked one.
func (p *parking) announce(s *seat) {
	p.mu.Lock()
	defer p.mu.Unlock()
	s.slot = len(p.parked)
	p.parked = append(p.parked, s)
	s.parked.Store(true)
	p.idle.Add(oneParked - oneSpinning)
}

func (p *parking) popInTurn(pop func() bool) bool {
	p.lastPop.Lock()
	defer p.lastPop.Unlock() // pop runs the user's predicate and comparison, which may panic
	return pop()
}

// sleep returns once s has been unparked, which may have happened already.
func (p *parking) sleep(s *seat) {
	p.mu.Lock()
	if s.parked.Load() {
		s.asleep = true
		p.asleep++
	}
	last := p.asleep == p.workers
	p.mu.Unlock()
	if last {
		p.allAsleep()
	}
	for s.parked.Load() {
		<-s.bell
	}
}

// ifAllAsleep calls f if every worker is asleep, and keeps them so until f returns.
func (p *parking) ifAllAsleep(f func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.asleep == p.workers {
		f()
	}
}

// unpark turns s into a spinning worker if it is parked.
func (p *parking) unpark(s *seat) {
	if !s.parked.Load() {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if s.parked.Load() {
		p.unparkLocked(s)
	}
}

func (p *parking) unparkLocked(s *seat) {
	last := p.parked[len(p.parked)-1]
	p.parked[s.slot], last.slot = last, s.slot
	p.parked = p.parked[:len(p.parked)-1]
	if s.asleep {
		s.asleep = false
		p.asleep--
	}
	p.idle.Add(oneSpinning - oneParked)
	s.parked.Store(false)
}
