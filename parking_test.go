package kprio_test

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

// These tests run in a synctest bubble. Its clock moves only when every goroutine is blocked, so a lost
// wake-up ends at once as a timeout, and synctest.Wait returns only if the workers really park.

// meetings returns a task that, rounds times, spawns a task for each other worker and blocks until all
// of them are running at once. They stay unpublished at its place, and need every worker awake.
func meetings(workers, rounds int, between func()) job {
	return func(w *jobWorker) error {
		for range rounds {
			between()
			var arrived atomic.Int32
			all := make(chan struct{})
			meet := func(w *jobWorker) error {
				if int(arrived.Add(1)) == workers {
					close(all)
				}
				return receive(w, all)
			}
			for range workers - 1 {
				w.Spawn(0, meet)
			}
			if err := meet(w); err != nil {
				return err
			}
		}
		return nil
	}
}

// dawdle catches the other workers asleep, or at some step on the way there.
func dawdle() {
	if rand.IntN(8) == 0 {
		synctest.Wait()
	}
	for range rand.IntN(20) {
		runtime.Gosched()
	}
}

func TestBlockedWorkersTasksWakeTheOthers(t *testing.T) {
	onEach(t, []int{2, 5}, func(t *testing.T, workers int, opts ...kprio.Option) {
		synctest.Test(t, func(t *testing.T) {
			require.NoError(t, runJobs(patient(t), meetings(workers, 100, dawdle), opts...))
		})
	})
}

func TestNoWakeUpIsLostOnTheWeakestQueue(t *testing.T) {
	for _, workers := range []int{2, 3, 6} {
		synctest.Test(t, func(t *testing.T) {
			var stats kprio.Stats
			const rounds = 500
			require.NoError(t, kprio.RunOnWeakestQueue(patient(t), meetings(workers, rounds, dawdle),
				kprio.WithWorkers(workers), kprio.WithStats(&stats)))
			assert.EqualValues(t, kprio.Stats{Run: int64(1 + rounds*(workers-1))}, stats)
		})
	}
}

func TestRunOutlastsAnEmptyQueue(t *testing.T) {
	onEach(t, []int{4}, func(t *testing.T, _ int, opts ...kprio.Option) {
		synctest.Test(t, func(t *testing.T) {
			last := 0
			require.NoError(t, kprio.Run(patient(t), 0, 1, func(w *worker, _, n int) error {
				synctest.Wait() // every other worker has failed to pop, and parked
				if last = n; n < 20 {
					w.Spawn(0, n+1)
				}
				return nil
			}, opts...))
			assert.Equal(t, 20, last)
		})
	})
}

func TestALostTaskIsNotSuccess(t *testing.T) {
	assert.ErrorContains(t, kprio.RunOnLossyQueue(patient(t), nothing), "1 tasks unaccounted for")
}

func TestIdlePoolParksAndWakes(t *testing.T) {
	onEach(t, []int{1, 4}, func(t *testing.T, workers int, opts ...kprio.Option) {
		synctest.Test(t, func(t *testing.T) {
			pool := newPool(t, opts...)
			for range 50 {
				dawdle()
				done := make(chan struct{})
				submit(t, pool, 0, func(w *jobWorker) error {
					defer close(done)
					return meetings(workers, 1, func() {})(w)
				})
				<-done
			}
			synctest.Wait()
			require.NoError(t, pool.Drain(patient(t)))
		})
	})
}
