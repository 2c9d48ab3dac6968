package kprio_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

func newPool(t *testing.T, opts ...kprio.Option) *kprio.Pool[int] {
	pool, err := kprio.NewPool[int](patient(t), opts...)
	require.NoError(t, err)
	return pool
}

func submit(t *testing.T, pool *kprio.Pool[int], key int, j job) {
	t.Helper()
	require.NoError(t, pool.Submit(t.Context(), key, j))
}

// occupy blocks a worker, after it has called first, until the channel that it returns is closed.
func occupy(t *testing.T, pool *kprio.Pool[int], first job) chan<- struct{} {
	started, release := make(chan struct{}), make(chan struct{})
	submit(t, pool, 0, func(w *jobWorker) error {
		err := first(w)
		close(started)
		return errors.Join(err, receive(w, release))
	})
	<-started
	return release
}

// Every worker is busy, and the backlog is half submitted and half spawned. Whichever worker comes free
// must take all in order, although far fewer than k submissions follow the urgent ones.
func TestUrgentJobsOvertakeTheBacklog(t *testing.T) {
	onEach(t, []int{1, 3}, func(t *testing.T, workers int, opts ...kprio.Option) {
		pool := newPool(t, opts...)
		var others []chan<- struct{}
		for range workers - 1 {
			others = append(others, occupy(t, pool, nothing))
		}
		var order []int
		var pending sync.WaitGroup
		record := func(key int) (int, job) {
			pending.Add(1)
			return key, calling(func() { order = append(order, key); pending.Done() })
		}
		release := occupy(t, pool, func(w *jobWorker) error {
			for range 100 {
				w.Spawn(record(10 + rand.IntN(100)))
			}
			return nil
		})
		for range 100 {
			key, j := record(10 + rand.IntN(100))
			submit(t, pool, key, j)
		}
		for _, urgent := range []int{2, 1} {
			key, j := record(urgent)
			submit(t, pool, key, j)
		}
		close(release)
		pending.Wait()
		for _, other := range others {
			close(other)
		}
		require.NoError(t, pool.Drain(patient(t)))
		assert.Equal(t, []int{1, 2}, order[:2])
		assert.True(t, workers > 1 || slices.IsSorted(order), order)
	})
}

func TestWaitCoversDescendantsAndRepeats(t *testing.T) {
	onEach(t, []int{1, 4}, func(t *testing.T, workers int, opts ...kprio.Option) {
		pool := newPool(t, append(opts, kprio.WithLimit(1))...)
		require.NoError(t, pool.Wait(patient(t)))
		var ran atomic.Int32
		var tree func(height int) job
		tree = func(height int) job {
			return func(w *jobWorker) error {
				ran.Add(1)
				if height == 0 {
					return nil
				}
				w.Spawn(height, tree(height-1))
				return pool.Submit(w.Context(), height, tree(height-1))
			}
		}
		perWorker := make([]int, workers)
		for round := 1; round <= 5; round++ {
			var result int
			submit(t, pool, 0, tree(6))
			submit(t, pool, 0, fibonacci(10, &result, func(n int) int { return n }, perWorker))
			require.NoError(t, pool.Wait(patient(t)))
			assert.EqualValues(t, 127*round, ran.Load())
			assert.Equal(t, 55, result)
		}
		submit(t, pool, 0, tree(6))
		require.NoError(t, pool.Drain(patient(t)))
		assert.EqualValues(t, 127*6, ran.Load())
	})
}

func TestLimitHoldsBackOutsideSubmissions(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var stats kprio.Stats
		pool := newPool(t, kprio.WithWorkers(1), kprio.WithLimit(2), kprio.WithStats(&stats))
		release := occupy(t, pool, nothing)
		submit(t, pool, 1, nothing)
		submit(t, pool, 1, nothing)

		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.Equal(t, context.DeadlineExceeded, pool.Submit(ctx, 0, explode))

		result := make(chan error, 1)
		go func() { result <- pool.Submit(t.Context(), 0, nothing) }()
		synctest.Wait()
		assert.Empty(t, result)
		close(release)
		assert.NoError(t, <-result)
		require.NoError(t, pool.Drain(t.Context()))
		assert.Equal(t, kprio.Stats{Run: 4}, stats)
	})
}

var closers = map[string]func(*kprio.Pool[int], context.Context) error{
	"Drain": (*kprio.Pool[int]).Drain,
	"Abort": (*kprio.Pool[int]).Abort,
}

