package kprio

// While a task waits in Finish, its worker goes on taking tasks in priority order. Where they run is
// a trade between two faults. Run on the waiter's stack, a task buries the waiter, which cannot go on
// until that task returns. Given a goroutine, each waiter costs a stack of its own. So:
//
//   - A task of the awaited region runs on the waiter's stack: the waiter needs it anyway.
//   - For any other, the waiter is suspended and a new goroutine takes the worker. When the region has
//     settled, the worker comes back between two tasks. Waiters never change worker.
//   - Past maxSuspended, other tasks run on the waiter's stack too.
//   - Past maxDepth, none does.
//
// Burying cannot deadlock Finish. A task waits only for its descendants and for tasks above it on its
// stack, and all of those start later than it did, so there is no cycle.
const (
	maxSuspended = 1024 // for each worker
	maxDepth     = 256  // for each goroutine
)

// Finish calls body, and returns once all that body spawned, transitively, has run or was found dead.
// Meanwhile the worker runs other tasks, related or not, so do not hold a lock that they need.
// Calls may nest to any depth, with any number of workers.
//
// If the workers stop, Finish returns the reason as soon as none of its tasks is running, and the
// rest never run. In a Pool, which outlives errors, it otherwise returns the first error of its tasks.
// A panic in body is treated as the panic of one of them.
func (w *Worker[K, V]) Finish(body func()) (err error) {
	mustHave(body != nil, "body")
	r, outer := w.ledger.open()
	depth := w.depth
	returned := false
	defer func() {
		if !returned {
			w.awaitAfterCrash(r, recover())
		}
		w.depth = depth
		err = w.closeRegion(r, outer)
	}()
	body()
	w.await(r)
	returned = true
	return nil
}

// awaitAfterCrash completes the wait for r while a panic or runtime.Goexit unwinds the stack.
func (w *Worker[K, V]) awaitAfterCrash(r *region, recovered any) {
	w.crashed(recovered)
	if r.awaited { // not body, but a task on top of it
		w.ended()
	}
	w.depth = maxDepth // a second crash on this stack would cut the wait short
	w.await(r)
}

func (w *Worker[K, V]) closeRegion(r *region, outer visit) error {
	e := w.engine
	err := w.ledger.close(r, outer)
	e.checkContext()
	if e.stopped.Load() {
		return e.err
	}
	return err
}

// await works until r has settled.
func (w *Worker[K, V]) await(r *region) {
	r.awaited = true
	for {
		next, ok := w.nextWhileAwaiting(r)
		if !ok {
			return
		}
		w.depth++
		w.run(next.key, next.task)
		w.depth--
	}
}

// nextWhileAwaiting returns the next task to run on the waiter's stack, or nothing once r has settled.
// It is apart from await so that its frame is not on the stack of every waiter.
func (w *Worker[K, V]) nextWhileAwaiting(r *region) (next taken[K, V], ok bool) {
	for !w.ledger.settled(r) {
		if w.seat.alerted.Load() {
			// This may use up the news that r has settled, so look at r again before any wait.
			other := w.resumable()
			if other != nil {
				w.yieldTo(other, r)
			}
			continue
		}
		if w.engine.stopped.Load() {
			w.awaitAlert()
			continue
		}
		if next.key, next.task, ok = w.place.Pop(); ok {
			w.engine.parking.offer()
		} else if next, ok = w.search(); !ok {
			continue
		}
		if w.depth < maxDepth && (next.task.region == r.id || w.suspended >= maxSuspended) {
			return next, true
		}
		first := next
		w.suspend(r, func() { go w.serve(&first) })
	}
	return next, false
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

// suspend gives the worker away by calling release, and returns when it is handed back.
func (w *Worker[K, V]) suspend(r *region, release func()) {
	if r.resume == nil {
		r.resume = make(chan struct{}, 1)
	}
	depth := w.depth
	r.suspended = true
	w.suspended++
	w.ledger.leave()
	release()
	<-r.resume
	w.depth = depth
}

// resumable answers an alert. It returns a settled region whose waiter is suspended, if there is one.
func (w *Worker[K, V]) resumable() *region {
	w.seat.alerted.Store(false)
	r := w.ledger.nextResumable()
	if r != nil {
		w.seat.alerted.Store(true) // there may be more
	}
	return r
}

// handTo gives the worker to the goroutine that is suspended on r.
func (w *Worker[K, V]) handTo(r *region) {
	w.ledger.leave()
	r.suspended = false
	w.suspended--
	r.resume <- struct{}{}
}
