package kprio

import (
	"context"
	"sync"

	"github.com/kprio/kprio/internal/engine"
)

// waits serves the calls that wait for a set of jobs, a pool's or a group's, to become idle. It wakes them, and
// keeps the first error of those jobs until a call has returned it.
type waits struct {
	mu      sync.Mutex
	failure *failure      // for the next error, unless it has one; nil until needed
	idle    chan struct{} // to be closed when the jobs are next idle; nil if no call waits
}

// failure holds one error, for every call that began before any had returned it.
type failure struct{ err error }

// A wait is one call's share of waits.
type wait struct {
	waits   *waits
	failure *failure
	idle    <-chan struct{}
}

// begin starts a call. The caller then has the jobs checked, in case they are idle already.
func (ws *waits) begin() wait {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	if ws.idle == nil {
		ws.idle = make(chan struct{})
	}
	return wait{ws, ws.current(), ws.idle}
}

func (ws *waits) current() *failure {
	if ws.failure == nil {
		ws.failure = new(failure)
	}
	return ws.failure
}

// wakeIf wakes the calls, if there are any and idle is true. No call begins in between, for it would take
// an earlier moment's idleness for its own.
func (ws *waits) wakeIf(idle func() bool) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	if ws.idle != nil && idle() {
		close(ws.idle)
		ws.idle = nil
	}
}

// failed keeps err if it is the first. It keeps none once the pool is stopping, since those are mostly the
// echo of the stop.
func (ws *waits) failed(err error, stopping bool) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	if f := ws.current(); f.err == nil && !stopping {
		f.err = err
	}
}

// result ends a call whose context is ctx, and returns the jobs' error.
func (w wait) result(ctx context.Context) error {
	w.waits.mu.Lock()
	err := w.failure.err
	if err != nil && w.waits.failure == w.failure {
		w.waits.failure = nil
	}
	w.waits.mu.Unlock()
	return markIfAmbiguous(ctx, err)
}

// await waits until a or b is closed. Either wins over the end of ctx.
func await(ctx context.Context, a, b <-chan struct{}) error {
	select {
	case <-a:
	case <-b:
	case <-ctx.Done():
		if !isClosed(a) && !isClosed(b) {
			return engine.ContextError(ctx)
		}
	}
	return nil
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
