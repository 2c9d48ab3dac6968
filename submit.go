package kprio

import (
	"context"
	"time"

	"github.com/kprio/kprio/internal/engine"
)

// Submit queues a job. From then on, whatever the queue and k, no worker takes a job with a larger key, or a
// later submission with an equal one, while this one waits. If Submit returns nil, the job runs unless the pool
// is aborted first. If it returns an error, which matches [ErrClosed] or is that of ctx, the job does not run.
//
// With [WithLimit], Submit waits for room or for the end of ctx, which has no later effect on the job.
//
// A job should use [Worker.Spawn], or give Submit the context from [Worker.Context] or one derived
// from it. Either way the new job is exempt from the limit, and accepted while the pool drains.
func (p *pool[K]) Submit(ctx context.Context, key K, job Job[K]) error {
	mustHave(job != nil, "job")
	return p.submit(ctx, key, submission[K]{job: job, wait: true})
}

// TrySubmit is Submit from outside the pool, but returns [ErrFull] in place of waiting for room.
func (p *pool[K]) TrySubmit(key K, job Job[K]) error {
	mustHave(job != nil, "job")
	return p.submit(context.Background(), key, submission[K]{job: job})
}

// SubmitAt is Submit for a job that starts no sooner than at. It does not wait for that time. The job is accepted
// now: it takes room under [WithLimit] and counts as waiting, Wait and Drain wait for it, and Abort drops it. When its
// time comes, it joins the other waiting jobs as if it were submitted then.
func (p *pool[K]) SubmitAt(ctx context.Context, at time.Time, key K, job Job[K]) error {
	mustHave(job != nil, "job")
	s := submission[K]{job: job, wait: true}
	if time.Now().Before(at) {
		s.at = &at
	}
	return p.submit(ctx, key, s)
}

// submission is a job on its way into the pool.
type submission[K any] struct {
	job    Job[K]          // nil for the job of a ticket
	claim  *claim[K]       // that ticket's
	at     *time.Time      // of SubmitAt
	region engine.RegionID // of its group, if any; marked if it needs room
	wait   bool            // for room
	latest inboxState      // the last state in which the inbox takes it
}

// limited marks the region of a job that counts against WithLimit.
const limited = engine.Marked

// submit takes the caller for an outsider, and asks whether it is a job or the handler only where that would
// matter, since both questions take time.
func (p *pool[K]) submit(ctx context.Context, key K, s submission[K]) error {
	if p.engine.Stopping() {
		return p.closedError()
	}
	if ctx.Err() != nil {
		return engine.ContextError(ctx)
	}
	if p.hasLimit && !p.owns(ctx) {
		s.region |= limited
	}
	if s.job != nil && s.at == nil && p.inbox.tryPut(key, s.job, s.region) {
		p.engine.Offer()
		return nil
	}
	wait := s.wait
	s.wait = wait && p.handler.calls.Load() == 0
	for {
		switch err := p.inbox.put(ctx, key, s); err {
		case nil:
			p.engine.Offer()
			return nil
		case ErrFull: //nolint:errorlint // the inbox wraps nothing
			if s.wait = wait; !wait {
				return err
			}
			if p.handler.isCaller() {
				s.region &^= limited
			}
		case ErrClosed:
			if s.latest == inboxDraining || !p.owns(ctx) && !p.handler.isCaller() {
				return p.closedError()
			}
			s.latest = inboxDraining
		default:
			return engine.ContextError(ctx)
		}
	}
}