func TestClosingReleasesABlockedSubmit(t *testing.T) {
	for _, closePool := range closers {
		synctest.Test(t, func(t *testing.T) {
			pool := newPool(t, kprio.WithWorkers(1), kprio.WithLimit(1))
			release := occupy(t, pool, nothing)
			submit(t, pool, 0, nothing)
			closed := make(chan error)
			time.AfterFunc(time.Second, func() { closed <- closePool(pool, t.Context()) })
			assert.Equal(t, kprio.ErrClosed, pool.Submit(t.Context(), 0, explode))
			close(release)
			assert.NoError(t, <-closed)
		})
	}
}

func TestSubmitRacingWithClosing(t *testing.T) {
	for name, closePool := range closers {
		for round := range 150 {
			var stats kprio.Stats
			opts := []kprio.Option{kprio.WithWorkers(2), kprio.WithStats(&stats)}
			if round%2 == 0 {
				opts = append(opts, kprio.WithLimit(2))
			}
			pool := newPool(t, opts...)
			leaked := make(chan context.Context, 1) // a job's context gets in until the very end
			submit(t, pool, 0, func(w *jobWorker) error { leaked <- w.Context(); return nil })

			var accepted, ran atomic.Int64
			var submitters sync.WaitGroup
			for _, ctx := range []context.Context{t.Context(), t.Context(), <-leaked} {
				submitters.Go(func() {
					for range 20 {
						if pool.Submit(ctx, 0, calling(func() { ran.Add(1) })) == nil {
							accepted.Add(1)
						}
						runtime.Gosched()
					}
				})
			}
			for range rand.IntN(20) {
				runtime.Gosched()
			}
			require.NoError(t, closePool(pool, patient(t)))
			ranByClose := ran.Load()
			submitters.Wait()
			require.Equal(t, kprio.Stats{Run: 1 + ranByClose, Dropped: accepted.Load() - ranByClose}, stats, name)
			require.True(t, name == "Abort" || stats.Dropped == 0)
			require.Equal(t, kprio.ErrClosed, pool.Submit(t.Context(), 0, explode))
			require.NoError(t, closePool(pool, patient(t)), "closing twice")
		}
	}
}

func TestDrainTimesOutAndAbortGivesUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var stats kprio.Stats
		pool := newPool(t, kprio.WithWorkers(1), kprio.WithStats(&stats))
		occupy(t, pool, nothing)
		submit(t, pool, 0, explode)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.Equal(t, context.DeadlineExceeded, pool.Wait(ctx))
		assert.Equal(t, context.DeadlineExceeded, pool.Submit(ctx, 0, explode))
		assert.Equal(t, context.DeadlineExceeded, pool.Drain(ctx))
		assert.NoError(t, pool.Abort(t.Context()))
		assert.Equal(t, kprio.Stats{Run: 1, Dropped: 1}, stats)
		assert.ErrorIs(t, pool.Wait(t.Context()), kprio.ErrClosed)
		assert.ErrorIs(t, pool.Drain(t.Context()), kprio.ErrClosed)
	})
}

func TestCancelledContextAbortsThePool(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // which fails if a worker outlives it
		ctx, cancel := context.WithCancel(t.Context())
		pool, err := kprio.NewPool[int](ctx)
		require.NoError(t, err)
		synctest.Wait()
		cancel()
		synctest.Wait()
		for _, err := range []error{pool.Submit(t.Context(), 0, explode), pool.Wait(t.Context())} {
			assert.ErrorIs(t, err, kprio.ErrClosed)
			assert.ErrorIs(t, err, context.Canceled)
		}
	})
}

// The job may have cut its work short, so Drain must not report success.
func TestDrainReportsAContextThatEndedDuringTheLastJob(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := unwatched(t)
		pool, err := kprio.NewPool[int](ctx)
		require.NoError(t, err)
		submit(t, pool, 0, calling(func() { time.Sleep(time.Second); cancel() }))
		err = pool.Drain(t.Context())
		assert.ErrorIs(t, err, kprio.ErrClosed)
		assert.ErrorIs(t, err, context.Canceled)
	})
}

func failing(err error) job { return func(*jobWorker) error { return err } }

