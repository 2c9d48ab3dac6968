package kprio

import (
	"cmp"
	"context"

	"github.com/kprio/kprio/internal/engine"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/spec"
)

// RunBatch is [RunAll] for tasks so short that the scheduler, or a cache miss, would be most of their
// cost. Each call of do gets from one to [WithBatchSize] tasks, keys[i] with values[i], in the order in
// which its worker took them. It may overwrite both slices, and must not keep them.
//
// Each task of a batch is taken under the queue's guarantee, but all are taken before any runs. So
// what do spawns comes after the rest of its batch, even with one worker.
func RunBatch[K cmp.Ordered, V any](ctx context.Context, keys []K, roots []V,
	do func(w *BatchWorker[K, V], keys []K, values []V) error, opts ...Option) error {
	return runBatch(ctx, queues.New[K, V], keys, roots, do, opts)
}

// RunBatchFunc is [RunBatch] with keys ordered by compare, as in [RunFunc].
func RunBatchFunc[K, V any](ctx context.Context, keys []K, roots []V, compare func(a, b K) int,
	do func(w *BatchWorker[K, V], keys []K, values []V) error, opts ...Option) error {
	return runBatch(ctx, comparing[K, V](compare), keys, roots, do, opts)
}

// A BatchWorker is the [Worker] of [RunBatch]. It has no Finish, and its queue holds nothing but keys
// and values.
type BatchWorker[K, V any] struct {
	_      engine.Padding
	worker *engine.Worker[token, token]
	place  spec.BatchPlace[K, V]
	keys   []K
	values []V
	taken  int // how much of keys and values the last pop filled
	_      engine.Padding
}

// token is the engine's key and value for a whole batch, which waits in the BatchWorker.
type token struct{}

// Spawn queues one task, as [Worker.Spawn] does.
func (w *BatchWorker[K, V]) Spawn(key K, value V) {
	w.charge("Spawn", 1)
	w.place.Push(key, value)
	w.worker.Engine().Offer()
}

// SpawnBatch queues keys[i] with values[i], for each i in order, at less cost than that many calls of
// Spawn. It keeps neither slice, and panics if their lengths differ.
func (w *BatchWorker[K, V]) SpawnBatch(keys []K, values []V) {
	mustPair(len(keys), len(values))
	if len(keys) == 0 {
		return
	}
	w.charge("SpawnBatch", len(keys))
	w.place.PushBatch(keys, values)
	w.worker.Engine().Offer()
}

func (w *BatchWorker[K, V]) charge(method string, tasks int) {
	if !w.worker.Running() {
		panic(engine.LateCall(method))
	}
	w.worker.Count(engine.Counts{Spawned: int64(tasks)})
}

// Index is the worker's number, as [Worker.Index] is.
func (w *BatchWorker[K, V]) Index() int { return w.worker.Index() }

// Context is the run's context, as [Worker.Context] is.
func (w *BatchWorker[K, V]) Context() context.Context { return w.worker.Engine().Context() }

// batchPlace is a BatchWorker as the engine sees it: a place whose every pop takes a batch.
type batchPlace[K, V any] BatchWorker[K, V]

func (*batchPlace[K, V]) Push(token, engine.Task[token]) {
	panic("kprio: internal error: a token was spawned")
}

func (p *batchPlace[K, V]) Pop() (token, engine.Task[token], bool) {
	p.taken = p.place.PopBatch(p.keys, p.values)
	return token{}, engine.Task[token]{}, p.taken > 0
}

func runBatch[K, V any](ctx context.Context, newQueue queueMaker[K, V], keys []K, roots []V,
	do func(*BatchWorker[K, V], []K, []V) error, opts []Option) error {
	c := newConfig(opts)
	size := cmp.Or(c.batchSize, DefaultBatchSize)
	c.batchSize = 0
	q, dead, err := prepareRun[K, V](c, newQueue)
	if err != nil {
		return err
	}
	mustBeRunnable(ctx, do != nil, len(keys), len(roots))

	workers := make([]*BatchWorker[K, V], c.workers)
	tokens := &queues.Queue[token, engine.Task[token]]{Gather: q.Gather}
	for i, place := range q.BatchPlaces {
		workers[i] = &BatchWorker[K, V]{place: place, keys: make([]K, size), values: make([]V, size)}
		tokens.Places = append(tokens.Places, (*batchPlace[K, V])(workers[i]))
	}
	e := newEngine(ctx, tokens, c, func(h *engine.Handle[token, token], _, _ token) error {
		w := workers[h.Worker().Index()]
		n := w.taken
		w.worker.Count(engine.Counts{Ran: int64(n - 1)}) // the engine has counted one
		err := do(w, w.keys[:n:n], w.values[:n:n])
		clear(w.values[:n])
		return err
	})
	for i, w := range workers {
		w.worker = e.Workers()[i]
	}
	if dead != nil {
		q.DropDead(dead, func(place int, _ K, _ V) { workers[place].worker.Count(engine.Counts{Dead: 1}) })
	}
	defer func() { storeStats(c.stats, e.Counts(), 0) }()
	return e.Run(func() {
		workers[0].worker.Count(engine.Counts{Spawned: int64(len(keys))})
		q.BatchPlaces[0].PushBatch(keys, roots)
	})
}
