package kprio

import (
	"sync/atomic"

	"github.com/kprio/kprio/internal/engine"
)

// Counts says where the jobs of a Pool are. Each job that was spawned or accepted is in one count.
type Counts struct {
	Waiting int // not started, also if [Pool.SubmitAt] has delayed them
	Running int // started and not ended, also if they wait in [Worker.Finish] or [Worker.Block]

	Succeeded int64
	Failed    int64 // by an error, a panic or runtime.Goexit
	Canceled  int64 // never started, because of [Ticket.Cancel] or the end of a ticket's or a group's context
	Dropped   int64 // never started, because the pool was aborted
}

// outcome is how a job that a worker took has ended.
type outcome uint8

const (
	succeeded outcome = iota
	failed
	canceled
	outcomes
)

// tally is one worker's share of Counts. Only that worker writes it.
type tally struct {
	_              engine.Padding
	pushed, popped atomic.Int64 // in the relaxed queue
	ended          [outcomes]atomic.Int64
}

func (t *tally) count(o outcome) { t.ended[o].Add(1) }

// Counts returns the counts now, also after the pool has closed. It stops no worker, so a spawned job that
// moves on during the call may be counted where it was, or in the next count as well.
func (p *pool[K]) Counts() (c Counts) {
	closed := isClosed(p.engine.Done())
	p.inbox.withTotals(func(b inboxTotals) {
		var ended [outcomes]int64
		running := b.taken
		for _, t := range p.spawns.tallies {
			for o := range outcomes {
				n := t.ended[o].Load()
				ended[o] += n
				running -= n
			}
			running += t.popped.Load()
		}
		waiting, dropped := b.waiting+p.spawns.waiting(), b.dropped
		if b.sealed {
			waiting, dropped = 0, dropped+waiting
		}
		if closed { // what is left was taken, and met the stop before it could start
			running, dropped = 0, dropped+running
		}
		c = Counts{int(waiting), int(max(0, running)), ended[succeeded], ended[failed], ended[canceled] + b.canceled, dropped}
	})
	return c
}
