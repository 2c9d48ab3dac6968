package kprio_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/pprof"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

func TestResizeSetsHowManyJobsRun(t *testing.T) {
	inBubble(t, []int{2}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool := newPool(t, append(opts, kprio.WithMaxWorkers(6))...)
		end := make(chan struct{})
		blocked := func(w *jobWorker) error { return receive(w, end) }
		submit(t, pool, 0, func(w *jobWorker) error {
			for range 30 {
				w.Spawn(rand.IntN(10), blocked)
			}
			return nil
		})
		for range 30 {
			submit(t, pool, rand.IntN(10)+1, blocked)
		}
		running := 0
		expect := func(want int) {
			synctest.Wait()
			require.Equal(t, want, pool.Counts().Running, "jobs that run")
			running = want
		}
		expect(2)
		for _, size := range []int{6, 3, 0, 1, 5, 4, 0, 6} {
			require.NoError(t, pool.Resize(size))
			expect(max(size, running))
			for range min(running, 5) { // whichever jobs end, none starts above the size
				end <- struct{}{}
				expect(max(size, running-1))
			}
		}
		close(end)
		require.NoError(t, pool.Drain(patient(t)))
		assert.Equal(t, kprio.Counts{Succeeded: 61}, pool.Counts())
	})
}

func TestIdleWorkersDoNotStartJobsAboveTheSize(t *testing.T) {
	inBubble(t, []int{4}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool := newPool(t, opts...)
		first, second := occupy(t, pool, nothing), occupy(t, pool, nothing)
		require.NoError(t, pool.Resize(2))
		submit(t, pool, 0, nothing)
		synctest.Wait()
		assert.Equal(t, kprio.Counts{Waiting: 1, Running: 2}, pool.Counts())
		close(first)
		synctest.Wait()
		assert.Equal(t, kprio.Counts{Running: 1, Succeeded: 2}, pool.Counts())
		close(second)
		require.NoError(t, pool.Drain(patient(t)))
	})
}

func TestAPausedPoolKeepsItsJobs(t *testing.T) {
	inBubble(t, []int{1, 3}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool := newPool(t, opts...)
		require.NoError(t, pool.Resize(0))
		require.NoError(t, pool.Wait(patient(t)), "nothing waits")
		ticket := start(t, t.Context(), pool, 0, func() { t.Error("it started") })
		time.AfterFunc(time.Second, func() { ticket.Cancel() })
		require.NoError(t, pool.Wait(patient(t)), "nothing waits any more")

		require.NoError(t, pool.Resize(1))
		submit(t, pool, 0, func(w *jobWorker) error {
			assert.NoError(t, pool.Resize(0))
			return w.Finish(func() { w.Spawn(0, nothing) })
		})
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.Equal(t, context.DeadlineExceeded, pool.Drain(ctx))
		assert.Equal(t, kprio.Counts{Waiting: 1, Running: 1, Canceled: 1}, pool.Counts())
		require.NoError(t, pool.Resize(1))
		require.NoError(t, pool.Drain(patient(t)))
		assert.Equal(t, kprio.Counts{Succeeded: 2, Canceled: 1}, pool.Counts())
		assert.Equal(t, kprio.ErrClosed, pool.Resize(1))
	})
}

func TestResizeHasLimits(t *testing.T) {
	pool := newPool(t, kprio.WithMaxWorkers(1))
	assert.ErrorContains(t, pool.Resize(-1), "workers is -1, want 0 to 1")
	assert.ErrorContains(t, pool.Resize(2), "WithMaxWorkers")
	require.NoError(t, pool.Drain(patient(t)))
	_, err := kprio.NewPool[int](t.Context(), kprio.WithWorkers(3), kprio.WithMaxWorkers(2))
	assert.ErrorContains(t, err, "WithWorkers(3) is above WithMaxWorkers(2)")
}

// labelled returns how many goroutines have the profiler label.
func labelled(t *testing.T, label string) (n int) {
	var profile strings.Builder
	require.NoError(t, pprof.Lookup("goroutine").WriteTo(&profile, 1))
	for stack := range strings.SplitSeq(profile.String(), "\n\n") {
		if _, rest, ok := strings.Cut(stack, "goroutine profile: total"); ok {
			_, stack, _ = strings.Cut(rest, "\n")
		}
		if strings.Contains(stack, `"owner":"`+label+`"`) {
			var count int
			_, err := fmt.Sscan(stack, &count)
			require.NoError(t, err)
			n += count
		}
	}
	return n
}

func TestWorkersHaveThePoolsLabelsAndEndAfterAShrink(t *testing.T) {
	as := func(owner string, f func()) {
		pprof.Do(context.Background(), pprof.Labels("owner", owner), func(context.Context) { f() })
	}
	synctest.Test(t, func(t *testing.T) {
		const most, starter = 8, 1
		var pool *kprio.Pool[int]
		as("pool", func() { pool = newPool(t, kprio.WithWorkers(1), kprio.WithMaxWorkers(most)) })
		for _, size := range []int{2, 0, 5} {
			as("caller", func() {
				require.NoError(t, pool.Resize(most))
				for range most {
					submit(t, pool, 0, sleeping(time.Second))
				}
			})
			synctest.Wait()
			assert.Equal(t, most+starter, labelled(t, "pool"))
			assert.Zero(t, labelled(t, "caller"))
			require.NoError(t, pool.Resize(size))
			require.NoError(t, pool.Wait(t.Context()))
			synctest.Wait()
			assert.Equal(t, size+starter, labelled(t, "pool"))
		}
		submit(t, pool, 0, func(w *jobWorker) error {
			as("job", func() { w.Block(func() { time.Sleep(time.Second) }) })
			return nil
		})
		synctest.Wait()
		assert.Equal(t, 1, labelled(t, "job"), "only the job's own goroutine")
		require.NoError(t, pool.Drain(t.Context()))
	})
}

