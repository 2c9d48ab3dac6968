package kprio

import (
	"cmp"
	"context"
	"errors"
)

// A Ticket follows one job of [Go] to its result. Its methods are safe for concurrent use. Every ticket
// resolves, whatever ends the pool.
type Ticket[K, T any] struct {
	claim claim[K]
	value T // written before claim.done is closed
}

// Go submits f, as [Pool.Submit] would, and returns its ticket. An error means that f will not run.
//
// f gets ctx, ended also by [Ticket.Cancel], by an abort of the pool, and once f has returned. Like
// [Worker.Context], it marks a submission as a job's. If ctx ends while f waits, f is cancelled.
//
// The error that f returns goes to the ticket and not to the pool. A panic or runtime.Goexit goes to both.
func Go[K cmp.Ordered, T any](ctx context.Context, p *Pool[K], key K, f func(context.Context) (T, error)) (*Ticket[K, T], error) {
	return issue(ctx, p.pool, key, f, true)
}

// GoFunc is [Go] for a [FuncPool].
func GoFunc[K, T any](ctx context.Context, p *FuncPool[K], key K, f func(context.Context) (T, error)) (*Ticket[K, T], error) {
	return issue(ctx, p.pool, key, f, true)
}

// TryGo is [Go], but returns [ErrFull] in place of waiting for room.
func TryGo[K cmp.Ordered, T any](ctx context.Context, p *Pool[K], key K, f func(context.Context) (T, error)) (*Ticket[K, T], error) {
	return issue(ctx, p.pool, key, f, false)
}

// TryGoFunc is [TryGo] for a [FuncPool].
func TryGoFunc[K, T any](ctx context.Context, p *FuncPool[K], key K, f func(context.Context) (T, error)) (*Ticket[K, T], error) {
	return issue(ctx, p.pool, key, f, false)
}

func issue[K, T any](ctx context.Context, p *pool[K], key K, f func(context.Context) (T, error), wait bool) (*Ticket[K, T], error) {
	mustHave(f != nil, "f")
	t := &Ticket[K, T]{claim: claim[K]{pool: p, ctx: ctx, done: make(chan struct{})}}
	c := &t.claim
	c.job = func(w *PoolWorker[K]) error {
		return c.run(w, func(ctx context.Context) (err error) {
			t.value, err = f(ctx)
			return err
		})
	}
	if err := p.submit(ctx, key, submission[K]{claim: c, wait: wait}); err != nil {
		return nil, err
	}
	return t, nil
}

// Done is closed when the ticket has resolved, after which Wait returns at once.
func (t *Ticket[K, T]) Done() <-chan struct{} { return t.claim.done }

// Wait returns what the job returned, or a [*PanicError] or [ErrGoexit] if it did not return. For a job that never
// started, the error matches [context.Canceled] after Cancel, the error of its context if that ended, or
// [ErrClosed] if the pool dropped it. If ctx ends first, Wait returns ctx's error and the job is unaffected.
// A job may return those errors too: to tell them from ctx's, wait on [Ticket.Done].
//
// A job should call Wait inside [Worker.Block], or it keeps its worker meanwhile.
func (t *Ticket[K, T]) Wait(ctx context.Context) (value T, err error) {
	if err := await(ctx, t.claim.done, nil); err != nil {
		return value, err
	}
	return t.value, t.claim.err
}

// Cancel reports whether the job will never start. A waiting job leaves the pool at once, and gives back
// its room under [WithLimit]. A running job has its context cancelled.
func (t *Ticket[K, T]) Cancel() bool { return t.claim.withdraw(context.Canceled) }

// SetKey gives a waiting job a new key, and reports whether it was still waiting. The job goes behind others
// that have that key.
func (t *Ticket[K, T]) SetKey(key K) bool { return t.claim.pool.inbox.setKey(&t.claim, key) }

// withdraw resolves the ticket with err, or cancels the job if it runs. It reports whether the job never starts.
func (c *claim[K]) withdraw(err error) bool {
	never, emptied := c.pool.inbox.withdraw(c, err)
	if emptied { // in a paused pool, no worker will notice
		c.pool.checkIdle()
	}
	return never
}

// What the job of a ticket returns to the pool. The real error is the ticket's alone.
var (
	errTicketFailed  = errors.New("kprio: the job of a ticket failed")
	errTicketSkipped = errors.New("kprio: the job of a ticket was not started")
)

// run is the ticket's job. The ticket resolves once the pool has counted the end.
func (c *claim[K]) run(w *PoolWorker[K], f func(context.Context) error) error {
	ctx := c.pool.inbox.start(c)
	if ctx == nil {
		return errTicketSkipped
	}
	var result error
	w.handle().OnEnd(func(crash error) {
		if result == nil {
			result = crash
		}
		c.pool.inbox.end(c, result)
	})
	if result = f(ctx); result != nil {
		return errTicketFailed
	}
	return nil
}
