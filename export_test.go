package kprio

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"

	"github.com/kprio/kprio/internal/engine"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/spec"
)

// weakestPlace is a bag whose pop fails whenever the contract lets it: if it overlaps any other operation.
// Operations yield in the middle so that they often do. One value serves as every place.
type weakestPlace struct {
	mu      sync.Mutex
	tasks   []engine.Task[Job[int]]
	active  int // operations under way
	started int // operations so far
}

func (p *weakestPlace) operate(effect func(overlapped bool)) {
	p.mu.Lock()
	p.active++
	p.started++
	crowded, number := p.active > 1, p.started
	p.mu.Unlock()
	for range rand.IntN(4) {
		runtime.Gosched()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	effect(crowded || p.started != number)
	p.active--
}

func (p *weakestPlace) Push(_ int, t engine.Task[Job[int]]) {
	p.operate(func(bool) { p.tasks = append(p.tasks, t) })
}

func (p *weakestPlace) Pop() (key int, t engine.Task[Job[int]], ok bool) {
	p.operate(func(overlapped bool) {
		if ok = !overlapped && len(p.tasks) > 0; ok {
			t, p.tasks = p.tasks[0], p.tasks[1:]
		}
	})
	return 0, t, ok
}

// lossyPlace breaks the contract.
type lossyPlace struct{ weakestPlace }

func (*lossyPlace) Push(int, engine.Task[Job[int]]) {}

func RunOnWeakestQueue(ctx context.Context, root Job[int], opts ...Option) error {
	return runOnPlace(ctx, new(weakestPlace), root, opts)
}

func RunOnLossyQueue(ctx context.Context, root Job[int]) error {
	return runOnPlace(ctx, new(lossyPlace), root, nil)
}

func runOnPlace(ctx context.Context, place spec.Place[int, engine.Task[Job[int]]], root Job[int], opts []Option) error {
	newQueue := func(_ string, places, _ int) (*queues.Queue[int, engine.Task[Job[int]]], error) {
		q := new(queues.Queue[int, engine.Task[Job[int]]])
		for range places {
			q.Places = append(q.Places, place)
		}
		return q, nil
	}
	return runAll(ctx, newQueue, []int{0}, []Job[int]{root},
		func(w *PoolWorker[int], _ int, job Job[int]) error { return job(w) }, opts)
}
