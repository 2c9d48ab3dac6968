package bench

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/alitto/pond/v2"
	"github.com/panjf2000/ants/v2"
	"golang.org/x/sync/errgroup"

	"github.com/kprio/kprio"
)

// In these benchmarks an operation is a batch of empty tasks, from starting the workers to their
// end. The number of workers is GOMAXPROCS, so -cpu sets it. No peer orders tasks by priority.
const (
	treeHeight = 19
	batchTasks = 1<<(treeHeight+1) - 1
)

var schedulerQueues = []kprio.Queue{kprio.HybridK, kprio.CentralK, kprio.StructK, kprio.WS}

func benchBatch(b *testing.B, name string, batch func(workers int) error) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if err := batch(runtime.GOMAXPROCS(0)); err != nil {
				b.Fatal(err)
			}
		}
		b.ReportMetric(float64(b.N)*batchTasks/b.Elapsed().Seconds()/1e6, "Mtasks/s")
	})
}

// BenchmarkSpawnTree runs a binary tree in which each task spawns its children. ants is absent: with a
// fixed number of workers its Submit blocks, so a tree deadlocks. errgroup has no limit for that reason.
func BenchmarkSpawnTree(b *testing.B) {
	for _, queue := range schedulerQueues {
		benchBatch(b, "impl=kprio-"+string(queue)+"/order=deepest", func(workers int) error {
			return runTree(workers, queue, -1)
		})
		benchBatch(b, "impl=kprio-"+string(queue)+"/order=shallowest", func(workers int) error {
			return runTree(workers, queue, +1)
		})
	}
	benchBatch(b, "impl=goroutines", func(int) error {
		var wg sync.WaitGroup
		growTree(wg.Go, func() {})
		wg.Wait()
		return nil
	})
	benchBatch(b, "impl=errgroup", func(int) error {
		var group errgroup.Group
		var spawn func(height int)
		spawn = func(height int) {
			group.Go(func() error {
				if height > 0 {
					spawn(height - 1)
					spawn(height - 1)
				}
				return nil
			})
		}
		spawn(treeHeight)
		return group.Wait()
	})
	benchBatch(b, "impl=pond", func(workers int) error {
		pool := pond.NewPool(workers)
		defer pool.StopAndWait()
		// StopAndWait refuses tasks from tasks, so the tree needs a count of its own.
		var leaves sync.WaitGroup
		leaves.Add(1 << treeHeight)
		growTree(func(task func()) {
			if err := pool.Go(task); err != nil {
				panic(err)
			}
		}, leaves.Done)
		leaves.Wait()
		return nil
	})
}

// growTree makes one closure for each height, so that tasks cost the peer no allocation of ours.
func growTree(start func(func()), leaf func()) {
	var tasks [treeHeight + 1]func()
	tasks[0] = leaf
	for height := 1; height <= treeHeight; height++ {
		tasks[height] = func() {
			start(tasks[height-1])
			start(tasks[height-1])
		}
	}
	start(tasks[treeHeight])
}

// runTree gives each child the key of its parent plus step.
func runTree(workers int, queue kprio.Queue, step int) error {
	var stats kprio.Stats
	err := kprio.Run(context.Background(), 0, int32(treeHeight),
		func(w *kprio.Worker[int, int32], key int, height int32) error {
			if height > 0 {
				w.Spawn(key+step, height-1)
				w.Spawn(key+step, height-1)
			}
			return nil
		}, kprio.WithWorkers(workers), kprio.WithQueue(queue), kprio.WithStats(&stats))
	return errors.Join(err, checkRun(stats))
}

func checkRun(stats kprio.Stats) error {
	if stats.Run != batchTasks {
		return fmt.Errorf("ran %d tasks of %d", stats.Run, batchTasks)
	}
	return nil
}

