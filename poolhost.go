package kprio

// poolHost is a pool as the host of its engine. It is a type of its own to keep these methods out of Pool's.
type poolHost[K any] struct{ *pool[K] }

func (p poolHost[K]) Failed(worker int, err error) {
	if p.handler.handle != nil {
		p.handler.call(p.engine.Workers()[worker].Goroutine(), err)
	} else {
		p.waits.failed(err, p.engine.Stopping())
	}
}

func (p poolHost[K]) Survives(panicked bool) bool { return !panicked || p.handler.handle != nil }

func (p poolHost[K]) Crashed(worker int) { p.spawns.tallies[worker].count(failed) }

func (p poolHost[K]) Dropped(worker int) { p.spawns.note(p.spawns.tallies[worker]) }

func (p poolHost[K]) Waiting(change int) { p.inbox.adjustWaiters(change) }

func (p poolHost[K]) Idle() { p.checkIdle() }

func (p poolHost[K]) Stopped() { p.inbox.dropAll(p.closedError()) }

func (p poolHost[K]) Ended() { storeStats(p.stats, p.engine.Counts(), p.inbox.submissions()) }
