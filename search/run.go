package search

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/engine"
)

// surveyShare is the inverse of the most time that workers spend on asking whether the gap has closed.
const surveyShare = 32

// A run is what the workers of one search share. N is the type of a solution, and V that of a node in the queue.
type run[C Cost, N, V any] struct {
	frontier[V]
	config
	ctx       context.Context
	direction direction[C]
	workers   []*worker[C, N, V]

	_    padding
	best atomics.Pointer[incumbent[C, N]] // never nil; read after every node
	_    padding
	// nodesLeft is what no worker has drawn of the limit on nodes.
	nodesLeft atomics.Uint64
	_         padding
	gapCheck  alarm
	proved    C // the tightest bound that has been shown; changes only in a pause
}

// An incumbent is the best solution so far, if one is found. It never changes.
type incumbent[C Cost, N any] struct {
	found bool
	cost  C
	node  N
}

// newRun returns a run that each of its workers has yet to join.
func newRun[C Cost, N, V any](ctx context.Context, d direction[C], c config) *run[C, N, V] {
	mustHave(ctx != nil, "ctx")
	r := &run[C, N, V]{config: c, ctx: ctx, direction: d, workers: make([]*worker[C, N, V], c.workers)}
	r.init(c.workers)
	r.best.Store(&incumbent[C, N]{cost: d.worst()})
	r.nodesLeft.Store(uint64(c.maxNodes))
	return r
}

// complete searches from a root. It returns the result with the solution as present gives it.
func complete[C Cost, N, V, R any](r *run[C, N, V], bound C, root V, present func(N) R) (Result[C, R], error) {
	result := func() Result[C, R] {
		best, bound, expanded := r.survey()
		result := Result[C, R]{Found: best.found, Cost: best.cost, Bound: bound, Expanded: expanded}
		if best.found {
			result.Node = present(best.node)
		}
		return result
	}
	if bound != bound {
		opposite := direction[C]{^r.direction.flip}
		return Result[C, R]{Cost: r.direction.worst(), Bound: opposite.worst()}, fmt.Errorf("%w: the root's bound is NaN", ErrBadCost)
	}
	r.plant(bound, root)
	report, ok := r.report.(func(Result[C, R]))
	if r.report != nil && !ok {
		return result(), fmt.Errorf("search: WithProgress was given a %T, but this search needs a %T", r.report, report)
	}

	var reporter sync.WaitGroup
	defer reporter.Wait() // also for a panic
	// The reporter may stop the engine, so it starts only once that is running.
	startReporter := sync.OnceFunc(func() { reporter.Go(func() { r.watch(func() { report(result()) }) }) })
	r.makeEngine(func(w *worker[C, N, V]) error {
		if report != nil {
			startReporter()
		}
		return w.round()
	})
	err := r.engine.Run(func() {})
	reporter.Wait()
	r.engine.RaisePanic() // of the last report

	for _, w := range r.workers {
		w.release()
		w.push()
		w.held, w.totals.expanded = w.current, w.expanded
		w.current = noKey
	}
	return result(), err
}

// plant puts the root in the queue.
func (r *run[C, N, V]) plant(bound C, root V) {
	r.proved = bound
	key, _ := r.direction.key(bound, rootDepth)
	r.places[0].Push(key, root)
	r.batches[0].totals.pushed++
}

func (r *run[C, N, V]) makeEngine(round func(*worker[C, N, V]) error) {
	c := engine.Config[token, token]{
		Queue:      "structk",
		Do:         func(h *engine.Handle[token, token], _, _ token) error { return round(r.workers[h.Worker().Index()]) },
		PanicError: func(value any, stack []byte) error { return &kprio.PanicError{Value: value, Stack: stack} },
	}
	for _, w := range r.workers {
		c.Places = append(c.Places, place[C, N, V]{w})
	}
	r.engine = engine.New(r.ctx, c)
	for _, w := range r.workers {
		w.engine = r.engine
	}
}

// survey returns the incumbent and a true bound, with the count of nodes.
//
// It loads the incumbent within the pause. A better solution is then one that has yet to be offered, and so lies
// under a node that is in the queue or that some worker holds. spec/tla/Search.tla is the model.
func (r *run[C, N, V]) survey() (best *incumbent[C, N], bound C, expanded int64) {
	r.pause()
	defer r.resume()
	best = r.best.Load()
	if key := r.least(); key == noKey {
		r.proved = best.cost
	} else if bound = r.direction.bound(key, 0); r.direction.better(r.proved, bound) {
		r.proved = bound
	}
	if r.direction.better(best.cost, r.proved) {
		r.proved = best.cost
	}
	return best, r.proved, r.sum().expanded
}

// closeEnough reports whether the search may end with a solution, if that bound holds.
func (r *run[C, N, V]) closeEnough(best *incumbent[C, N], bound C) bool {
	return !r.direction.better(bound, best.cost) ||
		r.gap > 0 && Result[C, token]{Found: true, Cost: best.cost, Bound: bound}.Gap() <= r.gap ||
		r.absoluteGap > 0 && distance(best.cost, bound) <= r.absoluteGap
}

// stopIfCloseEnough is for a worker whose own nodes would let the search end. With no gap allowed, it saves
// dropping the beaten nodes one by one.
func (r *run[C, N, V]) stopIfCloseEnough() (stopped bool) {
	began := r.now()
	if !r.gapCheck.claim(began) {
		return false
	}
	if best, bound, _ := r.survey(); r.closeEnough(best, bound) {
		r.engine.Stop(engine.ContextError(r.ctx))
		return true
	}
	r.gapCheck.set(began + surveyShare*(r.now()-began))
	return false
}

// draw returns how many nodes, up to want, the limit lets a worker expand. It gives less as the limit nears,
// so that the other workers have little in hand when one finds nothing left.
func (r *run[C, N, V]) draw(want int64) int64 {
	if r.maxNodes < 0 {
		return want
	}
	for {
		left := r.nodesLeft.Load()
		got := min(uint64(want), left, 1+left/uint64(4*len(r.workers)))
		if r.nodesLeft.CompareAndSwap(left, left-got) {
			return int64(got)
		}
	}
}

func (r *run[C, N, V]) refund(nodes int64) {
	if r.maxNodes >= 0 && nodes > 0 {
		r.nodesLeft.Add(uint64(nodes))
	}
}

// watch calls report once in each period, until the engine stops.
func (r *run[C, N, V]) watch(report func()) {
	returned := false
	defer func() {
		if !returned {
			r.engine.StopForCrash(recover())
		}
	}()
	ticker := time.NewTicker(r.period)
	defer ticker.Stop()
	for !returned {
		select {
		case <-ticker.C:
			// A copy of the incumbent is news to the workers, and ends their rounds. So the next report is
			// fresh even if nodes have turned slow in the middle of a long round.
			best := r.best.Load()
			r.best.CompareAndSwap(best, new(*best))
			report()
		case <-r.engine.Context().Done():
			returned = true
		}
	}
}
