package search

import (
	"math"
	"time"

	"github.com/kprio/kprio/impl/structk"
	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/engine"
	"github.com/kprio/kprio/internal/seq"
	"github.com/kprio/kprio/spec"
)

// A place trades with its store about once for each k nodes that come or go, and hides up to 4k. So a small k keeps
// close order, and a large one is quick. See suitableK.
const (
	maxK = 1024
	// A trade takes microseconds, so k is at least as many nodes as come or go in tradeTime.
	tradeTime = 500 * time.Microsecond
	// Disorder costs little once each worker has expanded nodesPerK times k nodes, and has as many waiting.
	nodesPerK = 64
	// A queue with waitingPerK times k nodes for each worker is too large to be worth moving to a smaller k.
	waitingPerK = 1024
	// Where disorder repeats work, each worker must have repeatsPerK times k nodes waiting, however quick they are.
	repeatsPerK = 4
	// retuneFactor is how far k must be from the right one to be worth a new queue.
	retuneFactor = 4
)

type padding = engine.Padding

// token is the engine's key and value for a round. The nodes themselves wait in the worker's batch.
type token struct{}

// A frontier is the nodes that wait to be expanded: a structk queue, and a batch for each of its places. It uses
// the queue only through PushBatch and PopBatch, one goroutine at a time for each place.
type frontier[V any] struct {
	engine  *engine.Engine[token, token]
	batches []*batch[V]
	start   time.Time
	repeats bool // whether a node that is expanded too early may have to be expanded again

	// These change only in a pause.
	places []spec.BatchPlace[int64, V]
	k      int
	tuned  totals // as they were when k was last reviewed

	retune alarm
}

// totals is what one worker has done up to its last visit to the queue, or the sum for all workers.
type totals struct {
	pushed, popped, expanded int64
	busy                     time.Duration
}

// An alarm lets one worker at a time do a chore, and not before the time that the last one has set.
type alarm struct{ at atomics.Uint64 }

// claim reports whether the chore is due and falls to the caller, who must then call set.
func (a *alarm) claim(now time.Duration) bool {
	at := a.at.Load()
	return uint64(now) >= at && a.at.CompareAndSwap(at, ^uint64(0))
}

func (a *alarm) set(at time.Duration) { a.at.Store(uint64(at)) }

func (f *frontier[V]) init(workers int) {
	f.batches, f.start = make([]*batch[V], workers), time.Now()
	if workers == 1 {
		f.places = append(f.places, &strict[V]{seq.Make(seq.Ordered[int64, V]())})
		f.retune.set(math.MaxInt64)
		return
	}
	f.makeQueue(1)
	f.retune.set(roundTime / 2)
}

func (f *frontier[V]) makeQueue(k int) {
	queue := structk.New[int64, V](len(f.batches), k)
	f.k, f.places = k, make([]spec.BatchPlace[int64, V], len(f.batches))
	for i := range f.places {
		f.places[i] = queue.Place(i)
	}
}

func (f *frontier[V]) now() time.Duration { return time.Since(f.start) }

// pause keeps every worker out of the queue until resume. It never waits for a node, since no worker holds its
// lock while it runs the user's code. The caller must not hold its own.
func (f *frontier[V]) pause() {
	for _, b := range f.batches {
		b.mu.Lock()
	}
}

func (f *frontier[V]) resume() {
	for _, b := range f.batches {
		b.mu.Unlock()
	}
}

// sum adds up the workers' totals, in a pause.
func (f *frontier[V]) sum() (sum totals) {
	for _, b := range f.batches {
		sum.pushed += b.totals.pushed
		sum.popped += b.totals.popped
		sum.expanded += b.totals.expanded
		sum.busy += b.totals.busy
	}
	return sum
}

// least returns, in a pause, a key whose bound holds for every solution that has yet to be found, or noKey.
//
// A pop skips nothing at its own place, and a node only ever moves to a place during a pop there or back to where
// it came from. So one pop at each place finds a least node of the queue.
func (f *frontier[V]) least() int64 {
	least := int64(noKey)
	for i, b := range f.batches {
		place := f.places[i]
		if key, value, ok := place.Pop(); ok {
			place.Push(key, value)
			least = min(least, key)
		}
		least = min(least, b.held)
	}
	return least
}

// retuneIfDue fits k to the time that nodes have lately taken. A queue's k is fixed, so a change moves the nodes to
// a new queue. The reviews grow rarer as the search goes on, which keeps that a small part of its time.
func (f *frontier[V]) retuneIfDue(now time.Duration) {
	if !f.retune.claim(now) {
		return
	}
	f.pause()
	defer f.resume()
	sum := f.sum()
	if k := f.suitableK(sum); k >= retuneFactor*f.k || retuneFactor*k <= f.k || k == maxK && f.k < maxK {
		f.rebuild(k)
	}
	f.tuned = sum
	f.retune.set(f.now() * 3 / 2)
}

func (f *frontier[V]) suitableK(sum totals) int {
	k, workers, waiting := int64(f.k), int64(len(f.batches)), sum.pushed-sum.popped
	if moved := max(sum.pushed-f.tuned.pushed, sum.popped-f.tuned.popped); moved > 0 {
		k = max(fit(moved, sum.busy-f.tuned.busy, tradeTime), min(k, waiting/(waitingPerK*workers)))
	}
	k = max(k, min(sum.expanded, waiting)/(nodesPerK*workers))
	if f.repeats {
		k = min(k, 1+waiting/(repeatsPerK*workers))
	}
	return int(min(k, maxK))
}

// fit returns how many nodes fit in a period, and at least 1, if so many took that long.
func fit(nodes int64, took, period time.Duration) int64 {
	return max(1, int64(min(float64(nodes)*float64(period)/float64(max(took, 1)), 1<<30)))
}

// rebuild moves the nodes, in a pause, to a queue with another k. It deals them out, so that all places have good ones.
func (f *frontier[V]) rebuild(k int) {
	old := f.places[0]
	f.makeQueue(k)
	for i := 0; ; i = (i + 1) % len(f.places) {
		key, value, ok := old.Pop() // alone, it fails only on an empty queue
		if !ok {
			return
		}
		f.places[i].Push(key, value)
	}
}

// strict is the queue of a search that has one worker.
type strict[V any] struct{ seq.Queue[int64, V] }

func (q *strict[V]) PushBatch(keys []int64, values []V) {
	for i, key := range keys {
		q.Push(key, values[i])
	}
}

func (q *strict[V]) PopBatch(keys []int64, values []V) int {
	if !q.Ready(nil) {
		return 0
	}
	return q.TakeUpTo(nil, keys, values)
}
