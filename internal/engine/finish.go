package engine

// While a task waits in Finish, its worker goes on taking tasks in priority order. Where they run is a trade
// between two faults. A task that runs on the waiter's stack buries the waiter, which cannot go on until that
// task returns. But if each waiter is suspended (waiter.go), each costs a goroutine. So:
//
//   - A task that some waiter of this worker does not need goes to an idle worker, if there is one.
//   - A task of the awaited region runs on the waiter's stack, since the waiter needs it anyway.
//   - For any other task the waiter is suspended, and a new goroutine takes the worker and runs the task.
//   - Past maxSuspended, other tasks run on the waiter's stack too, but on that of a scope's task only if they
//     are in the same scope.
//   - Past maxDepth, no task does.
//
// Burying cannot deadlock Finish. A task waits only for its descendants and for tasks above it on its stack,
// and all of those start later than it did, so there is no cycle. Any task may wait for a scope, though, which
// is why a task of one is never buried by a task from outside it.
const (
	maxSuspended = 1024 // for each worker
	maxDepth     = 400  // for each goroutine
)

// Finish calls body in a new region, and returns when that has settled. It is a method of the worker, and not of
// the handle, since each call on the way here is a frame on the stack of every waiter.
func (w *Worker[K, V]) Finish(body func()) (err error) {
	var t waiter[K, V]
	t.region, t.outer = w.ledger.open()
	depth, returned := w.holder.depth, false
	defer func() {
		if !returned {
			w.awaitAfterCrash(&t, recover())
		}
		w.holder.depth = depth
		err = w.relay(w.endWait(&t))
	}()
	body()
	w.beginWait(&t)
	w.await(t.region)
	returned = true
	return nil
}

// relay returns the result of a Finish whose tasks' first error was err. The host has heard of it, so the
// task may pass it on without the host hearing again.
func (w *Worker[K, V]) relay(err error) error {
	e := w.engine
	if e.CheckContext(); e.stopped.Load() {
		err = e.err
	}
	if err != nil {
		w.frame.relayed = w.frame.relayed.with(err)
	}
	return err
}

// awaitAfterCrash completes the wait while a panic or runtime.Goexit unwinds the stack.
func (w *Worker[K, V]) awaitAfterCrash(t *waiter[K, V], recovered any) {
	err := w.crashed(recovered)
	if t.region.awaited { // not body, but a task on top of it
		w.abandon(err)
	} else {
		w.fail(err, w.frame.isExit(err))
		w.beginWait(t)
	}
	t.frame.exiting = t.frame.exiting || recovered == nil
	w.holder.depth = maxDepth // a second crash on this stack would cut the wait short
	w.await(t.region)
}

// await works until r has settled.
func (w *Worker[K, V]) await(r *region) {
	for {
		next, ok := w.nextWhileAwaiting(r)
		if !ok {
			return
		}
		w.holder.depth++
		w.run(next.key, next.task)
		w.holder.depth--
	}
}

// nextWhileAwaiting returns the next task to run on the waiter's stack, or nothing once r has settled.
// It is apart from await so that its frame is not on the stack of every waiter.
func (w *Worker[K, V]) nextWhileAwaiting(r *region) (next taken[K, V], ok bool) {
	for !w.ledger.settled(r) {
		if w.seat.Alerted() {
			// This may use up the news that r has settled, so look at r again before any wait.
			if other := w.resumable(); other != nil {
				w.yieldTo(other, r)
			}
			continue
		}
		if w.engine.stopped.Load() {
			w.awaitAlert()
			continue
		}
		if next, ok = w.pop(); ok {
			w.engine.lot.Offer()
		} else if next, ok, _ = w.search(); !ok {
			continue
		}
		awaited := next.task.Region == r.id
		if (!awaited || w.waits.suspended > 0) && w.delegate(next.key, next.task) {
			continue
		}
		if w.holder.depth < maxDepth && (awaited || w.mayBury(r, next.task.Region&^Marked)) {
			return next, true
		}
		w.suspendFor(r, next)
	}
	return next, false
}

// mayBury reports whether a task of another region is to run on the stack of the waiter for r.
func (w *Worker[K, V]) mayBury(r *region, other RegionID) bool {
	return w.waits.suspended-w.waits.blocked >= maxSuspended &&
		(r.scope == nil || other != noRegion && w.engine.regions.get(other).scope == r.scope)
}

// suspendFor suspends the waiter for r, and has a new goroutine run first.
func (w *Worker[K, V]) suspendFor(r *region, first taken[K, V]) {
	w.suspend(r, func() {
		w.engine.launch(func() {
			w.serve(func(w *Worker[K, V]) bool {
				w.run(first.key, first.task)
				return true
			})
		})
	})
}

// yieldTo suspends the waiter for r in favour of the waiter for other.
func (w *Worker[K, V]) yieldTo(other, r *region) {
	w.suspend(r, func() {
		if w.ledger.settled(r) {
			w.ledger.notify(r)
		}
		w.handTo(other)
	})
}
