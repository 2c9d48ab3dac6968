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

type ticket = kprio.Ticket[int, int]

// start gives f a ticket, whose result is its first key.
func start(t *testing.T, ctx context.Context, pool *kprio.Pool[int], key int, f func()) *ticket {
	t.Helper()
	return startJob(t, ctx, pool, key, func(context.Context) (int, error) { f(); return key, nil })
}

func startJob(t *testing.T, ctx context.Context, pool *kprio.Pool[int], key int, f func(context.Context) (int, error)) *ticket {
	t.Helper()
	ticket, err := kprio.Go(ctx, pool, key, f)
	require.NoError(t, err)
	return ticket
}

func untilCancelled(ctx context.Context) (int, error) {
	<-ctx.Done()
	return -1, context.Cause(ctx)
}

// errorOf returns the error of a ticket that has resolved.
func errorOf(t *testing.T, ticket *ticket) error {
	t.Helper()
	select {
	case <-ticket.Done():
	default:
		require.Fail(t, "the ticket has not resolved")
	}
	_, err := ticket.Wait(t.Context())
	return err
}

func TestATicketHasItsJobsResultAndContext(t *testing.T) {
	type name struct{}
	synctest.Test(t, func(t *testing.T) {
		pool := newPool(t, kprio.WithWorkers(1), kprio.WithLimit(1))
		ctx, cancel := context.WithTimeout(context.WithValue(t.Context(), name{}, 7), time.Minute)
		defer cancel()
		ticket := startJob(t, ctx, pool, 0, func(ctx context.Context) (int, error) {
			assert.Equal(t, 7, ctx.Value(name{}))
			for range 3 {
				assert.NoError(t, pool.Submit(ctx, 0, nothing), "it is a job's context")
			}
			<-ctx.Done()
			return 42, ctx.Err()
		})
		hurried, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		value, err := ticket.Wait(hurried)
		assert.Zero(t, value)
		assert.Equal(t, context.DeadlineExceeded, err)

		<-ticket.Done()
		assert.EqualValues(t, 1, pool.Counts().Failed)
		value, err = ticket.Wait(hurried)
		assert.Equal(t, 42, value)
		assert.Equal(t, context.DeadlineExceeded, err)
		assert.False(t, ticket.Cancel() || ticket.SetKey(1))
		assert.NoError(t, pool.Drain(t.Context()), "the error is the ticket's alone")

		_, err = kprio.Go(t.Context(), pool, 0, untilCancelled)
		assert.Equal(t, kprio.ErrClosed, err)
	})
}

func TestAWaitingJobLeavesAtOnce(t *testing.T) {
	for want, leave := range map[error]func(*ticket){
		context.Canceled:         func(ticket *ticket) { assert.True(t, ticket.Cancel()) },
		context.DeadlineExceeded: func(*ticket) { time.Sleep(2 * time.Second) },
	} {
		synctest.Test(t, func(t *testing.T) {
			var stats kprio.Stats
			pool := newPool(t, kprio.WithWorkers(1), kprio.WithLimit(3), kprio.WithStats(&stats))
			release := occupy(t, pool, nothing)
			submit(t, pool, 0, nothing)
			submit(t, pool, 2, nothing)
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			use, collected := tracked()
			ticket := start(t, ctx, pool, 1, use)
			admitted := make(chan struct{})
			go func() { start(t, t.Context(), pool, 3, func() {}); close(admitted) }()
			synctest.Wait()

			leave(ticket)
			assert.Equal(t, want, errorOf(t, ticket))
			assert.Equal(t, kprio.Counts{Waiting: 3, Running: 1, Canceled: 1}, pool.Counts())
			<-admitted
			assert.True(t, collected())
			assert.True(t, ticket.Cancel())
			assert.False(t, ticket.SetKey(0))
			close(release)
			require.NoError(t, pool.Drain(t.Context()))
			assert.Equal(t, kprio.Stats{Run: 4, Dropped: 1}, stats)
		})
	}
}

