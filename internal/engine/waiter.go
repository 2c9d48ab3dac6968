package engine

// A waiter is a task that is in Finish or Block. Its worker must go on with other tasks, yet the waiter must
// end on the worker that it started on, since users keep state by the worker's index. A goroutine cannot be
// set aside without its stack, so it is the worker that moves between goroutines:
//
//   - To suspend itself, a waiter marks its region as suspended, gives the worker to another goroutine, and
//     receives from the region's channel.
//   - Whoever may have settled a region mails it to its owner and alerts that worker (ledger.notify).
//   - Between two tasks, the goroutine that holds an alerted worker reads the mail. If a region there has settled
//     and is suspended, it hands the worker over through the channel. It then ends or, if it is a waiter too,
//     suspends itself.
//
// Each change of hands is a go statement or a channel operation, which orders all uses of the worker's fields.
// spec/tla/Finish.tla is the model.

// waits counts a worker's waiters.
type waits struct {
	tasks     int // all of them, on any goroutine
	suspended int // goroutines that wait to get the worker back
	blocked   int // those of the suspended that are in Block
}

// waiter is what a task sets aside while it waits.
type waiter[K, V any] struct {
	region *region
	outer  visit
	frame  frame[K, V]
}

func (w *Worker[K, V]) beginWait(t *waiter[K, V]) {
	t.region.awaited = true
	t.frame, w.frame = w.frame, frame[K, V]{}
	w.waits.tasks++
	if t.frame.marked {
		w.engine.host.Waiting(1)
	}
}

// endWait returns the first error of the region's tasks.
func (w *Worker[K, V]) endWait(t *waiter[K, V]) error {
	if t.frame.marked {
		defer w.engine.host.Waiting(-1) // last, since the host may crash in the user's comparison
	}
	w.waits.tasks--
	w.frame = t.frame
	return w.ledger.close(t.region, t.outer)
}

// suspend gives the worker away by calling release. However that ends, suspend ends only when r has settled
// and the worker has been handed back.
func (w *Worker[K, V]) suspend(r *region, release func()) {
	if r.resume == nil {
		r.resume = make(chan struct{}, 1)
	}
	r.suspended = true
	w.waits.suspended++
	w.ledger.leave()
	mine := w.holder.letGo()
	defer func() {
		<-r.resume
		w.holder.change(mine)
	}()
	release()
}

// resumable answers an alert. It returns a settled region whose waiter is suspended, if there is one.
func (w *Worker[K, V]) resumable() *region {
	w.seat.Answer()
	r := w.ledger.nextResumable()
	if r != nil {
		w.seat.Postpone() // there may be more
	}
	return r
}

// handTo gives the worker to the goroutine that is suspended on r.
func (w *Worker[K, V]) handTo(r *region) {
	w.ledger.leave()
	r.suspended = false
	w.waits.suspended--
	r.resume <- struct{}{}
}

// delegate gives a task to an idle worker that has no waiters, if there is one. Were the task long, a
// waiter that does not need it could not go on until its end.
func (w *Worker[K, V]) delegate(key K, t Task[V]) bool {
	e := w.engine
	return e.lot.Delegate(func(i int) { e.workers[i].given = &taken[K, V]{key, t} })
}
