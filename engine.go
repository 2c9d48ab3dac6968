package kprio

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/kprio/kprio/internal/queues"
)

// task is what the queue holds beside a key. It has no pointer unless V has one.
type task[V any] struct {
	region regionID
	value  V
}

// padding keeps its neighbours off each other's cache lines, adjacent-line prefetch included.
type padding [128]byte

// engine is what Run and Pool share: workers on a queue, and the way they stop.
type engine[K, V any] struct {
	// Set before start.
	workers   []*Worker[K, V]
	queue     Queue
	stats     *Stats
	parent    context.Context
	ctx       context.Context // for tasks; stop cancels it
	cancel    context.CancelCauseFunc
	unwatch   func() bool   // ends the watch on parent
	failed    func(error)   // told of each task's error
	catching  bool          // panics go to failed, like errors
	submitted func() int64  // how many tasks came from outside; nil in Run
	done      chan struct{} // closed when the last worker has ended

	stopped atomic.Bool // set once: take no more tasks
	parking parking
	regions regionTable
	living  atomic.Int32 // workers that have not ended

	mu       sync.Mutex
	err      error       // why the engine stopped, nil if it ran out of tasks; fixed once stopped is set
	panicked *PanicError // the first panic, even if it came after err
}

func newEngine[K, V any](ctx context.Context, q *queues.Queue[K, task[V]], c config,
	do func(*Worker[K, V], K, V) error) *engine[K, V] {
	e := &engine[K, V]{queue: c.queue, stats: c.stats, parent: ctx, done: make(chan struct{})}
	e.ctx, e.cancel = context.WithCancelCause(ctx)
	e.parking.init(len(q.Places))
	e.workers = make([]*Worker[K, V], len(q.Places))
	for i, place := range q.Places {
		w := &Worker[K, V]{engine: e, place: place, do: do, index: i}
		w.seat.bell = make(chan struct{}, 1)
		w.ledger.init(&e.regions, &e.stopped, func() { e.parking.alert(&w.seat) })
		if q.KPlaces != nil {
			w.kPlace = q.KPlaces[i]
		}
		e.workers[i] = w
	}
	return e
}

func (e *engine[K, V]) start() {
	e.checkContext()
	e.unwatch = context.AfterFunc(e.parent, e.checkContext)
	e.living.Store(int32(len(e.workers)))
	for _, w := range e.workers {
		go w.serve(nil)
	}
}

func (e *engine[K, V]) checkContext() {
	if err := contextError(e.parent); err != nil {
		e.stop(err)
	}
}

// stopping reports whether the engine has stopped, or is about to because its context has ended.
func (e *engine[K, V]) stopping() bool {
	return e.stopped.Load() || e.ctx.Err() != nil
}

// stop makes the workers end once their started tasks have. Only the first call counts.
func (e *engine[K, V]) stop(err error) {
	if e.markStopped(err) {
		e.alertAll()
	}
}

func (e *engine[K, V]) markStopped(err error) (first bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.stopped.Load() {
		return false
	}
	e.err = err
	e.stopped.Store(true)
	e.cancel(err)
	return true
}

func (e *engine[K, V]) alertAll() {
	for _, w := range e.workers {
		e.parking.alert(&w.seat)
	}
}

// stopForPanic stops the engine and keeps p for raisePanic.
func (e *engine[K, V]) stopForPanic(p *PanicError) {
	e.mu.Lock()
	if e.panicked == nil {
		e.panicked = p
	}
	e.mu.Unlock()
	e.stop(p)
}

// stopIfIdle stops the engine if its workers are all asleep and seal, which shuts out further tasks,
// succeeds. The queue is empty then (see parking), and the counts confirm it, so that no failed pop
// can pass for the end.
func (e *engine[K, V]) stopIfIdle(seal func() bool) {
	first := false
	e.parking.ifAllAsleep(func() {
		if !seal() {
			return
		}
		// The last tasks may have seen the context end, and cut their work short, before the engine did.
		err := contextError(e.parent)
		if lost := e.count().Dropped; lost != 0 {
			err = fmt.Errorf("kprio: internal error: queue %s is empty with %d tasks unaccounted for", e.queue, lost)
		}
		first = e.markStopped(err)
	})
	if first {
		e.alertAll()
	}
}

// count adds up the workers' private counts. They must all be asleep or have ended.
func (e *engine[K, V]) count() Stats {
	var s Stats
	var accepted int64
	if e.submitted != nil {
		accepted = e.submitted()
	}
	for _, w := range e.workers {
		accepted += w.spawned
		s.Run += w.ran
		s.Dead += w.dead
	}
	s.Dropped = accepted - s.Run - s.Dead
	return s
}

func (e *engine[K, V]) workerEnded() {
	if e.living.Add(-1) > 0 {
		return
	}
	e.unwatch()
	if e.stats != nil {
		*e.stats = e.count()
	}
	close(e.done)
}

// raisePanic panics if a task did. Call it once done is closed.
func (e *engine[K, V]) raisePanic() {
	if e.panicked != nil {
		panic(e.panicked)
	}
}
