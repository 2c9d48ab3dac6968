package engine

import (
	"github.com/kprio/kprio/internal/parking"
	"github.com/kprio/kprio/spec"
)

// A Worker is a place of the queue and the right to run one task at a time. One goroutine at a time holds it,
// and only that one may use its fields and methods. waiter.go tells how it changes hands.
type Worker[K, V any] struct {
	_      Padding
	engine *Engine[K, V]
	place  spec.Place[K, Task[V]]
	kPlace spec.KPlace[K, Task[V]] // nil where the queue has no k for each task
	do     func(*Handle[K, V], K, V) error
	index  int

	counts  Counts
	frame   frame[K, V]
	lookout lookout
	seat    parking.Seat // shared; see package parking
	ledger  ledger
	given   *taken[K, V] // from another worker; see parking.Lot.Delegate
	waits   waits
	holder  holder
	handles handles[K, V]
	_       Padding
}

// taken is a task out of the queue.
type taken[K, V any] struct {
	key  K
	task Task[V]
}

// PushRoot queues a task before the engine runs.
func (w *Worker[K, V]) PushRoot(key K, value V) { w.place.Push(key, Task[V]{w.charge(), value}) }

// Index is the worker's number. Any goroutine may ask.
func (w *Worker[K, V]) Index() int { return w.index }

// Engine is the worker's engine. Any goroutine may ask.
func (w *Worker[K, V]) Engine() *Engine[K, V] { return w.engine }

// begin is the body of a goroutine that starts a worker which has none.
func (w *Worker[K, V]) begin() {
	if w.engine.launches == nil {
		growStack(0)
	}
	w.serve((*Worker[K, V]).join)
}

// growStack makes room for a pop while the stack has no frames to adjust. To grow it twice from deep
// inside the queue would be a third of the time of a small run.
//
//go:noinline
func growStack(at int) byte {
	var ballast [5 << 10]byte
	return ballast[at]
}

// serve is the body of each goroutine. It takes the worker, calls first unless that is nil, and then runs tasks
// for as long as it holds the worker. first reports whether it still does.
func (w *Worker[K, V]) serve(first func(*Worker[K, V]) bool) {
	returned := false
	defer func() {
		if !returned {
			w.abandon(w.crashed(recover()))
			w.engine.launch(w.takeOver) // runtime.Goexit cannot be undone
		}
	}()
	w.holder.change(holding{})
	if first == nil || first(w) {
		w.loop()
	}
	returned = true
}

// takeOver is the body of a goroutine that gets the worker from another between two tasks.
func (w *Worker[K, V]) takeOver() { w.serve(nil) }

func (w *Worker[K, V]) join() (held bool) {
	var next taken[K, V]
	ok := false
	if held = w.engine.lot.Join(&w.seat, func() bool {
		next, ok = w.pop()
		return ok
	}); !held {
		w.engine.leave()
	} else if ok || w.takeGiven(&next) {
		w.run(next.key, next.task)
	}
	return held
}

// loop runs tasks until it hands the worker to a waiter, the engine stops, or a Resize has no use for the worker.
func (w *Worker[K, V]) loop() {
	e := w.engine
	for {
		if w.seat.Alerted() || e.stopped.Load() {
			if r := w.resumable(); r != nil {
				w.handTo(r)
				return
			}
			if e.stopped.Load() {
				if w.waits.tasks == 0 {
					w.ledger.leave()
					e.leave()
					return
				}
				w.awaitAlert()
				continue
			}
		}
		if w.lookout.due(&e.pulse) {
			w.lookAround()
		}
		key, t, ok := w.place.Pop()
		if ok {
			e.lot.Offer()
		} else {
			next, found, held := w.search()
			if !held {
				e.leave()
				return
			}
			key, t, ok = next.key, next.task, found
		}
		if ok && (w.waits.tasks == 0 || !w.delegate(key, t)) {
			w.run(key, t)
		}
	}
}

// pop is the pop of loop, for where a call more does not matter.
func (w *Worker[K, V]) pop() (next taken[K, V], ok bool) {
	if w.lookout.due(&w.engine.pulse) {
		w.lookAround()
	}
	next.key, next.task, ok = w.place.Pop()
	return next, ok
}

// search follows a failed pop. It returns a task, or nothing if the worker is alerted first. If no task waits on
// the worker, a Resize may take it from the goroutine, which must then leave it alone: held is false.
func (w *Worker[K, V]) search() (next taken[K, V], ok, held bool) {
	w.ledger.leave()
	held = w.engine.lot.Search(&w.seat, w.waits.tasks == 0, func() bool {
		next, ok = w.pop()
		return ok
	})
	ok = held && (ok || w.takeGiven(&next))
	return next, ok, held
}

func (w *Worker[K, V]) takeGiven(next *taken[K, V]) bool {
	if w.given == nil {
		return false
	}
	*next, w.given = *w.given, nil
	return true
}

// awaitAlert takes the place of search once the engine has stopped.
func (w *Worker[K, V]) awaitAlert() {
	w.ledger.leave()
	w.seat.AwaitAlert()
}
