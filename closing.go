package kprio

import (
	"context"
	"errors"
	"fmt"
)

// Wait returns once no job is waiting or running, so it covers every earlier submission and all its
// descendants. The pool stays open, and Wait can be called again. If others keep the pool busy, Wait
// goes on waiting.
//
// It returns the first error of a job since the last that was returned. Calls of Wait, Drain and Abort that
// wait at the same time all get that error. If the pool has been aborted, Wait waits for the running jobs and returns
// an error that matches [ErrClosed]. If ctx ends first, it returns ctx's error and the pool is unaffected. A job's error
// that equals either comes in a [*JobError]; see also [Expired].
func (p *pool[K]) Wait(ctx context.Context) error {
	if err := p.mayWait(ctx); err != nil {
		return err
	}
	w := p.waits.begin()
	p.checkIdle()
	if err := await(ctx, p.engine.Done(), w.idle); err != nil {
		return err
	}
	if !p.engine.Stopping() {
		return w.result(ctx)
	}
	return p.awaitClosed(ctx, w)
}

// Drain closes the pool to submissions from outside, runs every job that it has accepted and all their
// descendants, and returns when the workers have ended. Its result is that of [Pool.Wait]. If ctx ends
// first, the pool goes on draining; call Abort to give up.
func (p *pool[K]) Drain(ctx context.Context) error {
	if err := p.mayWait(ctx); err != nil {
		return err
	}
	w := p.waits.begin()
	p.inbox.drain()
	p.checkIdle()
	return p.awaitClosed(ctx, w)
}

// Abort closes the pool, drops the jobs that have not started, and cancels the context of those that
// have. It returns when the workers have ended, with the first error of a job that failed before the
// abort and has not been returned yet, or when ctx ends, with ctx's error. A job that aborts its own
// pool passes [Worker.Context], so as not to wait for itself.
func (p *pool[K]) Abort(ctx context.Context) error {
	w := p.waits.begin()
	p.engine.Stop(ErrClosed)
	if p.handler.isCaller() {
		return nil
	}
	if err := await(ctx, p.engine.Done(), nil); err != nil {
		return err
	}
	p.engine.RaisePanic()
	return w.result(ctx)
}

func (p *pool[K]) mayWait(ctx context.Context) error {
	if p.owns(ctx) {
		return errWaitInJob
	}
	if p.handler.isCaller() {
		return errWaitInHandler
	}
	return nil
}

// checkIdle wakes the callers of Wait, and ends a draining pool, if no job is waiting or running.
func (p *pool[K]) checkIdle() {
	p.engine.StopIfIdle(func(paused bool) (stop bool, err error) {
		p.inbox.ifEmpty(func(submitted int64, draining bool) bool {
			idle := func() bool {
				err = p.engine.Unfinished(submitted)
				return err == nil
			}
			if draining {
				stop = idle() // and the end of the workers wakes every call
			} else {
				p.waits.wakeIf(idle)
			}
			stop = stop || err != nil && !paused
			return stop
		})
		return stop, err
	})
}

func (p *pool[K]) awaitClosed(ctx context.Context, w wait) error {
	if err := await(ctx, p.engine.Done(), nil); err != nil {
		return err
	}
	p.engine.RaisePanic()
	jobErr := w.result(ctx)
	if p.engine.Err() == nil {
		return jobErr
	}
	return errors.Join(jobErr, p.closedError())
}

// closedError is ErrClosed with the reason, if something other than Drain or Abort closed the pool.
func (p *pool[K]) closedError() error {
	p.engine.CheckContext()
	reason := p.engine.Err()
	if reason == nil || reason == ErrClosed { //nolint:errorlint // a panic that wraps ErrClosed is still a reason
		return ErrClosed
	}
	return fmt.Errorf("%w: %w", ErrClosed, reason)
}
