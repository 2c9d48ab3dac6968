package kprio_test

import (
	"context"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

// fibonacci stores its result without a lock, so the race detector checks Finish. A task uses state for
// its index on both sides of Finish.
func fibonacci(n int, result *int, key func(n int) int, perWorker []int) job {
	return func(w *jobWorker) error {
		if n < 2 {
			*result = n
			return nil
		}
		var a, b int
		state := &perWorker[w.Index()]
		*state++
		err := w.Finish(func() {
			w.Spawn(key(n-1), fibonacci(n-1, &a, key, perWorker))
			w.Spawn(key(n-2), fibonacci(n-2, &b, key, perWorker))
		})
		*state++
		*result = a + b
		return err
	}
}

func TestNestedFinish(t *testing.T) {
	onEach(t, []int{1, 2, 7}, func(t *testing.T, workers int, opts ...kprio.Option) {
		for order, key := range map[string]func(int) int{
			"depth-first":   func(n int) int { return n },
			"breadth-first": func(n int) int { return -n },
			"random":        func(int) int { return rand.IntN(1000) },
		} {
			var result int
			require.NoError(t, runJobs(patient(t), fibonacci(14, &result, key, make([]int, workers)), opts...))
			assert.Equal(t, 377, result, order)
		}
	})
}

func TestFinishCoversDescendantsAndNoMore(t *testing.T) {
	onEach(t, []int{1, 3}, func(t *testing.T, _ int, opts ...kprio.Option) {
		var inner, outer atomic.Int32
		var finished atomic.Bool
		var tree func(height int, count *atomic.Int32) job
		tree = func(height int, count *atomic.Int32) job {
			return func(w *jobWorker) error {
				for range min(height, 1) * 2 {
					w.Spawn(height, tree(height-1, count))
				}
				count.Add(1)
				return nil
			}
		}
		var untilFinished job
		untilFinished = func(w *jobWorker) error {
			if !finished.Load() {
				runtime.Gosched()
				w.Spawn(100, untilFinished)
			}
			return nil
		}
		require.NoError(t, runJobs(patient(t), func(w *jobWorker) error {
			defer finished.Store(true)
			w.Spawn(100, untilFinished)
			assert.NoError(t, w.Finish(func() {}))
			err := w.Finish(func() {
				w.Spawn(0, tree(10, &outer))
				assert.NoError(t, w.Finish(func() { w.Spawn(0, tree(5, &inner)) }))
				assert.EqualValues(t, 63, inner.Load())
				w.Spawn(0, tree(0, &outer))
			})
			assert.EqualValues(t, 2048, outer.Load())
			return err
		}, opts...))
	})
}

// The second task runs while the first waits, and its Finish ends only after the first has gone on.
func TestAWaiterIsNotBuriedByAnother(t *testing.T) {
	resumed := false
	var untilResumed job
	untilResumed = func(w *jobWorker) error {
		if !resumed {
			w.Spawn(3, untilResumed)
		}
		return nil
	}
	require.NoError(t, runJobs(patient(t), func(w *jobWorker) error {
		w.Spawn(1, func(w *jobWorker) error { return w.Finish(func() { w.Spawn(3, untilResumed) }) })
		err := w.Finish(func() { w.Spawn(2, nothing) })
		resumed = true
		return err
	}, kprio.WithWorkers(1)))
}

func TestAMillionWaiters(t *testing.T) {
	waiters := 1_000_000
	if raceDetector || testing.Short() {
		waiters = 20_000
	}
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))

	// Tasks are numbered in breadth-first order, and those below waiters have children.
	for shape, arity := range map[string]int{"tree": 2, "chain": 1} {
		t.Run(shape, func(t *testing.T) {
			var waiting, peak, goroutines int
			var memory runtime.MemStats
			runtime.GC() // so that the garbage of earlier tests is not charged to the waiters
			err := kprio.Run(patient(t), 0, struct{}{}, func(w *kprio.Worker[int, struct{}], id int, _ struct{}) error {
				if id == waiters {
					peak, goroutines = waiting, runtime.NumGoroutine()
					runtime.ReadMemStats(&memory)
				}
				if id >= waiters {
					return nil
				}
				waiting++
				err := w.Finish(func() {
					for child := 1; child <= arity; child++ {
						w.Spawn(arity*id+child, struct{}{})
					}
				})
				waiting--
				return err
			}, kprio.WithWorkers(1))
			require.NoError(t, err)
			assert.Equal(t, waiters, peak)
			assert.Zero(t, waiting)
			assert.Less(t, goroutines, 1100+waiters/256)
			perWaiter := (memory.StackInuse + memory.HeapAlloc) / uint64(waiters)
			t.Log("bytes for each waiter:", perWaiter)
			if waiters == 1_000_000 {
				assert.Less(t, perWaiter, uint64(1024))
			}
		})
	}
}

