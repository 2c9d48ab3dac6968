//go:build kprio_explore

package explore

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/parking"
)

// lotRun drives the shipped parking code as the engine does, on a queue whose pops fail whenever they
// overlap another operation. Tasks block until others have run, so a lost wake-up leaves no one a step.
type lotRun struct {
	machine Machine
	chooser Chooser
	choices schedule
	blocked []func() bool // for each actor, unless nil: when it may take its next step
	failed  bool

	lot     parking.Lot
	seats   []*parking.Seat
	started []int // goroutines that have yet to join, by worker
	given   []lotTask

	word          atomics.Uint32 // touched to take a step
	queue, inbox  []lotTask
	active, begun int // operations on the queue: now, and so far

	outside, stopped bool  // whether the outsider has yet to finish; whether the run is over
	size, running    int   // the most tasks that may run, and those that do
	ran              int   // tasks that have begun
	answered         []int // alerts, by worker
}

type lotTask func(r *lotRun, worker int)

// lotScenario starts from a root task, and has one more actor outside the workers if outsider is not nil.
type lotScenario struct {
	name          string
	workers, size int
	root          lotTask
	outsider      func(r *lotRun)
	tasks         int
}

func (r *lotRun) fail(reason Reason, format string, args ...any) {
	r.failed = true
	panic(failf(reason, format, args...))
}

// Place chooses among the actors that are not blocked.
func (r *lotRun) Place(ready []int, last int) int {
	if r.failed { // deferred unlocks must not switch
		return last
	}
	ready = slices.DeleteFunc(slices.Clone(ready), func(actor int) bool { return r.blocked[actor] != nil && !r.blocked[actor]() })
	if len(ready) == 0 {
		r.fail(Stuck, "all wait, with %d tasks queued and %d running", len(r.queue)+len(r.inbox), r.running)
	}
	actor := r.chooser.Place(ready, last)
	r.blocked[actor] = nil
	r.choices.step(actor)
	return actor
}

func (r *lotRun) IntN(n int) int { return r.chooser.IntN(n) }

func (r *lotRun) block(ready func() bool) { r.blocked[r.machine.Running()] = ready }

func (r *lotRun) await(ready func() bool) {
	r.block(ready)
	r.word.Load()
}

func (r *lotRun) operate(effect func(overlapped bool)) {
	r.word.Load()
	r.active++
	r.begun++
	crowded, number := r.active > 1, r.begun
	r.word.Load()
	r.active--
	effect(crowded || r.begun != number)
}

func (r *lotRun) spawn(t lotTask) {
	r.operate(func(bool) { r.queue = append(r.queue, t) })
	r.lot.Offer()
}

func (r *lotRun) submit(t lotTask) {
	r.word.Load()
	r.inbox = append(r.inbox, t)
	r.lot.Offer()
}

func (r *lotRun) resize(size int) {
	r.size = max(r.size, size)
	r.lot.Resize(size)
	r.size = size
}

func (r *lotRun) pop() (t lotTask) {
	r.operate(func(overlapped bool) {
		if !overlapped && len(r.queue) > 0 {
			t, r.queue = r.queue[0], r.queue[1:]
		}
	})
	if r.lot.Crowded() {
		if t != nil {
			r.inbox = append(r.inbox, t)
		}
		return nil
	}
	if t == nil && len(r.inbox) > 0 {
		t, r.inbox = r.inbox[0], r.inbox[1:]
	}
	if t != nil {
		if r.running++; r.running > r.size {
			r.fail(Illegal, "%d tasks run at size %d", r.running, r.size)
		}
	}
	return t
}

func (r *lotRun) work(worker int) {
	for {
		if r.await(func() bool { return r.started[worker] > 0 || r.stopped }); r.started[worker] == 0 {
			return
		}
		r.started[worker]--
		if retired := r.serve(worker); !retired {
			return
		}
	}
}

// serve is one goroutine's time with the worker.
func (r *lotRun) serve(worker int) (retired bool) {
	seat := r.seats[worker]
	var t lotTask
	pop := func() bool { t = r.pop(); return t != nil }
	for held := r.lot.Join(seat, pop); held; {
		if given := r.given[worker]; given != nil {
			if t != nil {
				r.fail(Lost, "worker %d has two tasks", worker)
			}
			t, r.given[worker] = given, nil
		}
		if t != nil {
			r.ran++
			t(r, worker)
			t = nil
			r.running--
		}
		if seat.Alerted() {
			seat.Answer()
			r.answered[worker]++
		}
		switch {
		case r.stopped:
			return false
		case pop():
			r.lot.Offer()
		default:
			held = r.lot.Search(seat, true, pop)
		}
	}
	return true
}

