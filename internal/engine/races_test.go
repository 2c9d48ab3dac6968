package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/queues"
)

// These tests force schedules that TLC finds in the faulty models and that chance does not. The engine's
// ordinary tests are those of package kprio.

type (
	job    func(*handle) error
	handle = Handle[int, job]
)

// newEngine returns an engine with two workers. Its context cannot end, so only the flag tells a worker of a stop.
func newEngine(t *testing.T) *Engine[int, job] {
	q, err := queues.New[int, Task[job]](queues.HybridK, 2, 0)
	require.NoError(t, err)
	return New(context.Background(), Config[int, job]{
		Places: q.Places, Gather: q.Gather,
		Do:         func(h *handle, _ int, j job) error { return j(h) },
		PanicError: func(value any, stack []byte) error { return fmt.Errorf("%v\n%s", value, stack) },
	})
}

func runJobs(t *testing.T, root job) error {
	e := newEngine(t)
	return e.Run(func() { e.workers[0].PushRoot(0, root) })
}

// A worker that has taken a task of one region is held up as it leaves another. Meanwhile the engine stops,
// and the task's Finish gives up on it.
func TestNoTaskStartsAfterItsFinishHasGivenUp(t *testing.T) {
	var ran atomic.Bool
	e := newEngine(t)
	e.open(runHost[int, job]{e}, 2, false)
	e.living.Store(0) // so that no alert starts a goroutine
	owner, visitor := &e.workers[0].ledger, e.workers[1]
	left, _ := owner.open()
	entered, _ := owner.open()
	owner.charge()
	left.units.Store(1)
	visitor.ledger.enter(left.id)
	visitor.ledger.refund(left.id)

	owner.mailMu.Lock()
	done := make(chan struct{})
	go func() {
		defer close(done)
		visitor.run(0, Task[job]{Value: func(*handle) error { ran.Store(true); return nil }, Region: entered.id})
	}()
	for left.units.Load() != 0 {
		runtime.Gosched()
	}
	require.False(t, owner.settled(entered))
	e.markStopped(errors.New("stop"))
	require.True(t, owner.settled(entered))
	owner.mailMu.Unlock()
	<-done
	assert.False(t, ran.Load(), "a task started after its Finish had returned")
}

// Two regions of one worker settle just as the later waiter, having found its own unsettled, reads the mail.
// It passes over its own news and yields to the earlier one.
func TestAWaiterThatYieldsIsResumed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		regions := make(chan *region, 2)
		wait := func(w *handle) error {
			return w.worker.Finish(func() {
				w.worker.ledger.region.units.Add(1) // as if a task of it ran elsewhere
				regions <- w.worker.ledger.region
			})
		}
		assert.NoError(t, runJobs(t, func(w *handle) error {
			w.Spawn(1, wait)
			w.Spawn(2, wait)
			earlier, later := <-regions, <-regions
			synctest.Wait()
			owner := earlier.owner
			owner.mailMu.Lock()
			defer owner.mailMu.Unlock()
			for owner.lot.Alert(owner.seat); owner.seat.Alerted(); {
				runtime.Gosched()
			}
			earlier.units.Add(-1)
			later.units.Add(-1)
			owner.mail = append(owner.mail, later, earlier)
			return nil
		}))
	})
}

func TestALostAlertIsNotSuccess(t *testing.T) {
	misdirected := func(w *handle) error {
		core := w.worker
		core.ledger.seat = &core.engine.workers[1-core.index].seat
		return w.worker.Finish(func() {
			w.Spawn(0, func(*handle) error { time.Sleep(time.Second); return nil })
			synctest.Wait()
		})
	}
	synctest.Test(t, func(t *testing.T) {
		assert.ErrorContains(t, runJobs(t, misdirected), "1 tasks wait in Finish")
	})
}
