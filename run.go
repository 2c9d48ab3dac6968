package kprio

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/kprio/kprio/internal/queues"
)

// Run calls do for the root task and for each task spawned from it, transitively, on several
// workers and with smaller keys first. It returns when the last of them has, and leaves no
// goroutine behind. Keys are ordered as by [cmp.Compare].
//
// The first error from do, or the end of ctx, stops the run: waiting tasks are dropped,
// [Worker.Context] is cancelled, and Run returns that error once the running tasks have returned.
// A task that calls runtime.Goexit fails with [ErrGoexit]. A panic stops the run in the same way,
// and Run then panics with a [*PanicError] that holds the task's stack.
func Run[K cmp.Ordered, V any](ctx context.Context, key K, root V,
	do func(w *Worker[K, V], key K, value V) error, opts ...Option) error {
	c := newConfig(opts)
	q, err := queues.New[K, task[V]](string(c.queue), c.workers, c.k)
	if err != nil {
		return fmt.Errorf("kprio: %w", err)
	}
	return runOn(ctx, q, c, key, root, do)
}

// RunFunc is [Run] with keys ordered by compare, which returns a negative number when a is to run
// before b, a positive number when after, and zero for a tie. Workers call it concurrently, also on
// keys of tasks that have run, so a key must never change.
func RunFunc[K, V any](ctx context.Context, key K, root V, compare func(a, b K) int,
	do func(w *Worker[K, V], key K, value V) error, opts ...Option) error {
	mustHave(compare != nil, "compare")
	c := newConfig(opts)
	q, err := queues.NewFunc[K, task[V]](string(c.queue), c.workers, c.k, compare)
	if err != nil {
		return fmt.Errorf("kprio: %w", err)
	}
	return runOn(ctx, q, c, key, root, do)
}

func runOn[K, V any](ctx context.Context, q *queues.Queue[K, task[V]], c config, key K, root V,
	do func(*Worker[K, V], K, V) error) error {
	mustHave(ctx != nil, "ctx")
	mustHave(do != nil, "do")
	if c.limit != 0 || c.onError != nil {
		return errors.New("kprio: WithLimit and WithErrorHandler are for a Pool, not for Run")
	}
	dead, ok := c.dead.(func(K, V) bool)
	if c.dead != nil && !ok {
		return fmt.Errorf("kprio: WithDead was given a %T, but this run needs a %T", c.dead, dead)
	}

	e := newEngine(ctx, q, c, do)
	if dead != nil {
		q.DropDead(
			func(key K, t task[V]) bool { return dead(key, t.value) },
			func(place int, _ K, t task[V]) { e.workers[place].discard(t.region) })
	}
	e.failed = e.stop
	e.parking.allAsleep = func() { e.stopIfIdle(func() bool { return true }) }
	e.workers[0].Spawn(key, root)
	e.start()
	<-e.done

	e.raisePanic()
	return e.err
}

// Generic code is compiled in the user's package, where it can inline a plain function such as
// atomic.Bool.Load only if this package has. These instances see to that.
var _, _ = Run[int, int], NewPool[int]