func TestAJobWhoseContextEndedUnseenDoesNotStart(t *testing.T) {
	pool := newPool(t, kprio.WithWorkers(1))
	release := occupy(t, pool, nothing)
	ctx, cancel := unwatched(t)
	ticket := start(t, ctx, pool, 0, func() { t.Error("it started") })
	cancel()
	close(release)
	require.NoError(t, pool.Drain(patient(t)))
	assert.Equal(t, context.Canceled, errorOf(t, ticket))
	assert.Equal(t, kprio.Counts{Succeeded: 1, Canceled: 1}, pool.Counts())
}

func TestCancelledAndMovedJobsLeaveNoTrace(t *testing.T) {
	pool := newPool(t, kprio.WithWorkers(1))
	require.NoError(t, pool.Resize(0))
	stays, before := start(t, t.Context(), pool, 0, func() {}), liveHeap()
	tickets := make([]*ticket, 30_000)
	for i := range tickets {
		tickets[i] = start(t, context.Background(), pool, i%1000, func() {})
	}
	for _, ticket := range tickets {
		require.True(t, ticket.Cancel())
	}
	clear(tickets)
	for key := range tickets {
		require.True(t, stays.SetKey(key))
	}
	assert.Less(t, liveHeap()-before, int64(400<<10))
	require.NoError(t, pool.Resize(1))
	require.NoError(t, pool.Drain(patient(t)))
	assert.NoError(t, errorOf(t, stays))
}

func TestSetKeyMovesAWaitingJob(t *testing.T) {
	pool := newPool(t, kprio.WithWorkers(1))
	release := occupy(t, pool, nothing)
	var order []int
	var tickets []*ticket
	for i := range 5 {
		tickets = append(tickets, start(t, t.Context(), pool, 10*i, func() { order = append(order, i) }))
	}
	assert.True(t, tickets[4].SetKey(-1) && tickets[0].SetKey(99) && tickets[0].SetKey(20))
	assert.Equal(t, 5, pool.Counts().Waiting)
	close(release)
	require.NoError(t, pool.Drain(patient(t)))
	assert.Equal(t, []int{4, 1, 2, 0, 3}, order)
}

func TestCancelReachesARunningJob(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := newPool(t)
		ticket := startJob(t, t.Context(), pool, 0, untilCancelled)
		synctest.Wait()
		assert.False(t, ticket.SetKey(1))
		assert.False(t, ticket.Cancel())
		value, err := ticket.Wait(t.Context())
		assert.Equal(t, -1, value)
		assert.Equal(t, context.Canceled, err)
		require.NoError(t, pool.Drain(t.Context()))
	})
}

func TestEveryTicketResolvesWhateverEndsThePool(t *testing.T) {
	for _, how := range []string{"Abort", "context", "panic"} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			pool, err := kprio.NewPool[int](ctx, kprio.WithWorkers(2), kprio.WithLimit(1))
			require.NoError(t, err)
			running := startJob(t, t.Context(), pool, 0, untilCancelled)
			ender := start(t, t.Context(), pool, 0, func() {
				time.Sleep(time.Second)
				switch how {
				case "Abort":
					go func() { assert.NoError(t, pool.Abort(ctx)) }()
				case "context":
					cancel()
				default:
					panic("boom")
				}
				time.Sleep(time.Second)
			})
			waiting := start(t, t.Context(), pool, 0, func() { t.Error("it started") })
			_, err = kprio.Go(t.Context(), pool, 0, untilCancelled)
			assert.ErrorIs(t, err, kprio.ErrClosed, how)
			time.Sleep(time.Minute)
			assert.ErrorIs(t, errorOf(t, running), kprio.ErrClosed, how)
			assert.ErrorIs(t, errorOf(t, waiting), kprio.ErrClosed, how)
			assert.True(t, waiting.Cancel())
			if how == "panic" {
				assert.Same(t, panicOf(t, func() error { return pool.Wait(t.Context()) }), errorOf(t, ender))
			} else {
				assert.NoError(t, errorOf(t, ender))
			}
		})
	}
}

