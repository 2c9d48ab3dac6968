package search

import (
	"context"
	"time"

	"github.com/kprio/kprio/internal/engine"
)

const (
	// roundTime is about how long a worker goes between two visits to the queue, unless one node takes longer.
	roundTime = 50 * time.Microsecond
	// maxRound is the most nodes that it expands meanwhile.
	maxRound = 1024
)

// A worker is what branch and bound and A* have in common. It works in rounds, each of which is one task to the
// engine: it refills its batch, and expands nodes from there until the batch is empty, roundTime is likely to have
// passed, or it is interrupted. Within a round it writes no shared memory, except to report a better solution.
//
// N is the type of a solution, and V that of a node in the queue.
type worker[C Cost, N, V any] struct {
	batch[V]
	run       *run[C, N, V]
	engine    *engine.Engine[token, token]
	ctx       context.Context // the caller's, or nil if that cannot end
	direction direction[C]
	body      func() error // expands nodes of the batch

	best   *incumbent[C, N] // as last seen
	beaten span[C]          // the costs that do not beat it

	// current is the key of the node that is being expanded, or noKey. A node during which the search stopped may
	// have cut its work short, so it stays current, and counts in the bound.
	current  int64
	expanded int64
	allowed  int64 // what expanded may reach before allowMore is needed
	roundEnd int64 // what it may reach in this round
	pace     int64 // how many nodes are likely to fit in roundTime

	busy    time.Duration
	counted int64 // its pushes less its pops, as the engine knows them
}

func (w *worker[C, N, V]) join(r *run[C, N, V], index int, body func() error) {
	w.run, w.frontier, w.index, w.direction, w.body = r, &r.frontier, index, r.direction, body
	w.held, w.current, w.pace = noKey, noKey, 1
	if r.ctx.Done() != nil {
		w.ctx = r.ctx
	}
	w.adopt(r.best.Load())
	r.workers[index], r.batches[index] = w, &w.batch
}

// place is a worker as the engine sees it: a place whose every pop is a refill.
type place[C Cost, N, V any] struct{ *worker[C, N, V] }

func (place[C, N, V]) Push(token, engine.Task[token]) {
	panic("search: internal error: a token was spawned")
}

func (w place[C, N, V]) Pop() (_ token, _ engine.Task[token], ok bool) {
	n := int(min(w.pace, maxBatch))
	if w.engine.AnyIdle() {
		n = 1
	}
	w.mu.Lock()
	w.totals.expanded, w.totals.busy = w.expanded, w.busy
	ok = w.refill(n)
	w.mu.Unlock()

	// The engine's check that no task is lost is to cover nodes, and not tokens.
	counts := engine.Counts{Spawned: w.totals.pushed - w.totals.popped - w.counted}
	w.counted += counts.Spawned
	if ok {
		counts.Spawned++
	} else {
		w.pace = 1
	}
	w.engine.Workers()[w.index].Count(counts)
	return token{}, engine.Task[token]{}, ok
}

// round expands nodes of a batch that has just been refilled.
func (w *worker[C, N, V]) round() error {
	r := w.run
	if best := r.best.Load(); best != w.best {
		w.adopt(best)
	}
	if w.best.found && r.closeEnough(w.best, w.direction.bound(w.held, 0)) && r.stopIfCloseEnough() {
		return nil
	}
	if w.eager, w.tailLimit = 0, len(w.keys)-1; w.pace == 1 && len(r.workers) > 1 {
		w.eager, w.tailLimit, w.ceiling = eagerChildren, 0, noCeiling
	}
	before, began := w.expanded, r.now()
	w.publishing = 0
	w.allowed, w.roundEnd = before, before+w.pace
	if err := w.body(); err != nil {
		return err
	}
	r.refund(w.allowed - w.expanded)

	now := r.now()
	if nodes, took := w.expanded-before, now-began-w.publishing; nodes > 0 {
		w.pace = min(2*w.pace, fit(nodes, took, roundTime), maxRound)
		w.busy += took
	} else { // all were dropped, which is quick
		w.pace = min(2*w.pace, maxRound)
	}
	if w.stopping() {
		w.engine.CheckContext()
	} else {
		w.current = noKey
		r.retuneIfDue(now)
	}
	return nil
}

// allowMore reports whether the round may expand another node, once it has used up what it was allowed.
// It stops the search at the limit on nodes.
func (w *worker[C, N, V]) allowMore() bool {
	if w.expanded == w.roundEnd {
		return false
	}
	if w.allowed += w.run.draw(w.roundEnd - w.expanded); w.allowed == w.expanded {
		w.current = noKey
		w.engine.Stop(ErrMaxNodes)
	}
	return w.allowed > w.expanded
}

// interrupted reports whether the round must end: for the stop, for news of the incumbent, or because
// another worker is idle and this one has a node to spare.
func (w *worker[C, N, V]) interrupted() bool {
	return w.stopping() || w.run.best.Load() != w.best || w.engine.AnyIdle() && w.tail-w.head > 1
}

// stopping asks the caller's context, which a node may have seen end before the engine's has.
func (w *worker[C, N, V]) stopping() bool {
	return w.engine.Stopped() || w.ctx != nil && w.ctx.Err() != nil
}

func (w *worker[C, N, V]) adopt(best *incumbent[C, N]) {
	if w.best, w.beaten = best, (span[C]{1, 0}); best.found {
		w.beaten = w.direction.noBetterThan(best.cost)
	}
}

// improve makes a solution the incumbent, unless that is as good already. It leaves w.best behind, so that
// the round ends and the gap is looked at.
func (w *worker[C, N, V]) improve(cost C, node N) {
	mine := &incumbent[C, N]{true, cost, node}
	for {
		best := w.run.best.Load()
		if best.found && !w.direction.better(cost, best.cost) {
			cost = best.cost
			break
		}
		if w.run.best.CompareAndSwap(best, mine) {
			break
		}
	}
	w.beaten = w.direction.noBetterThan(cost)
}
