package kprio_test

import (
	"context"
	"errors"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

func TestAGroupWaitsForItsOwnJobsAndTheirDescendants(t *testing.T) {
	inBubble(t, []int{3}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool := newPool(t, append(opts, kprio.WithErrorHandler(func(error) {}))...)
		occupy(t, pool, nothing)
		group := pool.Group()
		require.NoError(t, group.Wait(t.Context()))
		for want, last := range map[string]job{"task failed": failing(errTask), "boom": explode, "Goexit": calling(runtime.Goexit)} {
			begun := time.Now()
			require.NoError(t, group.Submit(t.Context(), 0, func(w *jobWorker) error {
				w.Spawn(0, func(w *jobWorker) error { time.Sleep(2 * time.Second); return last(w) })
				return nil
			}))
			hurried, cancel := context.WithTimeout(t.Context(), time.Second)
			assert.Equal(t, context.DeadlineExceeded, group.Wait(hurried))
			assert.Equal(t, context.DeadlineExceeded, group.Submit(hurried, 0, explode))
			cancel()
			assert.ErrorContains(t, group.Wait(t.Context()), want)
			assert.Equal(t, 2*time.Second, time.Since(begun))

			require.NoError(t, group.Submit(t.Context(), 0, last))
			assert.ErrorContains(t, group.Wait(t.Context()), want)
			assert.NoError(t, group.Wait(t.Context()))
		}
		require.NoError(t, pool.Abort(t.Context()))
		assert.NoError(t, group.Wait(t.Context()), "its jobs were through")
	})
}

func TestAGroupThatWasCutShortSaysSo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := newPool(t, kprio.WithWorkers(1))
		running, waiting := pool.Group(), pool.Group()
		require.NoError(t, running.Submit(t.Context(), 0, func(w *jobWorker) error {
			w.Spawn(0, explode)
			_ = receive(w, nil)
			return nil
		}))
		require.NoError(t, waiting.Submit(t.Context(), 1, explode))
		time.AfterFunc(time.Second, func() { assert.NoError(t, pool.Abort(context.Background())) })
		for range 2 {
			assert.ErrorIs(t, waiting.Wait(t.Context()), kprio.ErrClosed)
			assert.ErrorIs(t, running.Wait(t.Context()), kprio.ErrClosed)
		}
	})
}

// The first job's worker is left with nothing of the group's to run, and takes the long job.
func TestAGroupDoesNotWaitForAnUnrelatedJob(t *testing.T) {
	errOwn := errors.New("own")
	inBubble(t, []int{2}, func(t *testing.T, _ int, opts ...kprio.Option) {
		for _, c := range []struct{ own, child, want error }{{}, {nil, errTask, errTask}, {errOwn, errTask, errOwn}} {
			pool := newPool(t, append(opts, kprio.WithErrorHandler(func(error) {}))...)
			group, begun := pool.Group(), time.Now()
			require.NoError(t, group.Submit(t.Context(), 0, func(w *jobWorker) error {
				w.Spawn(0, func(*jobWorker) error { time.Sleep(2 * time.Second); return c.child })
				time.Sleep(time.Second)
				return c.own
			}))
			synctest.Wait()
			submit(t, pool, 9, sleeping(time.Minute))
			assert.Equal(t, c.want, group.Wait(t.Context()))
			assert.Equal(t, 2*time.Second, time.Since(begun))
			require.NoError(t, pool.Drain(t.Context()))
			assert.NoError(t, group.Wait(t.Context()), "the job ends once")
		}
	})
}

func TestAnAbortKeepsTheEarlierErrorOfAGroupsJob(t *testing.T) {
	untilAborted := func(w *jobWorker) error { _ = receive(w, nil); return nil }
	for _, withHandler := range []bool{false, true} {
		inBubble(t, []int{3}, func(t *testing.T, _ int, opts ...kprio.Option) {
			heard := make(chan error, 2)
			if withHandler {
				opts = append(opts, kprio.WithErrorHandler(func(err error) { heard <- err }))
			}
			pool := newPool(t, opts...)
			group := pool.Group()
			require.NoError(t, group.Submit(t.Context(), 0, untilAborted))
			require.NoError(t, group.Submit(t.Context(), 0, func(w *jobWorker) error {
				w.Spawn(0, untilAborted)
				return errTask
			}))
			synctest.Wait()
			if withHandler {
				require.Len(t, heard, 1, "before the child has ended")
				assert.Equal(t, errTask, <-heard)
				assert.NoError(t, pool.Abort(t.Context()))
			} else {
				assert.Equal(t, errTask, pool.Abort(t.Context()))
			}
			assert.Empty(t, heard)
			err := group.Wait(t.Context())
			assert.ErrorIs(t, err, errTask)
			assert.ErrorIs(t, err, kprio.ErrClosed)
			assert.Equal(t, kprio.Counts{Succeeded: 2, Failed: 1}, pool.Counts())
		})
	}
}

