package kprio

// drain closes the inbox to outsiders.
func (b *inbox[K]) drain() {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	b.advance(inboxDraining)
}

// advance moves on to a later state, and turns away the submitters that wait for room. The lock is held.
func (b *inbox[K]) advance(to inboxState) {
	b.state = max(b.state, to)
	b.queue.Refuse(ErrClosed)
}

// ifEmpty calls idle if the inbox is empty and not yet sealed, and accepts no job meanwhile. It tells idle
// how many submissions have gone to workers, and whether the inbox drains. If idle returns true, it seals the inbox.
func (b *inbox[K]) ifEmpty(idle func(submitted int64, draining bool) (seal bool)) {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	if b.waiting+b.delayed.len() == 0 && b.state != inboxSealed && idle(b.accepted-b.canceled, b.state == inboxDraining) {
		b.state = inboxSealed
	}
}

// dropAll seals the inbox and drops its jobs. Tickets that have not started get err, and the others are cancelled.
func (b *inbox[K]) dropAll(err error) {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	b.advance(inboxSealed)
	b.queue.Clear()
	b.dropped += int64(b.waiting + b.delayed.len())
	b.waiting = 0
	b.delayed.clear()
	b.occupied.Store(false)
	for _, c := range b.tickets.byNumber {
		b.interrupt(c, err)
	}
}

// submissions returns how many jobs the inbox has accepted.
func (b *inbox[K]) submissions() int64 {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	return b.accepted
}

// inboxTotals is the inbox's share of Counts.
type inboxTotals struct {
	waiting, taken, canceled, dropped int64
	sealed                            bool
}

// withTotals calls count, and lets no job enter or leave meanwhile.
func (b *inbox[K]) withTotals(count func(inboxTotals)) {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	count(inboxTotals{int64(b.waiting + b.delayed.len()), b.taken, b.canceled, b.dropped, b.state == inboxSealed})
}

// recoverComparison is deferred by a goroutine that the pool started and that uses the inbox. A panic of
// the comparison has stopped the pool, which keeps it for Wait, so it must not also end the program.
func (b *inbox[K]) recoverComparison() {
	if b.engine.Stopped() {
		_ = recover()
	}
}