// BenchmarkSubmit has one goroutine outside the pool submit every task.
func BenchmarkSubmit(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, stream := range []struct {
		name string
		key  func(i int) int
	}{
		{"equal", func(int) int { return 0 }},
		{"rising", func(i int) int { return i }},
		{"8-classes", func(int) int { return random.IntN(8) }},
		{"100-classes", func(int) int { return random.IntN(100) }},
		{"random", func(int) int { return random.Int() }},
	} {
		keys := make([]int, batchTasks)
		for i := range keys {
			keys[i] = stream.key(i)
		}
		benchBatch(b, "impl=kprio/keys="+stream.name, func(workers int) error { return submitAll(workers, keys) })
	}
	benchBatch(b, "impl=goroutines", func(int) error {
		var wg sync.WaitGroup
		for range batchTasks {
			wg.Go(func() {})
		}
		wg.Wait()
		return nil
	})
	benchBatch(b, "impl=errgroup", func(workers int) error {
		var group errgroup.Group
		group.SetLimit(workers)
		for range batchTasks {
			group.Go(func() error { return nil })
		}
		return group.Wait()
	})
	benchBatch(b, "impl=pond", func(workers int) error {
		pool := pond.NewPool(workers)
		defer pool.StopAndWait()
		return repeatSubmit(pool.Go) // Go is pond's fastest way in: it makes no future
	})
	benchBatch(b, "impl=ants", func(workers int) error {
		pool, err := ants.NewPool(workers)
		if err != nil {
			return err
		}
		return errors.Join(repeatSubmit(pool.Submit), pool.ReleaseTimeout(time.Minute))
	})
}

func repeatSubmit(submit func(func()) error) error {
	for range batchTasks {
		if err := submit(func() {}); err != nil {
			return err
		}
	}
	return nil
}

func submitAll(workers int, keys []int) error {
	ctx := context.Background()
	var stats kprio.Stats
	pool, err := kprio.NewPool[int](ctx, kprio.WithWorkers(workers), kprio.WithStats(&stats))
	if err != nil {
		return err
	}
	for _, key := range keys {
		if err := pool.Submit(ctx, key, func(*kprio.PoolWorker[int]) error { return nil }); err != nil {
			return err
		}
	}
	if err := pool.Drain(ctx); err != nil {
		return err
	}
	return checkRun(stats)
}

// BenchmarkSmallRun starts the workers for ten empty tasks.
func BenchmarkSmallRun(b *testing.B) {
	b.Run("impl=kprio", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			err := kprio.Run(context.Background(), 0, true, func(w *kprio.Worker[int, bool], _ int, root bool) error {
				for i := 0; root && i < 9; i++ {
					w.Spawn(i, false)
				}
				return nil
			})
			if err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("impl=errgroup", func(b *testing.B) {
		for b.Loop() {
			var group errgroup.Group
			for range 10 {
				group.Go(func() error { return nil })
			}
			if err := group.Wait(); err != nil {
				b.Fatal(err)
			}
		}
	})
}

// BenchmarkPoolTree runs the tree of BenchmarkSpawnTree from one job of a pool, alone and in a group.
func BenchmarkPoolTree(b *testing.B) {
	var jobs [treeHeight + 1]kprio.Job[int]
	for height := range jobs {
		jobs[height] = func(w *kprio.PoolWorker[int]) error {
			if height > 0 {
				w.Spawn(height-1, jobs[height-1])
				w.Spawn(height-1, jobs[height-1])
			}
			return nil
		}
	}
	for _, inGroup := range []bool{false, true} {
		benchBatch(b, fmt.Sprint("group=", inGroup), func(workers int) error {
			ctx := context.Background()
			var stats kprio.Stats
			pool, err := kprio.NewPool[int](ctx, kprio.WithWorkers(workers), kprio.WithStats(&stats))
			if err != nil {
				return err
			}
			submit := pool.Submit
			if inGroup {
				submit = pool.Group().Submit
			}
			return errors.Join(submit(ctx, 0, jobs[treeHeight]), pool.Drain(ctx), checkRun(stats))
		})
	}
}

// BenchmarkPoolFinish has each of a pool's jobs wait for a child that is less urgent than the next job, so that the
// worker changes goroutine for each.
func BenchmarkPoolFinish(b *testing.B) {
	ctx := context.Background()
	pool, err := kprio.NewPool[int](ctx)
	if err != nil {
		b.Fatal(err)
	}
	child := func(*kprio.PoolWorker[int]) error { return nil }
	parent := func(w *kprio.PoolWorker[int]) error { return w.Finish(func() { w.Spawn(1, child) }) }
	root := func(w *kprio.PoolWorker[int]) error {
		for range 100 {
			w.Spawn(0, parent)
		}
		return nil
	}
	for b.Loop() {
		if err := errors.Join(pool.Submit(ctx, 0, root), pool.Wait(ctx)); err != nil {
			b.Fatal(err)
		}
	}
	if err := pool.Drain(ctx); err != nil {
		b.Fatal(err)
	}
}
