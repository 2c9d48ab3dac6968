package kprio_test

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

	"github.com/kprio/kprio"
)

func TestAHandlerMayCallItsPool(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx := context.Background()
		var pool *kprio.Pool[int]
		handled := false
		pool = newPool(t, kprio.WithWorkers(1), kprio.WithLimit(1), kprio.WithErrorHandler(func(error) {
			for range 3 {
				assert.NoError(t, pool.Submit(ctx, 1, explode))
				start(t, ctx, pool, 1, func() {})
			}
			assert.Equal(t, kprio.ErrFull, pool.TrySubmit(1, explode))
			for _, wait := range []func(context.Context) error{pool.Wait, pool.Drain, pool.Group().Wait} {
				assert.ErrorContains(t, wait(ctx), "an error handler cannot wait")
			}
			assert.NoError(t, pool.Abort(ctx))
			handled = true
		}))
		submit(t, pool, 0, failing(errTask))
		assert.ErrorIs(t, pool.Wait(ctx), kprio.ErrClosed)
		assert.True(t, handled)
	})
}

func TestAHandlersRetryIsAcceptedWhileThePoolDrains(t *testing.T) {
	ctx := context.Background()
	for name, retry := range map[string]func(*kprio.Pool[int]) error{
		"Submit":    func(p *kprio.Pool[int]) error { return p.Submit(ctx, 0, nothing) },
		"TrySubmit": func(p *kprio.Pool[int]) error { return p.TrySubmit(0, nothing) },
		"SubmitAt":  func(p *kprio.Pool[int]) error { return p.SubmitAt(ctx, time.Now().Add(time.Hour), 0, nothing) },
		"Group":     func(p *kprio.Pool[int]) error { return p.Group().Submit(ctx, 0, nothing) },
		"Go": func(p *kprio.Pool[int]) error {
			_, err := kprio.Go(ctx, p, 0, func(context.Context) (int, error) { return 0, nil })
			return err
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			var pool *kprio.Pool[int]
			pool, err := kprio.NewPool[int](ctx, kprio.WithLimit(1), kprio.WithErrorHandler(func(error) {
				assert.NoError(t, retry(pool), name)
				time.Sleep(2 * time.Second)
			}))
			require.NoError(t, err)
			submit(t, pool, 0, func(*jobWorker) error { time.Sleep(time.Second); return errTask })
			time.AfterFunc(2*time.Second, func() { assert.Equal(t, kprio.ErrClosed, retry(pool), "an outsider's %s", name) })
			require.NoError(t, pool.Drain(ctx))
			assert.Equal(t, kprio.Counts{Succeeded: 1, Failed: 1}, pool.Counts(), name)
		})
	}
}

func TestOthersAreNotTakenForTheHandler(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		begun := time.Now()
		pool := newPool(t, kprio.WithWorkers(1), kprio.WithLimit(1), kprio.WithErrorHandler(func(error) { time.Sleep(time.Second) }))
		for range 3 {
			submit(t, pool, 0, failing(errTask))
			synctest.Wait()
		}
		assert.Equal(t, time.Second, time.Since(begun), "Submit must wait for room")
		assert.NoError(t, pool.Abort(t.Context()))
		assert.Equal(t, 2*time.Second, time.Since(begun), "Abort must wait for the handler")
	})
}

type errorList []error // which cannot be compared

func (errorList) Error() string { return "several" }