func TestStoppedFinishWaitsForRunningTasks(t *testing.T) {
	onEach(t, []int{3}, func(t *testing.T, _ int, opts ...kprio.Option) {
		childEnded := false
		err := runJobs(patient(t), func(w *jobWorker) error {
			err := w.Finish(func() {
				started := make(chan struct{})
				w.Spawn(0, func(w *jobWorker) error {
					close(started)
					_ = receive(w, nil)
					for range 100 {
						runtime.Gosched()
					}
					w.Spawn(0, explode)
					childEnded = true
					return nil
				})
				assert.NoError(t, receive(w, started))
				w.Spawn(0, func(*jobWorker) error { return errTask })
			})
			assert.Equal(t, errTask, err)
			assert.True(t, childEnded)
			assert.Equal(t, errTask, w.Finish(func() { w.Spawn(0, explode) }))
			return nil
		}, opts...)
		assert.Equal(t, errTask, err)
	})
}

// Thousands of tasks are waiting, some suspended and some buried, when one ends the run.
func TestEachKindOfStopUnwindsAllWaiters(t *testing.T) {
	for _, workers := range []int{1, 3} {
		run := func(last func(cancel func()) error) error {
			ctx, cancel := context.WithCancel(patient(t))
			defer cancel()
			var started, open atomic.Int32
			defer func() { assert.Zero(t, open.Load()) }()
			return kprio.Run(ctx, 0, 0, func(w *worker, depth, _ int) error {
				open.Add(1)
				defer open.Add(-1)
				if started.Add(1) == 1500 {
					return last(cancel)
				}
				assert.Error(t, w.Finish(func() {
					w.Spawn(depth+1, 0)
					w.Spawn(depth+1, 0)
				}))
				return nil
			}, kprio.WithWorkers(workers))
		}
		assert.Equal(t, errTask, run(func(func()) error { return errTask }))
		assert.Equal(t, context.Canceled, run(func(cancel func()) error { cancel(); return nil }))
		assert.Equal(t, kprio.ErrGoexit, run(func(func()) error { runtime.Goexit(); return nil }))
		assert.Equal(t, "boom", panicOf(t, func() error { return run(func(func()) error { panic("boom") }) }).Value)
	}
}

func TestCancellationIsNoticedWhileNoTaskEnds(t *testing.T) {
	ctx, cancel := unwatched(t)
	var stats kprio.Stats
	err := kprio.Run(ctx, 0, 0, func(w *worker, depth, _ int) error {
		cancel()
		if depth == 1000 {
			return nil
		}
		return w.Finish(func() { w.Spawn(depth+1, 0) })
	}, kprio.WithWorkers(1), kprio.WithStats(&stats))
	assert.Equal(t, context.Canceled, err)
	assert.LessOrEqual(t, stats.Run, int64(32))
}

// The predicate ends a pop halfway, and the waiter then spawns on the same worker.
func TestSpawnAfterACrashInsideTheQueue(t *testing.T) {
	onEach(t, []int{1}, func(t *testing.T, _ int, opts ...kprio.Option) {
		var stats kprio.Stats
		run := func(crash func()) error {
			dead := func(key, _ int) bool {
				if key > 0 {
					crash()
				}
				return false
			}
			return kprio.Run(patient(t), 0, 0, func(w *worker, _, _ int) error {
				defer assert.NotPanics(t, func() { w.Spawn(2, 0) })
				return w.Finish(func() { w.Spawn(1, 0) })
			}, append(opts, kprio.WithStats(&stats), kprio.WithDead(dead))...)
		}
		assert.Equal(t, kprio.ErrGoexit, run(runtime.Goexit))
		assert.Equal(t, "boom", panicOf(t, func() error { return run(func() { panic("boom") }) }).Value)
		assert.Equal(t, kprio.Stats{Run: 1, Dropped: 2}, stats)
	})
}

func TestPanicInFinishCannotBeSwallowed(t *testing.T) {
	for name, body := range map[string]func(w *jobWorker){
		"body":  func(w *jobWorker) { w.Spawn(1, endless); _ = explode(w) },
		"child": func(w *jobWorker) { w.Spawn(1, explode) },
	} {
		p := panicOf(t, func() error {
			return runJobs(patient(t), func(w *jobWorker) error {
				defer func() { assert.Nil(t, recover(), name) }()
				assert.ErrorContains(t, w.Finish(func() { body(w) }), "boom", name)
				return nil
			}, kprio.WithWorkers(1))
		})
		assert.Contains(t, string(p.Stack), "kprio_test.explode", name)
	}
}
