package kprio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/kprio/kprio/internal/engine"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/strict"
)

// A Job is a task of a [Pool]. Through w it can spawn further jobs, wait for them, and get the
// pool's context.
type Job[K any] func(w *Worker[K, Job[K]]) error

// PoolWorker is a shorter name for the argument of a [Job].
type PoolWorker[K any] = Worker[K, Job[K]]

// A Pool runs jobs on a number of workers, smaller keys first, until [Pool.Drain] or [Pool.Abort] closes it or
// its context ends. Its methods are safe for concurrent use.
//
// A job's error does not stop the pool or any other job. The next Wait, Drain or Abort returns the
// first one, or [WithErrorHandler] gets them all. A job's panic, unless there is a handler, aborts the
// pool: Submit then returns the [*PanicError], and Wait, Drain and Abort panic with it.
type Pool[K cmp.Ordered] struct{ *pool[K] }

// A FuncPool is a [Pool] whose keys, of any type, are ordered by a function. [GoFunc] is its [Go].
type FuncPool[K any] struct{ *pool[K] }

type pool[K any] struct {
	engine   *engine.Engine[K, Job[K]]
	hasLimit bool
	stats    *Stats
	handler  handler
	inbox    inbox[K]
	_        engine.Padding
	spawns   spawns
	waits    waits
	resizing sync.Mutex
}

// ownContext is the context key that marks the context of one pool's jobs.
type ownContext[K any] struct{ pool *pool[K] }

// own marks ctx as that of one of the pool's jobs.
func (p *pool[K]) own(ctx context.Context) context.Context {
	return context.WithValue(ctx, ownContext[K]{p}, true)
}

func (p *pool[K]) owns(ctx context.Context) bool { return ctx.Value(ownContext[K]{p}) != nil }

var (
	errWaitInJob     = errors.New("kprio: a job cannot wait for its own pool; use Worker.Finish")
	errWaitInHandler = errors.New("kprio: an error handler cannot wait for its own pool")
)

// NewPool starts a pool. The end of ctx aborts it. Keys are ordered as by [cmp.Compare].
func NewPool[K cmp.Ordered](ctx context.Context, opts ...Option) (*Pool[K], error) {
	p := &Pool[K]{new(pool[K])}
	p.inbox.less = cmp.Less[K]
	if err := p.start(ctx, queues.New[K, engine.Task[Job[K]]], strict.Ordered[K, entry[K]](), opts); err != nil {
		return nil, err
	}
	return p, nil
}

// NewPoolFunc is [NewPool] with keys ordered by compare, as in [RunFunc]. Submitters call it too, and it must
// not use the pool. If it panics, the pool aborts, even with an error handler.
func NewPoolFunc[K any](ctx context.Context, compare func(a, b K) int, opts ...Option) (*FuncPool[K], error) {
	mustHave(compare != nil, "compare")
	p := &FuncPool[K]{new(pool[K])}
	guarded := func(a, b K) int {
		returned := false
		defer func() {
			if !returned {
				p.comparisonCrashed(recover())
			}
		}()
		order := compare(a, b)
		returned = true
		return order
	}
	p.inbox.less = func(a, b K) bool { return guarded(a, b) < 0 }
	if err := p.start(ctx, comparing[K, engine.Task[Job[K]]](guarded), strict.Func[K, entry[K]](guarded), opts); err != nil {
		return nil, err
	}
	return p, nil
}

// comparisonCrashed stops the pool, whose queue is halfway through an operation, and lets the crash go on.
func (p *pool[K]) comparisonCrashed(recovered any) {
	if p.engine.StopForCrash(recovered); recovered != nil {
		panic(recovered)
	}
}

func (p *pool[K]) start(ctx context.Context, newQueue queueMaker[K, engine.Task[Job[K]]], order strict.Order[K, entry[K]],
	opts []Option) error {
	mustHave(ctx != nil, "ctx")
	c := newConfig(opts)
	places := cmp.Or(c.maxWorkers, c.workers)
	switch {
	case c.dead != nil:
		return errors.New("kprio: WithDead is for Run, not for a Pool")
	case c.batchSize != 0:
		return errBatchSize
	case c.workers > places:
		return fmt.Errorf("kprio: WithWorkers(%d) is above WithMaxWorkers(%d)", c.workers, places)
	}
	q, err := newQueue(string(c.queue), places, c.k)
	if err != nil {
		return fmt.Errorf("kprio: %w", err)
	}
	p.addStations(q)
	p.hasLimit, p.stats, p.handler.handle = c.limit > 0, c.stats, c.onError
	p.engine = newEngine(p.own(ctx), q, c, p.runJob)
	p.inbox.init(p.engine, order, c)
	p.engine.Open(poolHost[K]{p}, c.workers)
	return nil
}

// runJob is the engine's task. It counts each job that returns; poolHost.Crashed counts the others.
func (p *pool[K]) runJob(h *engine.Handle[K, Job[K]], _ K, job Job[K]) error {
	tally := p.spawns.tallies[h.Worker().Index()]
	if reason := h.Cancelled(); reason != nil {
		h.Skip(reason)
		tally.count(canceled)
		return nil
	}
	switch err := callJob((*PoolWorker[K])(h), job); err {
	case nil:
		tally.count(succeeded)
	case errTicketFailed: //nolint:errorlint // these two are never wrapped
		tally.count(failed)
	case errTicketSkipped:
		h.Skip(nil)
		tally.count(canceled)
	default:
		tally.count(failed)
		return err
	}
	return nil
}

func callJob[K any](w *PoolWorker[K], job Job[K]) error {
	mustHave(job != nil, "job")
	return job(w)
}

// Resize sets the number of workers, from 0 to that of [WithMaxWorkers]. It waits for no job and interrupts
// none. After Resize(n), a job starts only when fewer than n are running, those in Finish or Block aside.
// The goroutine of a worker that is no longer needed ends when its jobs have.
//
// With 0 the pool is paused. It still accepts jobs, and Wait and Drain wait for them until a later Resize.
// The error of a closed pool matches [ErrClosed]; one that drains can be resized.
func (p *pool[K]) Resize(workers int) error {
	if most := len(p.engine.Workers()); workers < 0 || workers > most {
		return fmt.Errorf("kprio: workers is %d, want 0 to %d; WithMaxWorkers sets the most", workers, most)
	}
	if p.engine.Stopping() {
		return p.closedError()
	}
	p.resizing.Lock()
	defer p.resizing.Unlock()
	p.engine.Resize(workers)
	p.inbox.resize(workers)
	return nil
}
