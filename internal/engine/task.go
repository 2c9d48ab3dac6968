package engine

// frame is the state of the task that the worker is running. Between tasks its pointers are nil.
type frame[K, V any] struct {
	handle  *Handle[K, V]
	key     K
	marked  bool
	exiting bool // a runtime.Goexit that the host has heard of is unwinding its stack
	relayed *relayedError
	onEnd   func(error) // see Handle.OnEnd
}

// isExit reports whether a crash is only the runtime.Goexit that has already passed through one of the task's
// calls of Finish.
func (f *frame[K, V]) isExit(crash error) bool { return f.exiting && sameError(crash, ErrGoexit) }

// Running reports whether the worker is in a task.
func (w *Worker[K, V]) Running() bool { return w.frame.handle != nil }

// run runs a task, unless the engine is stopping. It looks after the task was taken, so that a task spawned
// after the stop never starts, and after it has become a visitor, so that none starts after its Finish has
// given up on it: ledger.settled looks in the other order.
func (w *Worker[K, V]) run(key K, t Task[V]) {
	marked := false
	if t.Region != w.ledger.id {
		marked = t.Region&Marked != 0
		w.ledger.enter(t.Region &^ Marked)
	}
	if e := w.engine; e.stopped.Load() || e.unwatch != nil && e.ctx.Err() != nil { // Stopping, inlined
		e.CheckContext()
		return
	}
	w.counts.Ran++
	turn := &w.handles.ring[w.counts.Ran&(handlesPerWorker-1)]
	h := *turn
	if h.state != unused || w.ledger.scope != nil {
		h = w.chooseHandle(turn)
	}
	h.state, w.frame.handle, w.frame.key, w.frame.marked = running, h, key, marked
	err := w.do(h, key, t.Value)
	var none K
	h.state, w.frame.handle, w.frame.key = unused, nil, none
	if err != nil || w.frame.relayed != nil || w.frame.onEnd != nil {
		w.conclude(err, false)
	}
	if w.ledger.id != noRegion {
		w.ended()
	}
}

// abandon does the rest of run's work after a crash, which may also have come from a pop.
func (w *Worker[K, V]) abandon(err error) {
	h := w.frame.handle
	if h == nil {
		w.fail(err, false)
		return
	}
	h.state = unused
	w.engine.host.Crashed(w.index)
	w.conclude(err, true)
	w.ended()
}

// conclude makes the outcome of the current task known.
func (w *Worker[K, V]) conclude(err error, crashed bool) {
	if err != nil {
		w.fail(err, crashed && w.frame.isExit(err) || !crashed && w.frame.relayed.explains(err))
	}
	onEnd := w.frame.onEnd
	if w.frame = (frame[K, V]{}); onEnd != nil {
		onEnd(err)
	}
}

// ended gives the current task's unit back to its region. A task that ends during the stop keeps it, since
// the task may have cut its work short.
func (w *Worker[K, V]) ended() {
	r := w.ledger.region
	if r == nil || w.engine.Stopping() {
		return
	}
	w.ledger.refund(w.ledger.id)
	// If that was the region's last task, say so before taking another. An owner that is waiting
	// on this very stack looks for itself.
	if (r.owner != &w.ledger || r.suspended) && w.ledger.settled(r) {
		w.ledger.leave()
	}
}

// fail tells the current region of an error, and the host too unless it has heard of it.
func (w *Worker[K, V]) fail(err error, heard bool) {
	if r := w.ledger.region; r != nil {
		r.fail(err)
	}
	if !heard {
		w.engine.host.Failed(w.index, err)
	}
}

// crashed returns the error for a panic or, if recovered is nil, a call of runtime.Goexit.
func (w *Worker[K, V]) crashed(recovered any) error {
	e, panicked := w.engine, recovered != nil
	err := e.crashError(recovered)
	if !e.host.Survives(panicked) && e.markCrashed(err, panicked) {
		e.completeStop()
	}
	// A crash in the user's comparison or predicate leaves the place halfway through an operation, and
	// stops the engine. The tasks that wait in Finish on this worker may still spawn.
	if e.stopped.Load() {
		w.closePlace()
	}
	return err
}

func (w *Worker[K, V]) closePlace() {
	w.place, w.lookout.gather = closedPlace[K, V]{w}, nil
	if w.kPlace != nil {
		w.kPlace = closedPlace[K, V]{w}
	}
}

// closedPlace drops what is pushed to it. It is for a stopped engine, which would run none of it.
type closedPlace[K, V any] struct{ worker *Worker[K, V] }

func (p closedPlace[K, V]) Push(K, Task[V])                { p.worker.engine.host.Dropped(p.worker.index) }
func (p closedPlace[K, V]) PushK(key K, t Task[V], _ int)  { p.Push(key, t) }
func (closedPlace[K, V]) Pop() (key K, t Task[V], ok bool) { return key, t, false }
