package sssp

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/internal/length"
)

// These are amounts of work, in prices of a phase.
const (
	crowdPhases = 24 // waiting, which makes a crowd
	lastPhases  = 3  // waiting, under which sweeps end
	limitPhases = 16 // the most that a budget holds
)

// A team is the workers of one query. It runs in phases, and all that passes from one to the next is the labels
// and a floor: a length under which every node has been relaxed at its final distance. The other nodes that have
// a label are waiting. A phase raises the floor to a fence: the workers relax every node that is under the
// fence, and only label those beyond. Any worker may lower the fence to end the phase early, since a
// relaxation that was skipped for one fence is beyond a lower one too.
//
// While few nodes are waiting, a phase runs them as tasks of the scheduler, and starts with no fence. Where
// a crowd is waiting, it is cheaper to find the next ones among the labels than to queue them all, and a
// phase is one sweep over the labels.
type team[W graph.Weight, D label] struct {
	*search[W, D]
	opts    Options
	workers []*worker[W, D] // each is made when it first runs
	marks   marks
	probes  [probes]uint32 // evenly spaced in the graph's work
	placed  sync.Once      // the probes

	alone     bool    // this phase of tasks has one worker, which needs no compare-and-swap
	price     int64   // of a phase
	width     float64 // of the next sweep, or of the window with which tasks start
	discarded int64   // the work of the last phase, if it has to be done again

	budget budget
	fence  uint64 // atomic during a phase; the budget aligns it on 32-bit machines
	_      padding
	queued atomic.Int64 // tasks that no worker has taken yet
	cursor atomic.Int64 // the first node that no worker has claimed in this sweep
	_      padding
}

func newTeam[W graph.Weight, D label](s *search[W, D], opts Options, most int) *team[W, D] {
	return &team[W, D]{search: s, opts: opts, workers: make([]*worker[W, D], most), marks: newMarks(s.work()), price: phaseCost(s.Nodes())}
}

// takeOver takes the nodes in the sequential solver's queue, unless they are too many to queue again and too
// few to sweep for. It searches until the end, the end of a crowd, or until the workers no longer pay, and then
// puts the waiting nodes in that queue.
func (t *team[W, D]) takeOver(ctx context.Context, o *outlook) error {
	floor, queued := uint64(t.queue.Min().Key), int64(t.queue.Len())*o.perNode
	workers, crowded := t.workersFor(queued), t.crowded(floor, queued)
	if !crowded && !o.affords(handoverCost(workers, t.queue.Len())) {
		return nil
	}
	t.width, t.discarded = min(typicalWidth(&t.Flat), length.Between[W](o.since, floor)/2), 0
	t.budget.open(o.stake(), limitPhases*t.price)
	for !crowded {
		if err := t.runTasks(ctx, workers); err != nil {
			return err
		}
		if floor = t.fence; !t.goesOn(floor) {
			break
		}
		// The tasks have ended early for a crowd, or else for more workers.
		if crowded = t.crowded(floor, math.MaxInt64); !crowded {
			workers = min(2*workers, len(t.workers))
			t.eachWaiting(floor, t.queue.Push)
		}
	}
	t.emptyQueue()
	var room [probes]uint64
	for crowded {
		waiting := t.probe(floor, room[:0])
		if t.workOf(waiting) < lastPhases*t.price {
			break
		}
		if err := t.sweep(ctx, floor, waiting); err != nil {
			return err
		}
		floor = t.fence
		crowded = t.goesOn(floor)
	}
	t.handBack(floor, o)
	return nil
}

// goesOn pays for a phase that has reached that floor, and reports whether another may follow.
func (t *team[W, D]) goesOn(floor uint64) bool {
	return floor < uint64(*t.goal) && t.budget.settle(tally{overhead: t.price})
}

// workersFor returns how many workers pay on tasks, with that much work queued. It can be one: on a small road
// map the batches save half the time, and a second core loses as much in waiting and in cache misses as it adds.
func (t *team[W, D]) workersFor(queued int64) int {
	return int(min(max(queued/workerWork, 1), int64(len(t.workers))))
}

// handBack queues what the workers have left, after a phase that reached that floor.
func (t *team[W, D]) handBack(floor uint64, o *outlook) {
	t.eachWaiting(floor, t.queue.Push)
	for _, w := range t.workers {
		if w == nil {
			continue
		}
		for i, key := range w.unfinished.keys[:w.unfinished.n] {
			if uint64(key) < floor {
				t.queue.Push(key, w.unfinished.nodes[i])
			}
		}
		t.relaxed, o.furthest = t.relaxed+w.relaxed-w.reported, max(o.furthest, w.furthest)
		w.reported, w.unfinished.n = w.relaxed, 0
	}
	o.resume(t.queue.Len(), t.discarded, !t.budget.solvent())
}

// bound is the length under which nodes are still to be relaxed in this phase.
func (t *team[W, D]) bound() uint64 { return min(uint64(load(t.goal)), load(&t.fence)) }

// settled sums the workers' tallies, between phases.
func (t *team[W, D]) settled() (sum tally) {
	for _, w := range t.workers {
		if w != nil {
			sum = sum.plus(w.settled)
		}
	}
	return sum
}

// worker is for the goroutine that runs the worker of that index.
func (t *team[W, D]) worker(index int) *worker[W, D] {
	if t.workers[index] == nil {
		t.workers[index] = &worker[W, D]{team: t}
	}
	return t.workers[index]
}