// Children come after new submissions, so every worker would rather open another job.
func TestTheLimitFollowsResize(t *testing.T) {
	const limit = 4
	for name, wait := range map[string]func(*jobWorker){
		"Finish": func(w *jobWorker) { _ = w.Finish(func() { w.Spawn(1, sleeping(time.Millisecond)) }) },
		"Block":  func(w *jobWorker) { w.Block(func() { time.Sleep(time.Millisecond) }) },
	} {
		synctest.Test(t, func(t *testing.T) {
			pool := newPool(t, kprio.WithWorkers(8), kprio.WithMaxWorkers(16), kprio.WithLimit(limit))
			for _, size := range []int{2, 1, 16, 3} {
				require.NoError(t, pool.Resize(size))
				var open, running gauge
				var submitters sync.WaitGroup
				for range 200 {
					submitters.Go(func() {
						submit(t, pool, 0, func(w *jobWorker) error {
							defer open.hold()()
							done := running.hold()
							time.Sleep(time.Microsecond)
							done()
							wait(w)
							return nil
						})
					})
				}
				synctest.Wait()
				assert.Equal(t, kprio.Counts{Waiting: limit, Running: size, Succeeded: pool.Counts().Succeeded}, pool.Counts())
				submitters.Wait()
				require.NoError(t, pool.Wait(t.Context()))
				assert.LessOrEqual(t, open.peak.Load(), int64(4*size+limit), "open jobs in %s", name)
				assert.Greater(t, open.peak.Load(), int64(3*size), "too few jobs in %s to test the limit", name)
				assert.EqualValues(t, size, running.peak.Load())
			}
			require.NoError(t, pool.Drain(t.Context()))
		})
	}
}

// Every feature at once, from several goroutines. In the bubble, a lost wake-up is a deadlock.
func TestAPoolInTurmoil(t *testing.T) {
	inBubble(t, []int{2}, func(t *testing.T, _ int, opts ...kprio.Option) {
		for round := range 30 {
			const most = 4
			pool := newPool(t, append(opts, kprio.WithMaxWorkers(most+2), kprio.WithLimit(1+round%5), kprio.WithK(round%3))...)
			var accepted, ran, canceled atomic.Int64
			var running gauge
			work := func() {
				defer running.hold()()
				ran.Add(1)
				runtime.Gosched()
			}
			var tree func(height int) job
			tree = func(height int) job {
				return func(w *jobWorker) error {
					if work(); height == 0 {
						return nil
					}
					accepted.Add(2)
					w.Spawn(rand.IntN(5), tree(height-1))
					return w.Finish(func() { w.Spawn(rand.IntN(5), tree(height-1)) })
				}
			}
			var users sync.WaitGroup
			users.Go(func() {
				for range 30 {
					_ = pool.Resize(rand.IntN(most + 1))
					dawdle()
				}
				if _ = pool.Resize(1 + rand.IntN(most)); round%3 == 0 {
					assert.NoError(t, pool.Abort(t.Context()))
				}
			})
			users.Go(func() {
				group := pool.Group()
				for n := 0; n < 20 && group.Submit(t.Context(), rand.IntN(5), tree(n%3)) == nil; n++ {
					accepted.Add(1)
				}
				assert.True(t, group.Wait(t.Context()) == nil || round%3 == 0)
			})
			users.Go(func() {
				for range 30 {
					started := false
					ticket, err := kprio.Go(t.Context(), pool, rand.IntN(5), func(context.Context) (int, error) {
						started = true
						work()
						return 0, nil
					})
					if err != nil {
						return
					}
					accepted.Add(1)
					ticket.SetKey(rand.IntN(5))
					never := rand.IntN(2) == 0 && ticket.Cancel()
					if _, err = ticket.Wait(t.Context()); err == context.Canceled { //nolint:errorlint // exactly
						canceled.Add(1)
					}
					assert.Equal(t, err == nil, started)
					assert.False(t, never && started)
				}
			})
			users.Wait()
			require.Equal(t, round%3 == 0, pool.Drain(t.Context()) != nil)
			c := pool.Counts()
			require.LessOrEqual(t, running.peak.Load(), int64(most))
			require.Zero(t, c.Waiting+c.Running)
			require.Equal(t, ran.Load(), c.Succeeded+c.Failed)
			require.Equal(t, accepted.Load()-ran.Load(), c.Canceled+c.Dropped)
			require.True(t, round%3 == 0 || c.Dropped+c.Failed == 0 && c.Canceled == canceled.Load(), c)
		}
	})
}
