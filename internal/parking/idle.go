package parking

// AnyIdle reports whether some worker is spinning or parked.
func (l *Lot) AnyIdle() bool { return l.idle.Load() != 0 }