func TestAFailureReachesTheHandlerOnce(t *testing.T) {
	same := func(err error) error { return err }
	for name, c := range map[string]struct {
		leaf  job
		relay func(error) error
		want  int32
	}{
		"as it is":       {failing(errTask), same, 1},
		"not comparable": {failing(errorList{errTask}), same, 1},
		"panic":          {explode, same, 1},
		"Goexit":         {calling(runtime.Goexit), same, 1},
		"wrapped":        {failing(errTask), func(err error) error { return errors.Join(fmt.Errorf("part: %w", err), nil) }, 1},
		"and a new one":  {failing(errTask), func(err error) error { return errors.Join(err, errors.New("new")) }, 4},
		"replaced":       {failing(errTask), func(error) error { return errors.New("new") }, 4},
	} {
		for _, workers := range []int{1, 3} {
			var calls atomic.Int32
			pool := newPool(t, kprio.WithWorkers(workers), kprio.WithErrorHandler(func(error) { calls.Add(1) }))
			nested := c.leaf
			for range 3 {
				child := nested
				nested = func(w *jobWorker) error {
					err := w.Finish(func() { w.Spawn(0, child) })
					assert.NoError(t, w.Finish(func() { w.Spawn(0, nothing) }))
					return c.relay(err)
				}
			}
			for round := int32(1); round <= 2; round++ { // the same error from another job is another failure
				submit(t, pool, 0, nested)
				submit(t, pool, 0, c.leaf)
				require.NoError(t, pool.Wait(patient(t)))
				assert.Equal(t, round*(c.want+1), calls.Load(), name)
			}
			assert.EqualValues(t, 10, pool.Counts().Failed, name)
			require.NoError(t, pool.Drain(patient(t)))
		}
	}
}

func TestAJobsOwnGoexitIsNotTakenForItsChilds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var calls atomic.Int32
		pool := newPool(t, kprio.WithWorkers(2), kprio.WithErrorHandler(func(error) { calls.Add(1) }))
		submit(t, pool, 0, func(w *jobWorker) error {
			assert.Equal(t, kprio.ErrGoexit, w.Finish(func() {
				w.Spawn(0, calling(runtime.Goexit))
				time.Sleep(time.Second) // so that the other worker takes it
			}))
			runtime.Goexit()
			return nil
		})
		require.NoError(t, pool.Drain(t.Context()))
		assert.EqualValues(t, 2, calls.Load())
	})
}

func TestAJobsTimeoutIsNotDrains(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := newPool(t)
		for _, jobs := range []error{context.DeadlineExceeded, context.Canceled, kprio.ErrClosed} {
			submit(t, pool, 0, failing(jobs))
			err := pool.Wait(t.Context())
			assert.Equal(t, &kprio.JobError{Err: jobs}, err)
			assert.ErrorIs(t, err, jobs)
		}
		wrapped := fmt.Errorf("fetch: %w", context.DeadlineExceeded)
		submit(t, pool, 0, failing(wrapped))
		assert.Same(t, wrapped, pool.Wait(t.Context()))
		submit(t, pool, 0, failing(context.DeadlineExceeded))
		submit(t, pool, 0, sleeping(time.Minute))
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.Equal(t, context.DeadlineExceeded, pool.Drain(ctx))
		assert.EqualError(t, pool.Drain(t.Context()), "kprio: a job failed: context deadline exceeded")
	})
}

func TestExpiredIsTrueOfTheCallsOwnContextOnly(t *testing.T) {
	for _, cause := range []error{nil, errTask, errorList{errTask}, fmt.Errorf("shutdown: %w", context.Canceled)} {
		synctest.Test(t, func(t *testing.T) {
			ended, cancel := context.WithCancelCause(t.Context())
			cancel(cause)
			poolCtx, cancel := context.WithCancelCause(t.Context())
			pool, err := kprio.NewPool[int](poolCtx)
			require.NoError(t, err)
			group := pool.Group()
			require.NoError(t, group.Submit(t.Context(), 0, sleeping(time.Second)))
			own := pool.Wait(ended)
			for _, err := range []error{own, group.Wait(ended), pool.Submit(ended, 0, nothing)} {
				assert.True(t, kprio.Expired(ended, err), err)
				assert.False(t, kprio.Expired(t.Context(), err), err)
			}
			time.Sleep(time.Minute)

			for _, jobs := range []error{nil, own, context.Canceled, cause, fmt.Errorf("fetch: %w", own)} {
				require.NoError(t, group.Submit(t.Context(), 0, failing(jobs)))
				synctest.Wait()
				for _, err := range []error{pool.Wait(ended), group.Wait(ended)} {
					assert.Equal(t, jobs == nil, err == nil)
					assert.False(t, kprio.Expired(ended, err), err)
				}
			}
			cancel(cause)
			synctest.Wait()
			assert.False(t, kprio.Expired(poolCtx, pool.Wait(poolCtx)), "the pool's own context")
		})
	}
}