func TestAGroupsJobsAreCountedAndHeardLikeOthers(t *testing.T) {
	spawning := func(child job, own error) job {
		return func(w *jobWorker) error { w.Spawn(0, child); return own }
	}
	relaying := func(w *jobWorker) error { return w.Finish(func() { w.Spawn(0, failing(errTask)) }) }
	for i, j := range []job{
		nothing, failing(errTask), explode, calling(runtime.Goexit), relaying,
		spawning(failing(errTask), nil), spawning(failing(errTask), errTask), spawning(explode, errTask),
		spawning(calling(runtime.Goexit), nil), spawning(calling(runtime.Goexit), errTask),
	} {
		outcome := func(inGroup bool) (kprio.Counts, int) {
			heard := make(chan error, 4)
			pool := newPool(t, kprio.WithWorkers(1), kprio.WithErrorHandler(func(err error) { heard <- err }))
			if inGroup {
				require.NoError(t, pool.Group().Submit(t.Context(), 0, j))
			} else {
				submit(t, pool, 0, j)
			}
			require.NoError(t, pool.Drain(patient(t)))
			return pool.Counts(), len(heard)
		}
		wantCounts, wantHeard := outcome(false)
		counts, heard := outcome(true)
		assert.Equal(t, wantCounts, counts, "job %d", i)
		assert.Equal(t, wantHeard, heard, "job %d", i)
	}
}

func TestAGroupKeepsItsFirstErrorWhateverFollows(t *testing.T) {
	after := func(d time.Duration, j job) job {
		return func(w *jobWorker) error { time.Sleep(d); return j(w) }
	}
	for name, later := range map[string]job{
		"an error": failing(errors.New("later")), "a panic": explode, "Goexit": calling(runtime.Goexit),
		"an abort": func(w *jobWorker) error { return receive(w, nil) },
	} {
		for _, inChild := range []bool{false, true} {
			synctest.Test(t, func(t *testing.T) {
				pool := newPool(t, kprio.WithWorkers(2), kprio.WithErrorHandler(func(error) {}))
				group := pool.Group()
				require.NoError(t, group.Submit(t.Context(), 0, func(w *jobWorker) error {
					w.Spawn(0, after(time.Second, failing(errTask)))
					time.Sleep(2 * time.Second)
					if inChild {
						w.Spawn(0, later)
						return nil
					}
					return later(w)
				}))
				time.Sleep(time.Minute)
				require.NoError(t, pool.Abort(t.Context()))
				err := group.Wait(t.Context())
				assert.ErrorIs(t, err, errTask, name)
				assert.Equal(t, name == "an abort", errors.Is(err, kprio.ErrClosed), name)
				assert.NotErrorIs(t, group.Wait(t.Context()), errTask, "an error is returned once")
			})
		}
	}
}

// The job's worker goes on to one that waits for the group.
func TestAGroupWhoseJobCrashedDoesNotWaitForAnUnrelatedJob(t *testing.T) {
	for want, crash := range map[string]job{"boom": explode, "Goexit": calling(runtime.Goexit)} {
		inBubble(t, []int{2}, func(t *testing.T, _ int, opts ...kprio.Option) {
			pool := newPool(t, append(opts, kprio.WithErrorHandler(func(error) {}))...)
			group := pool.Group()
			require.NoError(t, group.Submit(t.Context(), 0, func(w *jobWorker) error {
				w.Spawn(0, sleeping(2*time.Second))
				time.Sleep(time.Second)
				return crash(w)
			}))
			synctest.Wait()
			submit(t, pool, 9, calling(func() { assert.ErrorContains(t, group.Wait(patient(t)), want) }))
			require.NoError(t, pool.Drain(t.Context()))
		})
	}
}

// blockingContext holds up a Submit at its first look at the context.
type blockingContext struct {
	context.Context
	release chan struct{}
}

func (c blockingContext) Err() error { <-c.release; return nil }

func TestARefusedSubmitIsNoAbortToItsGroup(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool, slow := newPool(t), blockingContext{t.Context(), make(chan struct{})}
		group := pool.Group()
		go func() { assert.ErrorIs(t, group.Submit(slow, 0, explode), kprio.ErrClosed) }()
		synctest.Wait()
		require.NoError(t, pool.Drain(t.Context()))
		assert.NoError(t, group.Wait(t.Context()))
		close(slow.release)
	})
}

