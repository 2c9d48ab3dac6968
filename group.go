package kprio

import (
	"cmp"
	"context"
	"errors"

	"github.com/kprio/kprio/internal/engine"
)

// A Group is some of a Pool's jobs, with all that they spawn, to be waited for while the pool goes on with others.
// Its methods are safe for concurrent use. The errors of its jobs reach the pool as well, like any other.
type Group[K any] struct {
	pool  *pool[K]
	scope *engine.Scope
	waits waits

	// These are nil unless the group is from GroupWithContext.
	ctx    context.Context
	cancel *context.CancelCauseFunc // a pointer keeps the type comparable
}

// Group returns an empty group. An error of one of its jobs does not affect the others.
func (p *pool[K]) Group() *Group[K] {
	g := &Group[K]{pool: p}
	g.scope = p.engine.NewScope(nil, g.failed, g.checkIdle) //nolint:staticcheck // a scope's context is optional
	return g
}

// GroupWithContext returns an empty group that cancels its other jobs at the first error, as errgroup.WithContext
// does, and a context derived from ctx. That context ends at the first error, when the pool closes, or when
// [Group.Wait] has seen the jobs through. So the group is for one use.
//
// The group's jobs get that context from [Worker.Context]. An error of any of them ends it, even inside a
// [Worker.Finish]. Once it has ended, Submit fails and no job of the group starts. Those that were waiting are discarded
// when their turn comes, and keep their room under [WithLimit] until then. Wait does not wait for that, but a Finish does.
func (p *pool[K]) GroupWithContext(ctx context.Context) (*Group[K], context.Context) {
	mustHave(ctx != nil, "ctx")
	g, pools := &Group[K]{pool: p}, p.engine.Context()
	ctx, cancel := context.WithCancelCause(ctx)
	g.ctx, g.cancel = ctx, &cancel
	g.scope = p.engine.NewScope(p.own(g.ctx), g.failed, g.checkIdle)
	unwatch := context.AfterFunc(pools, func() { cancel(p.closedError()) })
	context.AfterFunc(g.ctx, func() {
		unwatch()
		g.checkIdle()
	})
	return g, g.ctx
}

// Submit is [Pool.Submit] for a job of the group.
func (g *Group[K]) Submit(ctx context.Context, key K, job Job[K]) error {
	mustHave(job != nil, "job")
	if g.ctx == nil {
		return g.submit(ctx, key, job)
	}
	either, release := eitherOf(ctx, g.ctx)
	defer release()
	err := g.submit(either, key, job)
	if err != nil && !errors.Is(err, ErrClosed) && ctx.Err() == nil && g.ctx.Err() != nil {
		return engine.ContextError(g.ctx)
	}
	return err
}

func (g *Group[K]) submit(ctx context.Context, key K, job Job[K]) error {
	accepted := false
	region := g.scope.Add()
	defer func() { // the user's comparison may panic
		if !accepted {
			g.scope.Retract()
		}
	}()
	err := g.pool.submit(ctx, key, submission[K]{job: job, region: region, wait: true})
	accepted = err == nil
	return err
}

func (g *Group[K]) failed(err error) {
	g.waits.failed(err, g.pool.engine.Stopping())
	if g.cancel != nil {
		(*g.cancel)(err)
	}
}

func (g *Group[K]) checkIdle() { g.waits.wakeIf(g.scope.Settled) }

// Wait returns once none of the group's jobs is waiting or running, with the first of their errors since the last that
// it returned. Calls that wait at the same time all get that error. A group from [Pool.Group] can then be used again.
// If ctx ends first, Wait returns ctx's error; see [Expired].
//
// If the pool is aborted before the jobs are through, Wait returns an error that matches [ErrClosed], once none
// of them is running. If the context of GroupWithContext ends first, it returns that error in the same way. Either may
// also be the result when it races with the end of the last job.
//
// A job should call Wait inside [Worker.Block] and with [Worker.Context], and never for a group that it belongs to.
// At an abort, a job's call may return before the group's jobs have ended, if they could be waiting for that job.
func (g *Group[K]) Wait(ctx context.Context) error {
	p := g.pool
	if p.handler.isCaller() {
		return errWaitInHandler
	}
	w := g.waits.begin()
	if err := g.await(ctx, w.idle); err != nil {
		return err
	}
	cutShort := !g.scope.Complete() // first, since a job that is discarded records its reason and then ends
	err := w.result(ctx)
	switch {
	case cutShort && p.engine.Err() != nil: // after a Drain, only a Submit that is being refused can be incomplete
		err = errors.Join(err, p.closedError())
	case cutShort && err == nil && g.ctx != nil:
		err = markIfAmbiguous(ctx, engine.ContextError(g.ctx))
	}
	if g.cancel != nil {
		(*g.cancel)(err)
	}
	return err
}

func (g *Group[K]) await(ctx context.Context, idle <-chan struct{}) error {
	e := g.pool.engine
	g.checkIdle()
	if err := await(ctx, idle, e.Context().Done()); err != nil {
		return err
	}
	e.CheckContext()
	if g.checkIdle(); isClosed(idle) || e.CallerMayHoldUpScope() {
		return nil
	}
	return await(ctx, idle, nil)
}

// eitherContext has the values of one context, and ends with that one or another. Its Err asks both, so it does not
// lag behind either as that of a context cancelled by context.AfterFunc would.
type eitherContext struct {
	context.Context
	other context.Context
	done  <-chan struct{}
}

func eitherOf(ctx, other context.Context) (_ context.Context, release func()) {
	ended, end := context.WithCancel(ctx)
	unwatch := context.AfterFunc(other, end)
	return eitherContext{ctx, other, ended.Done()}, func() { unwatch(); end() }
}

func (c eitherContext) Done() <-chan struct{} { return c.done }
func (c eitherContext) Err() error            { return cmp.Or(c.Context.Err(), c.other.Err()) }
