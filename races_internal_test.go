package kprio

import (
	"cmp"
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/engine"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/strict"
	"github.com/kprio/kprio/spec"
)

// These tests force schedules that TLC finds in the faulty models and that chance does not.

// gatedPlace asks allow before each pop.
type gatedPlace[V any] struct {
	spec.Place[int, engine.Task[V]]
	allow func() bool
}

func (p gatedPlace[V]) Pop() (key int, t engine.Task[V], ok bool) {
	if !p.allow() {
		return key, t, false
	}
	return p.Place.Pop()
}

// Worker 1 fails to pop, and parks, all during a pop in which worker 0 takes the first of two tasks.
// That task waits for the second.
func TestASuccessfulPopWakesAWorkerThatItMadeFail(t *testing.T) {
	for _, inFinish := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			q, err := queues.New[int, engine.Task[int]](queues.HybridK, 2, 0)
			assert.NoError(t, err)
			popping, second := make(chan struct{}), make(chan struct{})
			var pops int
			var popped atomic.Bool
			q.Places[0] = gatedPlace[int]{q.Places[0], func() bool {
				if pops++; pops == 2 {
					close(popping)
					synctest.Wait()
					popped.Store(true)
				}
				return true
			}}
			q.Places[1] = gatedPlace[int]{q.Places[1], func() bool {
				<-popping
				return popped.Load()
			}}
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			gated := func(string, int, int) (*queues.Queue[int, engine.Task[int]], error) { return q, nil }
			assert.NoError(t, runAll(ctx, gated, []int{0}, []int{0}, func(w *Worker[int, int], key, _ int) error {
				spawnBoth := func() { w.Spawn(1, 0); w.Spawn(2, 0) }
				switch {
				case key == 0 && inFinish:
					return w.Finish(spawnBoth)
				case key == 0:
					spawnBoth()
				case key == 1:
					select {
					case <-second:
					case <-w.Context().Done():
					}
				default:
					close(second)
				}
				return nil
			}, nil))
		})
	}
}

func TestAPoolThatLosesAJobSaysSo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lossy := func(string, int, int) (*queues.Queue[int, engine.Task[Job[int]]], error) {
			return &queues.Queue[int, engine.Task[Job[int]]]{Places: []spec.Place[int, engine.Task[Job[int]]]{new(lossyPlace)}}, nil
		}
		for _, wait := range []func(*pool[int], context.Context) error{(*pool[int]).Wait, (*pool[int]).Drain} {
			p := &pool[int]{inbox: inbox[int]{less: cmp.Less[int]}}
			require.NoError(t, p.start(t.Context(), lossy, strict.Ordered[int, entry[int]](), []Option{WithWorkers(1)}))
			require.NoError(t, p.Submit(t.Context(), 0, func(w *PoolWorker[int]) error { w.Spawn(0, nil); return nil }))
			assert.ErrorContains(t, wait(p, t.Context()), "1 tasks unaccounted for")
		}
	})
}

// A pop that fails looks at every place. That must end when the spawned jobs have, even while their parent runs.
func TestAPoolLeavesAnEmptyQueueAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var pops atomic.Int32
		counted := func(name string, places, k int) (*queues.Queue[int, engine.Task[Job[int]]], error) {
			q, err := queues.New[int, engine.Task[Job[int]]](name, places, k)
			for i, place := range q.Places {
				q.Places[i] = gatedPlace[Job[int]]{place, func() bool { pops.Add(1); return true }}
			}
			return q, err
		}
		p := &pool[int]{inbox: inbox[int]{less: cmp.Less[int]}}
		err := p.start(t.Context(), counted, strict.Ordered[int, entry[int]](), []Option{WithWorkers(8)})
		require.NoError(t, err)
		nothing := func(*PoolWorker[int]) error { return nil }
		require.NoError(t, p.Submit(t.Context(), 0, func(w *PoolWorker[int]) error {
			w.Spawn(0, nothing)
			<-w.Context().Done()
			return nil
		}))
		synctest.Wait()
		require.NotZero(t, pops.Swap(0))
		for range 10 {
			require.NoError(t, p.Submit(t.Context(), 0, nothing))
			synctest.Wait()
		}
		assert.Zero(t, pops.Load(), "pops of an empty queue")
		assert.Equal(t, Counts{Running: 1, Succeeded: 11}, p.Counts())
		assert.NoError(t, p.Abort(t.Context()))
	})
}

// slowToStop lets all other goroutines run between the two halves of a stop.
type slowToStop struct{ engine.Host }

func (h slowToStop) Stopped() {
	synctest.Wait()
	h.Host.Stopped()
}

// A stop ends the jobs' context before it drops the waiting jobs.
func TestATicketWithAJobsContextIsDroppedLikeOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := &Pool[int]{new(pool[int])}
		q, err := queues.New[int, engine.Task[Job[int]]](queues.HybridK, 1, 0)
		require.NoError(t, err)
		p.addStations(q)
		p.engine = newEngine(t.Context(), q, config{}, p.runJob)
		p.inbox.init(p.engine, strict.Ordered[int, entry[int]](), config{})
		p.engine.Open(slowToStop{poolHost[int]{p.pool}}, 0)
		ticket, err := Go(p.engine.Context(), p, 0, func(context.Context) (int, error) { return 0, nil })
		require.NoError(t, err)
		p.engine.Stop(ErrGoexit)
		_, err = ticket.Wait(t.Context())
		assert.ErrorIs(t, err, ErrClosed)
		<-p.engine.Done()
		assert.Equal(t, Counts{Dropped: 1}, p.Counts())
	})
}
