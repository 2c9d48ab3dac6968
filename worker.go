package kprio

import (
	"context"
	"fmt"

	"github.com/kprio/kprio/spec"
)

// contextPollPeriod is how many tasks a worker runs between looks at the context. A goroutine
// watches it too, but may have to wait for a core while the workers keep them all busy.
const contextPollPeriod = 32

// A Worker is a running task's handle on the scheduler. The task may use it until it returns, and
// only on the goroutine that called it.
type Worker[K, V any] struct {
	// One goroutine at a time holds the worker and may use these fields; see Finish.
	_      padding
	engine *engine[K, V]
	place  spec.Place[K, task[V]]
	do     func(*Worker[K, V], K, V) error
	index  int

	spawned, ran, dead int64

	seat   seat
	ledger ledger
	kPlace spec.KPlace[K, task[V]] // nil where the queue has no k for each task

	depth     int // tasks that Finish has nested on the holder's stack
	suspended int // goroutines that wait in Finish to get the worker back
	_         padding
}

// taken is a task out of the queue.
type taken[K, V any] struct {
	key  K
	task task[V]
}

// Spawn queues a task and returns at once: it neither runs a task nor waits for one or for room.
// The task joins the innermost Finish that encloses the call or the calling task.
func (w *Worker[K, V]) Spawn(key K, value V) {
	w.spawned++
	if w.ledger.id != noRegion {
		w.ledger.charge()
	}
	w.place.Push(key, task[V]{w.ledger.id, value})
	w.engine.parking.offer()
}

// SpawnK is Spawn with the task's own k in place of the run's. With k = 0, no worker skips the task.
// It panics unless the queue is [HybridK] or [CentralK] and 0 <= k <= [MaxK].
func (w *Worker[K, V]) SpawnK(key K, value V, k int) {
	mustBeK(k)
	if w.kPlace == nil {
		panic(fmt.Sprintf("kprio: SpawnK needs queue %s or %s: %s has no k for each task",
			HybridK, CentralK, w.engine.queue))
	}
	w.spawned++
	if w.ledger.id != noRegion {
		w.ledger.charge()
	}
	w.kPlace.PushK(key, task[V]{w.ledger.id, value}, k)
	w.engine.parking.offer()
}

// Index is the worker's number, from 0 to one less than the number of workers. It stays the same
// throughout a task, and no two tasks with the same index run at once, so state kept for each index
// needs no lock. Other tasks do use the index while a task waits in Finish.
func (w *Worker[K, V]) Index() int { return w.index }

// Context is the context given to Run or NewPool, cancelled also when the workers stop. A task that
// blocks or runs for long should watch it.
func (w *Worker[K, V]) Context() context.Context { return w.engine.ctx }

// serve is the body of each goroutine. It holds the worker and runs tasks, beginning with first if
// there is one, until it hands the worker to a suspended goroutine or the engine stops.
func (w *Worker[K, V]) serve(first *taken[K, V]) {
	returned := false
	defer func() {
		if returned {
			return
		}
		w.crashed(recover())
		w.ended()
		go w.serve(nil) // runtime.Goexit cannot be undone
	}()
	w.depth = 0
	if first != nil {
		w.run(first.key, first.task)
	}
	w.loop()
	returned = true
}

func (w *Worker[K, V]) loop() {
	e := w.engine
	for {
		if w.seat.alerted.Load() || e.stopped.Load() {
			if r := w.resumable(); r != nil {
				w.handTo(r)
				return
			}
			if e.stopped.Load() {
				if w.suspended == 0 {
					w.ledger.leave()
					e.workerEnded()
					return
				}
				w.awaitAlert()
				continue
			}
		}
		if key, t, ok := w.place.Pop(); ok {
			e.parking.offer()
			w.run(key, t)
		} else if next, ok := w.search(); ok {
			w.run(next.key, next.task)
		}
	}
}

// search follows a failed pop. It returns a task, or nothing if the worker is alerted first.
func (w *Worker[K, V]) search() (next taken[K, V], ok bool) {
	w.ledger.leave()
	w.engine.parking.search(&w.seat, func() bool {
		next.key, next.task, ok = w.place.Pop()
		return ok
	})
	return next, ok
}

// awaitAlert takes the place of search once the engine has stopped.
func (w *Worker[K, V]) awaitAlert() {
	w.ledger.leave()
	for !w.seat.alerted.Load() {
		<-w.seat.bell
	}
}

func (w *Worker[K, V]) run(key K, t task[V]) {
	if t.region != w.ledger.id && !w.ledger.enter(t.region) {
		return
	}
	w.ran++
	if w.ran&(contextPollPeriod-1) == 0 { // before the task, which may wait in Finish for thousands more
		w.engine.checkContext()
	}
	if err := w.do(w, key, t.value); err != nil {
		w.fail(err)
	}
	if t.region != noRegion {
		w.ended()
	}
}

// ended accounts for the end of the current task. After a stop, units no longer matter.
func (w *Worker[K, V]) ended() {
	r := w.ledger.region
	if r == nil || w.engine.stopped.Load() {
		return
	}
	w.ledger.refund(r.id)
	// If that was the region's last task, say so before taking another. An owner that is waiting
	// on this very stack looks for itself.
	if (r.owner != &w.ledger || r.suspended) && w.ledger.settled(r) {
		w.ledger.leave()
	}
}

// discard accounts for a dead task. The queue calls it inside a pop.
func (w *Worker[K, V]) discard(id regionID) {
	w.dead++
	if id != noRegion {
		w.ledger.refund(id)
	}
}

func (w *Worker[K, V]) fail(err error) {
	if r := w.ledger.region; r != nil {
		r.err.CompareAndSwap(nil, new(err))
	}
	w.engine.failed(err)
}

// crashed reports a panic or, if recovered is nil, a call of runtime.Goexit.
func (w *Worker[K, V]) crashed(recovered any) {
	if recovered == nil {
		w.fail(ErrGoexit)
	} else if p := newPanicError(recovered); w.engine.catching {
		w.fail(p)
	} else {
		w.engine.stopForPanic(p)
	}
	// A crash in the user's comparison or predicate leaves the place halfway through an operation, and
	// stops the engine. The tasks that wait in Finish on this worker may still spawn.
	if w.engine.stopped.Load() {
		w.place = closedPlace[K, V]{}
		if w.kPlace != nil {
			w.kPlace = closedPlace[K, V]{}
		}
	}
}

// closedPlace drops what is pushed to it. It is for a stopped engine, which would run none of it.
type closedPlace[K, V any] struct{}

func (closedPlace[K, V]) Push(K, task[V])                  {}
func (closedPlace[K, V]) PushK(K, task[V], int)            {}
func (closedPlace[K, V]) Pop() (key K, t task[V], ok bool) { return key, t, false }
