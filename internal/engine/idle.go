package engine

// AnyIdle reports whether some worker is without a task. It only reads a word that seldom changes while all are
// busy, so a task that keeps work of its own can ask often whether to share it.
func (e *Engine[K, V]) AnyIdle() bool { return e.lot.AnyIdle() }
