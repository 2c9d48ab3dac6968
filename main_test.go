package kprio_test

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/kprio/kprio"
)

// patience bounds a wait that must end. It is long so that a loaded machine cannot exceed it.
const patience = 2 * time.Minute

type (
	worker = kprio.Worker[int, int]
	// Tests that need a different body for each task use jobs, with Run as well as with a Pool.
	job       = kprio.Job[int]
	jobWorker = kprio.PoolWorker[int]
)

var allQueues = []kprio.Queue{kprio.HybridK, kprio.CentralK, kprio.StructK, kprio.WS}

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// onEach runs test for each queue with each number of workers, and checks that no goroutine is left.
func onEach(t *testing.T, workerCounts []int, test func(t *testing.T, workers int, opts ...kprio.Option)) {
	for _, queue := range allQueues {
		for _, workers := range workerCounts {
			t.Run(fmt.Sprintf("%s/%d", queue, workers), func(t *testing.T) {
				test(t, workers, kprio.WithQueue(queue), kprio.WithWorkers(workers))
				goleak.VerifyNone(t)
			})
		}
	}
}

// inBubble is onEach under synctest, where a hang fails at once.
func inBubble(t *testing.T, workerCounts []int, test func(t *testing.T, workers int, opts ...kprio.Option)) {
	onEach(t, workerCounts, func(t *testing.T, workers int, opts ...kprio.Option) {
		synctest.Test(t, func(t *testing.T) { test(t, workers, opts...) })
	})
}

// patient returns a context that turns a hang into an error.
func patient(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return ctx
}

// unwatched returns a context whose end shows only to those who ask, as if every goroutine that
// watches it were waiting for a core.
func unwatched(t *testing.T) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(t.Context())
	return silentContext{ctx}, cancel
}

type silentContext struct{ context.Context }

func (silentContext) Done() <-chan struct{} { return nil }

func runJobs(ctx context.Context, root job, opts ...kprio.Option) error {
	return kprio.Run(ctx, 0, root, func(w *jobWorker, _ int, j job) error { return j(w) }, opts...)
}

func nothing(*jobWorker) error { return nil }

// calling makes a job of a function that cannot fail.
func calling(f func()) job {
	return func(*jobWorker) error {
		f()
		return nil
	}
}

func sleeping(d time.Duration) job { return calling(func() { time.Sleep(d) }) }

// gauge is a count that remembers its peak.
type gauge struct{ now, peak atomic.Int64 }

// hold raises the count until the function that it returns is called.
func (g *gauge) hold() func() {
	for n := g.now.Add(1); ; {
		if peak := g.peak.Load(); n <= peak || g.peak.CompareAndSwap(peak, n) {
			return func() { g.now.Add(-1) }
		}
	}
}

// tracked returns a function that holds some memory, and one that reports whether that has been collected.
func tracked() (use func(), collected func() bool) {
	memory := new([1024]byte)
	pointer := weak.Make(memory)
	return func() { memory[0]++ }, func() bool { runtime.GC(); return pointer.Value() == nil }
}

func liveHeap() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

// receive blocks a task, and so its worker, until ch is ready or the workers stop.
func receive(w *jobWorker, ch <-chan struct{}) error {
	select {
	case <-ch:
		return nil
	case <-w.Context().Done():
		return w.Context().Err()
	}
}

// panicOf returns what f panics with.
func panicOf(t *testing.T, f func() error) (p *kprio.PanicError) {
	t.Helper()
	defer func() {
		recovered := recover()
		p, _ = recovered.(*kprio.PanicError)
		require.NotNil(t, p, "recovered %v", recovered)
	}()
	t.Log("returned:", f())
	return nil
}

func explode(*jobWorker) error { panic("boom") }
