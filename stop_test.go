package kprio_test

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

// The predicate holds the root's worker inside a pop, from before the stop until after the late spawn. The
// late task is of the region that this worker is visiting.
func TestATaskSpawnedAfterAnErrorNeverRuns(t *testing.T) {
	const root, child, failing, dead, late = 0, 1, 2, 3, 4
	synctest.Test(t, func(t *testing.T) {
		inPop, spawned := make(chan struct{}), make(chan struct{})
		err := kprio.Run(t.Context(), 0, root, func(w *worker, _, id int) error {
			switch id {
			case root:
				return w.Finish(func() {
					w.Spawn(0, child)
					w.Spawn(0, failing)
					synctest.Wait()
					w.Spawn(0, dead)
				})
			case child:
				<-w.Context().Done()
				w.Spawn(0, late)
				close(spawned)
			case failing:
				<-inPop
				return errTask
			case late:
				t.Error("a task ran after the stop")
			}
			return nil
		}, kprio.WithWorkers(3), kprio.WithDead(func(_, id int) bool {
			if id == dead {
				close(inPop)
				<-spawned
			}
			return id == dead
		}))
		assert.Equal(t, errTask, err)
	})
}

// With one core, the goroutine that watches the context cannot run before the worker does.
func TestATaskSpawnedAfterTheContextEndedNeverRuns(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := runJobs(ctx, func(w *jobWorker) error {
		cancel()
		w.Spawn(0, calling(func() { t.Error("a task ran after the stop") }))
		return nil
	}, kprio.WithWorkers(1))
	assert.Equal(t, context.Canceled, err)
}

func TestAbortLetsGoOfDroppedJobs(t *testing.T) {
	inBubble(t, []int{1}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool := newPool(t, opts...)
		collected := map[string]func() bool{}
		holding := func(name string) (use func()) {
			use, collected[name] = tracked()
			return use
		}
		var kept *jobWorker
		occupy(t, pool, func(w *jobWorker) error {
			kept = w
			w.Spawn(0, calling(holding("spawned")))
			return nil
		})
		submit(t, pool, 0, calling(holding("submitted")))
		ticket := start(t, t.Context(), pool, 0, holding("with a ticket"))
		require.False(t, collected["spawned"]())

		require.NoError(t, pool.Abort(t.Context()))
		for name, collected := range collected {
			assert.True(t, collected(), "a job %s is still reachable", name)
		}
		assert.Equal(t, kprio.Counts{Failed: 1, Dropped: 3}, pool.Counts())
		runtime.KeepAlive([]any{pool, kept, ticket})
	})
}

func TestAWorkerIsOfNoUseAfterItsTask(t *testing.T) {
	pool := newPool(t, kprio.WithWorkers(1), kprio.WithErrorHandler(func(error) {}))
	for _, end := range []job{nothing, explode, calling(runtime.Goexit)} {
		var kept *jobWorker
		check := func() {
			for name, call := range map[string]func(){
				"Spawn":  func() { kept.Spawn(0, explode) },
				"SpawnK": func() { kept.SpawnK(0, explode, 0) },
				"Finish": func() { _ = kept.Finish(func() {}) },
				"Block":  func() { kept.Block(func() {}) },
				"Key":    func() { kept.Key() },
			} {
				assert.PanicsWithValue(t, "kprio: "+name+" was called after its task had returned; outside a task, use Pool.Submit", call)
			}
		}
		submit(t, pool, 0, func(w *jobWorker) error { kept = w; return end(w) })
		submit(t, pool, 0, calling(check)) // while the same worker runs another
		require.NoError(t, pool.Wait(patient(t)))
		check()
	}
	require.NoError(t, pool.Drain(patient(t)))

	var kept *batchWorker
	require.NoError(t, kprio.RunBatch(t.Context(), []int{0}, []int{0}, func(w *batchWorker, _, _ []int) error { kept = w; return nil }))
	assert.Panics(t, func() { kept.Spawn(0, 0) })
}

// One child in 16 has the same handle as its parent had.
func TestAChildThatUsesItsParentsWorkerIsCaught(t *testing.T) {
	const children = 160
	var caught int
	pool := newPool(t, kprio.WithWorkers(1), kprio.WithErrorHandler(func(err error) {
		assert.ErrorContains(t, err, "Spawn was called after its task had returned")
		caught++
	}))
	for _, submit := range []func(context.Context, int, job) error{pool.Submit, pool.Group().Submit} {
		require.NoError(t, submit(t.Context(), 0, func(parent *jobWorker) error {
			for range children {
				parent.Spawn(0, calling(func() { parent.Spawn(1, nothing) }))
			}
			return nil
		}))
		require.NoError(t, pool.Wait(patient(t)))
		assert.Equal(t, children*15/16, caught)
		caught = 0
	}
	require.NoError(t, pool.Drain(patient(t)))
}

func TestJobsSpawnedAfterACrashAreCounted(t *testing.T) {
	inBubble(t, []int{1}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool := newPool(t, opts...)
		submit(t, pool, 0, func(w *jobWorker) error {
			assert.Error(t, w.Finish(func() { w.Spawn(1, explode) }))
			for range 5 {
				w.Spawn(2, nothing)
			}
			assert.Equal(t, kprio.Counts{Running: 1, Failed: 1, Dropped: 5}, pool.Counts())
			return nil
		})
		assert.Equal(t, "boom", panicOf(t, func() error { return pool.Drain(t.Context()) }).Value)
		assert.Equal(t, kprio.Counts{Succeeded: 1, Failed: 1, Dropped: 5}, pool.Counts())
	})
}

func TestTasksThatHaveRunAreCollectable(t *testing.T) {
	onEach(t, []int{1}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool, ctx := newPool(t, opts...), t.Context()
		group := pool.Group()
		for name, add := range map[string]func(job) error{
			"Submit":   func(j job) error { return pool.Submit(ctx, 0, j) },
			"SubmitAt": func(j job) error { return pool.SubmitAt(ctx, time.Now().Add(time.Millisecond), 0, j) },
			"Group":    func(j job) error { return group.Submit(ctx, 0, j) },
			"Spawn":    func(j job) error { return pool.Submit(ctx, 0, func(w *jobWorker) error { w.Spawn(0, j); return nil }) },
			"Finish": func(j job) error {
				return pool.Submit(ctx, 0, func(w *jobWorker) error {
					w.Spawn(0, j)
					return w.Finish(func() { w.Spawn(1, j) })
				})
			},
		} {
			use, collected := tracked()
			require.NoError(t, add(calling(use)))
			require.NoError(t, pool.Wait(patient(t)))
			assert.True(t, collected(), name)
		}
		require.NoError(t, pool.Drain(patient(t)))
	})
}
