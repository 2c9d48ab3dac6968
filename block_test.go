package kprio_test

import (
	"errors"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

// Far more jobs wait than there are workers, and each uses state for its index on both sides of Block.
func TestJobsInBlockMayWaitForTheirOwnGroupsAndTickets(t *testing.T) {
	inBubble(t, []int{1, 3}, func(t *testing.T, workers int, opts ...kprio.Option) {
		pool := newPool(t, append(opts, kprio.WithLimit(2))...)
		perWorker := make([]int, workers)
		var tree func(height int) job
		tree = func(height int) job {
			return func(w *jobWorker) (err error) {
				ctx, index := w.Context(), w.Index()
				if perWorker[index]++; height == 0 {
					return nil
				}
				group, ticket := pool.Group(), start(t, ctx, pool, -height, func() {})
				for range 2 {
					err = errors.Join(err, group.Submit(ctx, -height, tree(height-1)))
				}
				w.Block(func() {
					_, late := ticket.Wait(w.Context())
					err = errors.Join(err, late, group.Wait(w.Context()))
				})
				assert.Equal(t, index, w.Index())
				perWorker[index]++
				return err
			}
		}
		for range 10 {
			submit(t, pool, 0, tree(4))
		}
		require.NoError(t, pool.Drain(t.Context()))
		assert.Equal(t, kprio.Counts{Succeeded: 10 * (31 + 15)}, pool.Counts())
	})
}

func TestARunDoesNotEndWhileATaskIsInBlock(t *testing.T) {
	inBubble(t, []int{1, 2}, func(t *testing.T, _ int, opts ...kprio.Option) {
		var stats kprio.Stats
		begun := time.Now()
		napping := func(w *jobWorker) error {
			w.Block(func() { w.Block(func() { time.Sleep(time.Second) }) })
			w.Spawn(0, nothing)
			return nil
		}
		require.NoError(t, runJobs(t.Context(), func(w *jobWorker) error {
			return w.Finish(func() {
				for range 50 {
					w.Spawn(0, napping)
				}
				_ = napping(w)
			})
		}, append(opts, kprio.WithStats(&stats))...))
		assert.Equal(t, time.Second, time.Since(begun), "the waits overlap")
		assert.Equal(t, kprio.Stats{Run: 102}, stats)
	})
}

func TestAStopWaitsForATaskInBlock(t *testing.T) {
	inBubble(t, []int{1, 2}, func(t *testing.T, _ int, opts ...kprio.Option) {
		ended := false
		assert.Equal(t, errTask, runJobs(t.Context(), func(w *jobWorker) error {
			err := w.Finish(func() {
				w.Spawn(0, func(w *jobWorker) error {
					w.Spawn(0, failing(errTask))
					w.Block(func() { <-w.Context().Done(); time.Sleep(time.Second) })
					w.Block(func() { ended = true })
					return nil
				})
			})
			assert.True(t, ended)
			return err
		}, opts...))
	})
}

func TestACrashInBlockIsTheJobsOwn(t *testing.T) {
	inBubble(t, []int{1}, func(t *testing.T, _ int, opts ...kprio.Option) {
		heard := make(chan error, 1)
		pool := newPool(t, append(opts, kprio.WithErrorHandler(func(err error) { heard <- err }))...)
		for want, crash := range map[string]func(*jobWorker){
			"kprio_test.explode":            func(w *jobWorker) { _ = explode(w) },
			"Goexit":                        func(*jobWorker) { runtime.Goexit() },
			"Spawn was called inside Block": func(w *jobWorker) { w.Spawn(0, nothing) },
		} {
			begun := time.Now()
			submit(t, pool, 0, func(w *jobWorker) error {
				defer func() { assert.Equal(t, 2*time.Second, time.Since(begun), "it unwinds only with its worker") }()
				w.Spawn(0, sleeping(2*time.Second))
				w.Block(func() { time.Sleep(time.Second); crash(w) })
				return nil
			})
			assert.ErrorContains(t, <-heard, want)
		}
		require.NoError(t, pool.Drain(t.Context()))
		assert.Equal(t, kprio.Counts{Succeeded: 3, Failed: 3}, pool.Counts())
	})
}

// A job that comes back from Block frees room, and so has a blocked submitter's key compared.
func TestAPanicOfTheComparisonAsAWaitEndsReachesAbort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool, err := kprio.NewPoolFunc(t.Context(), func(a, b int) int {
			if a < 0 || b < 0 {
				panic("boom")
			}
			return a - b
		}, kprio.WithWorkers(1), kprio.WithLimit(2))
		require.NoError(t, err)
		for range 4 {
			require.NoError(t, pool.Submit(t.Context(), 0, func(w *jobWorker) error {
				w.Block(func() { time.Sleep(2 * time.Second) })
				return nil
			}))
			synctest.Wait()
		}
		require.NoError(t, pool.SubmitAt(t.Context(), time.Now().Add(time.Second), 0, nothing))
		require.NoError(t, pool.Resize(0))
		time.Sleep(time.Second)
		go func() { _ = pool.Submit(t.Context(), -1, nothing) }()
		time.Sleep(time.Minute)
		assert.Equal(t, "boom", panicOf(t, func() error { return pool.Abort(t.Context()) }).Value)
		assert.Zero(t, pool.Counts().Running)
	})
}
