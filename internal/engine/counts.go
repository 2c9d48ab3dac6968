package engine

// Counts says what has become of tasks. Each worker keeps its own, so that no task writes to shared memory for it.
type Counts struct {
	Spawned int64
	Ran     int64 // started, whatever the outcome
	Dead    int64 // removed by the queue
	Skipped int64 // given to Do, which called Handle.Skip
}

func (c *Counts) add(more Counts) {
	c.Spawned += more.Spawned
	c.Ran += more.Ran
	c.Dead += more.Dead
	c.Skipped += more.Skipped
}

// Counts adds up the workers' counts. The workers must all be asleep or have ended.
func (e *Engine[K, V]) Counts() (sum Counts) {
	for _, w := range e.workers {
		sum.add(w.counts)
	}
	return sum
}

// Count adds to the worker's counts. It is for a caller that keeps tasks in a queue of its own, and gives the
// engine one task for each batch of them. The engine counts that one in Ran.
func (w *Worker[K, V]) Count(more Counts) { w.counts.add(more) }

// Discard accounts for a dead task. The queue calls it inside a pop.
func (w *Worker[K, V]) Discard(t Task[V]) {
	w.counts.Dead++
	if t.Region != noRegion {
		w.ledger.refund(t.Region)
	}
}

// charge accounts for a task about to be spawned, and returns its region.
func (w *Worker[K, V]) charge() RegionID {
	w.counts.Spawned++
	if w.ledger.id != noRegion {
		w.ledger.charge()
	}
	return w.ledger.id
}
