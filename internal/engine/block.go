package engine

// block is a wait for a region whose only task is the call of wait. The caller is suspended from the start, and
// makes that call itself while a new goroutine has the worker. The call counts as a unit, and as a visitor
// so that not even a stop settles the region before it has ended.
//
// All workers may fall asleep meanwhile. Engine.blocked keeps that from passing for the end of the work.
func (w *Worker[K, V]) block(h *Handle[K, V], wait func()) {
	var t waiter[K, V]
	t.region, t.outer = w.ledger.open()
	e, r := w.engine, t.region
	r.units.Add(1)
	r.visitors.Add(1)
	w.beginWait(&t)
	if w.ledger.scope != nil {
		goroutine := w.holder.number()
		e.blockedInScopes.Store(goroutine, nil)
		defer e.blockedInScopes.Delete(goroutine)
	}
	h.state, h.key = lending, new(t.frame.key)
	w.waits.blocked++
	e.blocked.Add(1)
	defer func() { // a crash in wait goes on from here as the task's own
		e.blocked.Add(-1)
		w.waits.blocked--
		h.state, h.key = running, nil
		_ = w.endWait(&t) // the region had no task that could fail
	}()
	w.suspend(r, func() {
		e.launch(w.takeOver)
		defer func() {
			r.visitors.Add(-1)
			r.units.Add(-1)
			r.owner.post(r)
		}()
		wait()
	})
}