func TestAbortEndsAJobThatWaitsForAGroup(t *testing.T) {
	untilAborted := func(w *jobWorker) error { _ = receive(w, nil); return nil }
	for name, c := range map[string]struct {
		workers int
		member  job
		own     bool
	}{
		"on another worker":     {2, untilAborted, false},
		"in Block on the same":  {1, func(w *jobWorker) error { w.Block(func() { <-w.Context().Done() }); return nil }, false},
		"in Finish on the same": {1, func(w *jobWorker) error { return w.Finish(func() { w.Spawn(9, nothing) }) }, false},
		"itself":                {1, nothing, true},
	} {
		inBubble(t, []int{c.workers}, func(t *testing.T, workers int, opts ...kprio.Option) {
			pool := newPool(t, opts...)
			require.NoError(t, pool.Resize(0))
			group, submit := pool.Group(), pool.Submit
			if c.own {
				submit = group.Submit
			}
			require.NoError(t, group.Submit(t.Context(), 0, c.member))
			var result error
			require.NoError(t, submit(t.Context(), 1, calling(func() { result = group.Wait(context.Background()) })))
			require.NoError(t, pool.Resize(workers))
			synctest.Wait()
			require.NoError(t, pool.Abort(t.Context()), name)
			assert.ErrorIs(t, result, kprio.ErrClosed, name)
		})
	}
}

func TestAfterAnAbortAGroupWaitsForItsOwnRunningJobsOnly(t *testing.T) {
	inBubble(t, []int{2}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool := newPool(t, opts...)
		group, begun := pool.Group(), time.Now()
		require.NoError(t, group.Submit(t.Context(), 0, sleeping(2*time.Second)))
		submit(t, pool, 0, sleeping(time.Minute))
		time.AfterFunc(time.Second, func() { assert.NoError(t, pool.Abort(context.Background())) })
		assert.ErrorIs(t, group.Wait(t.Context()), kprio.ErrClosed)
		assert.Equal(t, 2*time.Second, time.Since(begun))
		assert.ErrorIs(t, pool.Wait(t.Context()), kprio.ErrClosed)
	})
}

// More jobs have children outstanding than a worker suspends waiters.
func TestAFinishedGroupDoesNotWaitForABacklog(t *testing.T) {
	for name, parent := range map[string]func(key int, child job) job{
		"Spawn": func(key int, child job) job {
			return func(w *jobWorker) error { w.Spawn(key, child); return nil }
		},
		"Finish": func(key int, child job) job {
			return func(w *jobWorker) error { return w.Finish(func() { w.Spawn(key, child) }) }
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			pool := newPool(t, kprio.WithWorkers(1))
			require.NoError(t, pool.Resize(0))
			batch, request, begun := pool.Group(), pool.Group(), time.Now()
			for range 1100 {
				require.NoError(t, batch.Submit(t.Context(), 0, parent(8, sleeping(time.Millisecond))))
			}
			require.NoError(t, request.Submit(t.Context(), 1, parent(3, nothing)))
			require.NoError(t, batch.Submit(t.Context(), 2, parent(9, nothing)))
			require.NoError(t, pool.Resize(1))
			require.NoError(t, request.Wait(t.Context()))
			assert.Zero(t, time.Since(begun), name)
			require.NoError(t, pool.Abort(t.Context()))
		})
	}
}

func TestAPoolKeepsNothingOfABurstOfGroups(t *testing.T) {
	const jobs = 30_000
	parent := func(w *jobWorker) error { w.Spawn(1, nothing); return nil }
	before := liveHeap()
	pool := newPool(t, kprio.WithWorkers(2))
	one := pool.Group()
	for name, group := range map[string]func() *kprio.Group[int]{"one group": func() *kprio.Group[int] { return one }, "a group each": pool.Group} {
		require.NoError(t, pool.Resize(0))
		for range jobs {
			require.NoError(t, group().Submit(t.Context(), 0, parent))
		}
		require.NoError(t, pool.Resize(2))
		require.NoError(t, pool.Wait(patient(t)))
		assert.Less(t, liveHeap()-before, int64(30*jobs), name)
	}
	for range jobs {
		submit(t, pool, 0, func(w *jobWorker) error { return w.Finish(func() { w.Spawn(1, nothing) }) })
	}
	require.NoError(t, pool.Drain(patient(t)))
	closed := liveHeap()
	runtime.KeepAlive(pool)
	runtime.KeepAlive(one)
	assert.Less(t, closed-liveHeap(), int64(100<<10), "a closed pool")
}