func TestACrashReachesBothTicketAndHandler(t *testing.T) {
	failures := make(chan error, 2)
	pool := newPool(t, kprio.WithErrorHandler(func(err error) { failures <- err }))
	for want, crash := range map[string]func(){"boom": func() { panic("boom") }, "Goexit": runtime.Goexit} {
		_, err := start(t, t.Context(), pool, 0, crash).Wait(patient(t))
		assert.ErrorContains(t, err, want)
		assert.Equal(t, err, <-failures)
	}
	require.NoError(t, pool.Drain(patient(t)))
	assert.Equal(t, kprio.Counts{Failed: 2}, pool.Counts())
}

// The key is first compared by whoever makes room for it, after its submitter has been told that it is in.
func TestATicketResolvesIfItsAdmissionPanics(t *testing.T) {
	compare := func(a, b int) int {
		if a < 0 || b < 0 {
			panic("boom")
		}
		return a - b
	}
	for _, admitter := range []string{"a worker", "an expiry"} {
		synctest.Test(t, func(t *testing.T) {
			pool, err := kprio.NewPoolFunc(t.Context(), compare, kprio.WithWorkers(1), kprio.WithLimit(2))
			require.NoError(t, err)
			require.NoError(t, pool.Resize(0))
			expiring, cancel := context.WithTimeout(t.Context(), 2*time.Second)
			defer cancel()
			for _, ctx := range []context.Context{t.Context(), expiring} {
				_, err = kprio.GoFunc(ctx, pool, 1, untilCancelled)
				require.NoError(t, err)
			}
			if admitter == "a worker" {
				time.AfterFunc(time.Second, func() { assert.NoError(t, pool.Resize(1)) })
			}
			ticket, err := kprio.GoFunc(t.Context(), pool, -1, untilCancelled)
			require.NoError(t, err)
			_, err = ticket.Wait(patient(t))
			assert.ErrorIs(t, err, kprio.ErrClosed, admitter)
			assert.Equal(t, "boom", panicOf(t, func() error { return pool.Wait(t.Context()) }).Value, admitter)
			c := pool.Counts()
			assert.EqualValues(t, 3, c.Canceled+c.Dropped, admitter)
		})
	}
}

func TestTryGoDoesNotWaitForRoom(t *testing.T) {
	seven := func(context.Context) (int, error) { return 7, nil }
	pool := newPool(t, kprio.WithWorkers(1), kprio.WithLimit(1))
	var jobs context.Context
	release := occupy(t, pool, func(w *jobWorker) error { jobs = w.Context(); return nil })
	first, err := kprio.TryGo(t.Context(), pool, 0, seven)
	require.NoError(t, err)
	_, err = kprio.TryGo(t.Context(), pool, 0, seven)
	assert.Equal(t, kprio.ErrFull, err)
	_, err = kprio.TryGo(jobs, pool, 0, seven)
	assert.NoError(t, err, "a job's submission needs no room")
	close(release)
	require.NoError(t, pool.Drain(patient(t)))
	value, err := first.Wait(t.Context())
	require.NoError(t, err)
	assert.Equal(t, 7, value)
	assert.Equal(t, kprio.Counts{Succeeded: 3}, pool.Counts())

	byLength, err := kprio.NewPoolFunc(t.Context(), func(a, b string) int { return len(a) - len(b) }, kprio.WithLimit(1))
	require.NoError(t, err)
	require.NoError(t, byLength.Resize(0))
	for _, want := range []error{nil, kprio.ErrFull} {
		_, err = kprio.TryGoFunc(t.Context(), byLength, "key", seven)
		assert.Equal(t, want, err)
	}
	require.NoError(t, byLength.Abort(t.Context()))
}
