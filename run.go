package kprio

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/kprio/kprio/internal/engine"
	"github.com/kprio/kprio/internal/queues"
)

// Run calls do for the root task and for each task spawned from it, transitively, on several
// workers and with smaller keys first. It returns when the last of them has, and leaves no
// goroutine behind. Keys are ordered as by [cmp.Compare].
//
// The first error from do, or the end of ctx, stops the run: waiting tasks are dropped,
// [Worker.Context] is cancelled, and Run returns that error once the running tasks have returned.
// [ErrStop] stops it in the same way, but with success.
// A task that calls runtime.Goexit fails with [ErrGoexit]. A panic stops the run in the same way,
// and Run then panics with a [*PanicError] that holds the task's stack.
func Run[K cmp.Ordered, V any](ctx context.Context, key K, root V,
	do func(w *Worker[K, V], key K, value V) error, opts ...Option) error {
	return RunAll(ctx, []K{key}, []V{root}, do, opts...)
}

// RunFunc is [Run] with keys ordered by compare, which returns a negative number when a is to run
// before b, a positive number when after, and zero for a tie. Workers call it concurrently, also on
// keys of tasks that have run, so a key must never change.
func RunFunc[K, V any](ctx context.Context, key K, root V, compare func(a, b K) int,
	do func(w *Worker[K, V], key K, value V) error, opts ...Option) error {
	return RunAllFunc(ctx, []K{key}, []V{root}, compare, do, opts...)
}

// RunAll is [Run] from any number of roots, keys[i] with roots[i]. All are queued before any runs.
// It panics if the lengths differ.
func RunAll[K cmp.Ordered, V any](ctx context.Context, keys []K, roots []V,
	do func(w *Worker[K, V], key K, value V) error, opts ...Option) error {
	return runAll(ctx, queues.New[K, engine.Task[V]], keys, roots, do, opts)
}

// RunAllFunc is [RunAll] with keys ordered by compare, as in [RunFunc].
func RunAllFunc[K, V any](ctx context.Context, keys []K, roots []V, compare func(a, b K) int,
	do func(w *Worker[K, V], key K, value V) error, opts ...Option) error {
	return runAll(ctx, comparing[K, engine.Task[V]](compare), keys, roots, do, opts)
}

// queueMaker is queues.New, or its like for another order.
type queueMaker[K, V any] func(name string, places, k int) (*queues.Queue[K, V], error)

func comparing[K, V any](compare func(a, b K) int) queueMaker[K, V] {
	mustHave(compare != nil, "compare")
	return func(name string, places, k int) (*queues.Queue[K, V], error) {
		return queues.NewFunc[K, V](name, places, k, compare)
	}
}

func runAll[K, V any](ctx context.Context, newQueue queueMaker[K, engine.Task[V]], keys []K, roots []V,
	do func(*Worker[K, V], K, V) error, opts []Option) error {
	c := newConfig(opts)
	q, dead, err := prepareRun[K, V](c, newQueue)
	if err != nil {
		return err
	}
	mustBeRunnable(ctx, do != nil, len(keys), len(roots))

	e := newEngine(ctx, q, c, func(h *engine.Handle[K, V], key K, value V) error {
		return do((*Worker[K, V])(h), key, value)
	})
	workers := e.Workers()
	if dead != nil {
		q.DropDead(
			func(key K, t engine.Task[V]) bool { return dead(key, t.Value) },
			func(place int, _ K, t engine.Task[V]) { workers[place].Discard(t) })
	}
	defer func() { storeStats(c.stats, e.Counts(), 0) }()
	return e.Run(func() {
		for i, key := range keys {
			workers[0].PushRoot(key, roots[i])
		}
	})
}

func newEngine[K, V any](ctx context.Context, q *queues.Queue[K, engine.Task[V]], c config,
	do func(*engine.Handle[K, V], K, V) error) *engine.Engine[K, V] {
	return engine.New(ctx, engine.Config[K, V]{
		Queue: string(c.queue), Places: q.Places, KPlaces: q.KPlaces, Gather: q.Gather, Do: do, PanicError: newPanicError,
	})
}

// storeStats does what WithStats asked for, if anything, given how many tasks came from outside.
func storeStats(stats *Stats, c engine.Counts, submitted int64) {
	if stats != nil {
		*stats = Stats{Run: c.Ran, Dead: c.Dead, Dropped: submitted + c.Spawned - c.Ran - c.Dead}
	}
}

func mustBeRunnable(ctx context.Context, hasDo bool, keys, roots int) {
	mustHave(ctx != nil, "ctx")
	mustHave(hasDo, "do")
	mustPair(keys, roots)
}

// prepareRun refuses the options that are not for Run. It returns the queue, and the predicate of WithDead if any.
func prepareRun[K, V, T any](c config, newQueue queueMaker[K, T]) (q *queues.Queue[K, T], dead func(K, V) bool, err error) {
	if c.limit != 0 || c.onError != nil {
		return nil, nil, errors.New("kprio: WithLimit and WithErrorHandler are for a Pool, not for Run")
	}
	if c.maxWorkers != 0 || c.byKey {
		return nil, nil, errors.New("kprio: WithMaxWorkers and WithAdmissionByKey are for a Pool, not for Run")
	}
	if c.batchSize != 0 {
		return nil, nil, errBatchSize
	}
	dead, ok := c.dead.(func(K, V) bool)
	if c.dead != nil && !ok {
		return nil, nil, fmt.Errorf("kprio: WithDead was given a %T, but this run needs a %T", c.dead, dead)
	}
	if q, err = newQueue(string(c.queue), c.workers, c.k); err != nil {
		return nil, nil, fmt.Errorf("kprio: %w", err)
	}
	return q, dead, nil
}

// Generic code is compiled in the user's package, where it can inline a plain function such as
// atomic.Bool.Load only if this package has. These instances see to that.
var _, _, _ = Run[int, int], RunBatch[int, int], NewPool[int]
