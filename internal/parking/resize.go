package parking

// Crowded reports whether more workers are off the bench than the size allows. A pop must ask after it has
// seen its task, and fail if so.
func (l *Lot) Crowded() bool { return l.crowded.Load() != 0 }

// Resize sets the size, from 0 to the number of seats. Workers beyond it go to the bench as their pops fail.
func (l *Lot) Resize(size int) {
	l.mu.Lock()
	for l.size = size; l.surplus() < 0; {
		l.move(l.rows[onBench][len(l.rows[onBench])-1], parked)
		l.idle.Add(oneParked)
	}
	l.noteCrowd()
	woken := l.offerLocked()
	l.mu.Unlock()
	l.ring(woken)
}

func (l *Lot) surplus() int { return len(l.config.Seats) - len(l.rows[onBench]) - l.size }

func (l *Lot) noteCrowd() { l.setCrowded(l.surplus() > 0) }

func (l *Lot) setCrowded(crowded bool) {
	if crowded {
		l.crowded.Store(1)
	} else {
		l.crowded.Store(0)
	}
}