func TestAGroupWithAContextCancelsItsOtherJobs(t *testing.T) {
	type name struct{}
	inBubble(t, []int{3}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool := newPool(t, append(opts, kprio.WithErrorHandler(func(error) {}))...)
		group, ctx := pool.GroupWithContext(context.WithValue(t.Context(), name{}, 7))
		slowToCancel := func(w *jobWorker) error {
			assert.Equal(t, 7, w.Context().Value(name{}))
			<-w.Context().Done()
			assert.ErrorIs(t, w.Finish(func() { w.Spawn(-1, explode) }), errTask)
			w.Spawn(5, explode)
			time.Sleep(time.Second)
			return w.Context().Err()
		}
		require.NoError(t, group.Submit(ctx, 0, func(w *jobWorker) error { return w.Finish(func() { w.Spawn(0, slowToCancel) }) }))
		require.NoError(t, group.Submit(ctx, 0, func(*jobWorker) error { time.Sleep(time.Second); return errTask }))
		synctest.Wait()
		for range 2 {
			submit(t, pool, 1, sleeping(time.Minute))
		}
		require.NoError(t, group.Submit(ctx, 9, explode))

		assert.Equal(t, errTask, group.Wait(t.Context()))
		assert.Equal(t, errTask, context.Cause(ctx))
		assert.ErrorIs(t, group.Submit(t.Context(), 0, explode), errTask)
		require.NoError(t, pool.Drain(t.Context()))
		assert.Equal(t, kprio.Counts{Succeeded: 2, Failed: 3, Canceled: 3}, pool.Counts())
	})
}

func TestAGroupsContextEndsWithItsParentItsWaitOrItsPool(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := newPool(t)
		group, ctx := pool.GroupWithContext(t.Context())
		require.NoError(t, group.Submit(ctx, 0, nothing))
		require.NoError(t, group.Wait(ctx))
		assert.Equal(t, context.Canceled, ctx.Err())

		require.NoError(t, pool.Resize(0))
		parent, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		group, _ = pool.GroupWithContext(parent)
		require.NoError(t, group.Submit(t.Context(), 0, explode))
		assert.Equal(t, &kprio.JobError{Err: context.DeadlineExceeded}, group.Wait(t.Context()), "its waiting job does not hold it up")

		_, ctx = pool.GroupWithContext(t.Context())
		require.NoError(t, pool.Abort(t.Context()))
		<-ctx.Done()
		assert.Equal(t, kprio.ErrClosed, context.Cause(ctx))
	})
}

func TestAbortEndsJobsThatWaitForEachOthersGroups(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := newPool(t, kprio.WithWorkers(1))
		require.NoError(t, pool.Resize(0))
		groups := []*kprio.Group[int]{pool.Group(), pool.Group()}
		for i, group := range groups {
			require.NoError(t, group.Submit(t.Context(), 0, func(w *jobWorker) error {
				w.Block(func() { assert.ErrorIs(t, groups[1-i].Wait(context.Background()), kprio.ErrClosed) })
				return nil
			}))
		}
		require.NoError(t, pool.Resize(1))
		synctest.Wait()
		require.NoError(t, pool.Abort(t.Context()))
	})
}

func TestTheWaitersOfAGroupShareGoroutines(t *testing.T) {
	const waiters = 5000
	pool := newPool(t, kprio.WithWorkers(1))
	require.NoError(t, pool.Resize(0))
	group, most := pool.Group(), 0
	child := calling(func() { most = max(most, runtime.NumGoroutine()) })
	for range waiters {
		require.NoError(t, group.Submit(t.Context(), 0, func(w *jobWorker) error { return w.Finish(func() { w.Spawn(1, child) }) }))
	}
	require.NoError(t, pool.Resize(1))
	require.NoError(t, pool.Drain(patient(t)))
	assert.Less(t, most, 1100+waiters/256)
}

func TestAnErrorInsideFinishCancelsAGroupAndItsBlockedSubmit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := newPool(t, kprio.WithWorkers(2), kprio.WithLimit(1))
		group, _ := pool.GroupWithContext(t.Context())
		require.NoError(t, group.Submit(t.Context(), 0, func(w *jobWorker) error {
			_ = w.Finish(func() {
				w.Spawn(0, func(w *jobWorker) error { _ = receive(w, nil); return nil })
				w.Spawn(0, func(*jobWorker) error { time.Sleep(time.Second); return errTask })
			})
			return nil
		}))
		synctest.Wait()
		submit(t, pool, 0, nothing)
		assert.ErrorIs(t, group.Submit(t.Context(), 0, explode), errTask)
		assert.Equal(t, errTask, group.Wait(t.Context()))
		assert.Equal(t, errTask, pool.Drain(t.Context()))
	})
}

// The job is discarded while Wait reads the group's state. If it does run, either result is right: the context
// may end before its worker has told the group of its end.
func TestACancelledGroupNeverReportsSuccessForAJobThatDidNotRun(t *testing.T) {
	pool := newPool(t, kprio.WithWorkers(1))
	for range 5000 {
		ctx, cancel := context.WithCancel(t.Context())
		group, _ := pool.GroupWithContext(ctx)
		ran := false
		require.NoError(t, group.Submit(ctx, 0, calling(func() { ran = true })))
		cancel()
		err := group.Wait(t.Context())
		require.True(t, ran || err != nil)
	}
	require.NoError(t, pool.Drain(patient(t)))
}