func (r *lotRun) checkIdle() {
	first := false
	r.lot.IfAllAsleep(func(paused bool) {
		if first = !r.stopped && !r.outside && !paused && len(r.inbox) == 0; first {
			r.stopped = true
		}
	})
	if first {
		r.lot.AlertAll()
	}
}

func (s lotScenario) check(chooser Chooser) error {
	r := &lotRun{
		chooser: chooser, blocked: make([]func() bool, s.workers+1), size: s.size, outside: true, queue: []lotTask{s.root},
		started: make([]int, s.workers), given: make([]lotTask, s.workers), answered: make([]int, s.workers),
	}
	for range s.workers {
		r.seats = append(r.seats, new(parking.Seat))
	}
	r.machine.Chooser, r.machine.StepLimit = r, 5000
	parking.Block = r.block
	defer func() { parking.Block = nil }()
	failure := r.machine.Do(s.workers+1, func() {
		r.lot.Init(parking.Config{Seats: r.seats, Size: s.size, AllAsleep: r.checkIdle, Start: func(i int) { r.started[i]++ }})
		r.machine.Alone(s.workers, r.lot.Offer)
		var idle []int
		if s.outsider == nil {
			r.outside, idle = false, []int{s.workers}
		}
		r.blocked[s.workers] = nil
		r.machine.Together(func(actor int) {
			if r.word.Load(); actor < s.workers { // a first step is given without asking
				r.work(actor)
				return
			}
			s.outsider(r)
			r.outside = false
			r.checkIdle()
		}, idle...)
		if r.ran != s.tasks {
			r.fail(Lost, "the run ended after %d tasks of %d", r.ran, s.tasks)
		}
	})
	if failure != nil {
		return fmt.Errorf("%w\nscenario %s, schedule %s", failure, s.name, r.choices)
	}
	return nil
}

func idleTask(r *lotRun, _ int) { r.word.Load() }

// until is a task that blocks until so many have begun.
func until(ran int) lotTask {
	return func(r *lotRun, _ int) { r.await(func() bool { return r.ran >= ran }) }
}

// parent is a task that spawns children, and then goes on as then.
func parent(then lotTask, children ...lotTask) lotTask {
	return func(r *lotRun, worker int) {
		for _, child := range children {
			r.spawn(child)
		}
		then(r, worker)
	}
}

func alerting(r *lotRun, worker int) {
	other := (worker + 1) % len(r.seats)
	before := r.answered[other]
	r.lot.Alert(r.seats[other])
	r.await(func() bool { return r.answered[other] > before })
}

func delegating(r *lotRun, _ int) {
	if !r.lot.Delegate(func(worker int) { r.given[worker] = idleTask; r.running++ }) {
		r.spawn(idleTask)
	}
}

func lotScenarios(workers int) []lotScenario {
	meeting := slices.Repeat([]lotTask{until(workers)}, workers-1)
	return []lotScenario{
		{"meeting", workers, workers, parent(until(workers), meeting...), nil, workers},
		{"siblings", workers, workers, parent(idleTask, until(3), until(3)), nil, 3},
		{"alert", workers, workers, alerting, nil, 1},
		{"alert-on-bench", workers, 1, parent(alerting, idleTask), nil, 2},
		{"delegate", workers, workers, parent(delegating, idleTask), nil, 3},
		{"submit", workers, workers, until(2), func(r *lotRun) { r.submit(idleTask) }, 2},
		{"shrink", workers, workers, parent(idleTask, idleTask), func(r *lotRun) { r.resize(1) }, 2},
		{"shrink-and-grow", workers, workers, until(2), func(r *lotRun) { r.resize(1); r.resize(workers); r.submit(idleTask) }, 2},
		{"pause", workers, 1, until(2), func(r *lotRun) { r.resize(0); r.submit(idleTask); r.resize(workers) }, 2},
	}
}

func TestParkingUnderEverySchedule(t *testing.T) {
	for _, s := range lotScenarios(2) {
		t.Run(s.name, func(t *testing.T) {
			var tree walk
			schedules := 0
			for more := true; more; more = tree.advance() {
				tree.depth, tree.preemptions = 0, 2
				schedules++
				require.NoError(t, s.check(&tree))
			}
			t.Logf("%d schedules", schedules)
		})
	}
}

func TestParkingUnderRandomSchedules(t *testing.T) {
	for workers := 2; workers <= 4; workers++ {
		for _, s := range lotScenarios(workers) {
			for seed := range uint64(400) {
				require.NoError(t, s.check(Random(seed)), "%d workers", workers)
			}
		}
	}
}
