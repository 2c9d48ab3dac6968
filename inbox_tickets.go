package kprio

import (
	"context"
	"maps"

	"github.com/kprio/kprio/internal/engine"
)

// claim is the part of a Ticket that the pool knows. The inbox's lock guards what changes.
type claim[K any] struct {
	pool   *pool[K]
	done   chan struct{}
	err    error // written before done is closed
	stage  stage
	number uint64
	region engine.RegionID

	// These are nil once the ticket has resolved.
	ctx     context.Context
	job     Job[K]
	unwatch func() bool             // while the job waits, if ctx can end
	cancel  context.CancelCauseFunc // while it runs
}

type stage uint8

const (
	arriving  stage = iota // not accepted yet
	queued                 // in the inbox
	picked                 // taken by a worker
	started                // for good
	withdrawn              // resolved without a start
)

// claims finds the unresolved tickets by the numbers in their entries. An entry whose number is not here is
// stale, and is passed over. That is how a job leaves the middle of the queue.
type claims[K any] struct {
	byNumber map[uint64]*claim[K]
	last     uint64
	most     int // since the map was made
}

// number gives c a new number, and so makes any entry with its old one stale.
func (cs *claims[K]) number(c *claim[K]) entry[K] {
	if cs.byNumber == nil {
		cs.byNumber = map[uint64]*claim[K]{}
	}
	delete(cs.byNumber, c.number)
	cs.last++
	c.number, cs.byNumber[cs.last] = cs.last, c
	cs.most = max(cs.most, len(cs.byNumber))
	return entry[K]{tag: c.number}
}

// forget drops c's number. A map never shrinks, so one that has lost most of its entries is replaced.
func (cs *claims[K]) forget(c *claim[K]) {
	delete(cs.byNumber, c.number)
	if cs.most > 4*len(cs.byNumber)+256 {
		cs.byNumber, cs.most = maps.Collect(maps.All(cs.byNumber)), len(cs.byNumber)
	}
}

// putTicket is put for the job of a ticket. The lock is held.
func (b *inbox[K]) putTicket(ctx context.Context, key K, s submission[K]) error {
	c := s.claim
	c.region = s.region
	err := b.enter(ctx, key, b.tickets.number(c), s)
	if err != nil {
		b.tickets.forget(c)
	} else if c.stage < started && ctx.Done() != nil {
		c.unwatch = context.AfterFunc(ctx, func() {
			defer b.recoverComparison()
			if !b.engine.Stopped() { // or that may be what ended ctx, and it drops the job
				c.withdraw(engine.ContextError(ctx))
			}
		})
	}
	return err
}

// setKey moves a job that is still in the inbox, and reports whether it was.
func (b *inbox[K]) setKey(c *claim[K], key K) bool {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	if c.stage != queued {
		return false
	}
	b.queue.Push(key, b.tickets.number(c))
	b.queue.Tidy(b.waiting, b.isLive)
	return true
}

// withdraw resolves a ticket with err, or cancels its job if that runs. It reports whether the job will never
// start, and whether its leaving has emptied the inbox.
func (b *inbox[K]) withdraw(c *claim[K], err error) (never, emptied bool) {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	wasQueued := c.stage == queued
	b.interrupt(c, err)
	if wasQueued {
		b.canceled++
		b.waiting--
		b.vacate(c.region)
	}
	return c.stage == withdrawn, wasQueued && b.waiting == 0
}

// interrupt is the part of withdraw that an abort shares. The lock is held.
func (b *inbox[K]) interrupt(c *claim[K], err error) {
	switch c.stage {
	case arriving, queued, picked: // one that was admitted stays arriving if the comparison panics
		c.stage = withdrawn
		b.resolve(c, err)
	case started:
		if c.cancel != nil {
			c.cancel(err)
		}
	}
}

// start returns the context for the job of a ticket, or nil if the job is not to start.
func (b *inbox[K]) start(c *claim[K]) context.Context {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	if c.stage == picked && c.ctx.Err() != nil { // the watch may be waiting for a core
		b.interrupt(c, engine.ContextError(c.ctx))
	}
	if c.stage != picked {
		return nil
	}
	if c.unwatch != nil {
		c.unwatch()
	}
	ctx, cancel := context.WithCancelCause(c.pool.own(c.ctx))
	c.stage, c.unwatch, c.cancel = started, nil, cancel
	return ctx
}

// end resolves a ticket whose job has ended.
func (b *inbox[K]) end(c *claim[K], err error) {
	c.cancel(nil) // only this goroutine may still write the field
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	b.resolve(c, err)
}

// resolve gives a ticket its error. The lock is held.
func (b *inbox[K]) resolve(c *claim[K], err error) {
	b.tickets.forget(c)
	if c.unwatch != nil {
		c.unwatch()
	}
	c.err, c.ctx, c.job, c.unwatch, c.cancel = err, nil, nil, nil, nil
	close(c.done)
}