func TestPoolOutlivesErrors(t *testing.T) {
	var stats kprio.Stats
	pool := newPool(t, kprio.WithWorkers(1), kprio.WithStats(&stats))
	submit(t, pool, 1, failing(errTask))
	submit(t, pool, 2, failing(errors.New("second")))
	assert.Equal(t, errTask, pool.Wait(patient(t)))
	assert.NoError(t, pool.Wait(patient(t)))
	submit(t, pool, 1, calling(runtime.Goexit))
	submit(t, pool, 2, nothing)
	assert.Equal(t, kprio.ErrGoexit, pool.Drain(patient(t)))
	assert.Equal(t, kprio.Stats{Run: 4}, stats)
}

func TestCallsThatWaitAtOnceAllGetTheError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := newPool(t)
		group := pool.Group()
		require.NoError(t, group.Submit(t.Context(), 0, func(*jobWorker) error { time.Sleep(time.Second); return errTask }))
		var calls sync.WaitGroup
		for _, wait := range []func(context.Context) error{group.Wait, group.Wait, pool.Wait, pool.Wait, pool.Drain, pool.Drain} {
			calls.Go(func() { assert.Equal(t, errTask, wait(t.Context())) })
		}
		calls.Wait()
		assert.NoError(t, errors.Join(group.Wait(t.Context()), pool.Wait(t.Context())), "a later call does not")
	})
}

func TestAJobCanReadItsKey(t *testing.T) {
	pool := newPool(t, kprio.WithWorkers(1))
	var keys []int
	record := func(w *jobWorker) error { keys = append(keys, w.Key()); return nil }
	submit(t, pool, 7, func(w *jobWorker) error {
		err := w.Finish(func() {
			for key := range 20 {
				w.Spawn(key, record)
			}
		})
		w.Block(func() { assert.Equal(t, 7, w.Key()) })
		return errors.Join(err, record(w))
	})
	require.NoError(t, pool.Drain(patient(t)))
	assert.Equal(t, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 7}, keys)
}

func TestPanicAbortsAPoolWithoutHandler(t *testing.T) {
	pool := newPool(t, kprio.WithWorkers(2))
	occupy(t, pool, nothing)
	submit(t, pool, 0, explode)
	for _, wait := range []func(context.Context) error{pool.Wait, pool.Drain, pool.Abort} {
		assert.Contains(t, panicOf(t, func() error { return wait(patient(t)) }).Error(), "kprio_test.explode")
	}
	err := pool.Submit(t.Context(), 0, nothing)
	assert.ErrorIs(t, err, kprio.ErrClosed)
	assert.ErrorContains(t, err, "kprio_test.explode")
}

func TestHandlerGetsEveryFailure(t *testing.T) {
	for _, workers := range []int{1, 3} {
		failures := make(chan error, 100)
		pool := newPool(t, kprio.WithWorkers(workers), kprio.WithErrorHandler(func(err error) { failures <- err }))
		for want, bad := range map[string]job{"task failed": failing(errTask), "explode": explode, "Goexit": calling(runtime.Goexit)} {
			submit(t, pool, 0, bad)
			assert.ErrorContains(t, <-failures, want)

			var siblings atomic.Int32
			submit(t, pool, 0, func(w *jobWorker) error {
				defer func() { assert.EqualValues(t, 2, siblings.Load(), "the parent ended first") }()
				assert.ErrorContains(t, w.Finish(func() {
					for key := range 2 {
						w.Spawn(2*key, bad)
						w.Spawn(2*key+1, calling(func() { siblings.Add(1) }))
					}
				}), want)
				assert.NoError(t, w.Finish(func() { w.Spawn(0, nothing) }))
				return nil
			})
			require.NoError(t, pool.Wait(patient(t)))
			assert.GreaterOrEqual(t, len(failures), 2)
			for len(failures) > 0 {
				assert.ErrorContains(t, <-failures, want)
			}
		}
		require.NoError(t, pool.Drain(patient(t)))
	}
}

func TestAJobCannotWaitForItsOwnPool(t *testing.T) {
	pool := newPool(t)
	submit(t, pool, 0, func(w *jobWorker) error {
		assert.ErrorContains(t, pool.Wait(w.Context()), "use Worker.Finish")
		assert.ErrorContains(t, pool.Drain(w.Context()), "use Worker.Finish")
		assert.ErrorIs(t, pool.Abort(w.Context()), kprio.ErrClosed)
		return nil
	})
	assert.ErrorIs(t, pool.Wait(patient(t)), kprio.ErrClosed)
}
