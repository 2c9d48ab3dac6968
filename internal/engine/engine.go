package engine

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/kprio/kprio/internal/parking"
	"github.com/kprio/kprio/spec"
)

// A Task is what the queue holds beside a key. It has no pointer unless V has one.
type Task[V any] struct {
	Region RegionID
	Value  V
}

// Padding keeps its neighbours off each other's cache lines, adjacent-line prefetch included.
type Padding [128]byte

// Config is what an engine is made of.
type Config[K, V any] struct {
	// Queue names the queue in messages.
	Queue string
	// Places has one place for each worker. A pop may fail only if the queue is empty or the pop overlaps
	// another operation.
	Places []spec.Place[K, Task[V]]
	// KPlaces is the same places, or nil where the queue has no k for each task.
	KPlaces []spec.KPlace[K, Task[V]]
	// Gather is queues.Queue.Gather, and may be nil.
	Gather func(place int)
	// Do runs a task.
	Do func(h *Handle[K, V], key K, value V) error
	// PanicError makes the error that stands for a task's panic.
	PanicError func(value any, stack []byte) error
}

// A Host owns an open engine. The methods that name a worker are called by the goroutine that holds it.
type Host interface {
	// Failed is told of a task's error or crash, unless the task only passes on one that it got from Finish.
	// A crash is a panic or a call of runtime.Goexit.
	Failed(worker int, err error)
	// Survives reports whether the engine goes on after a panic or, if panicked is false, a runtime.Goexit.
	Survives(panicked bool) bool
	// Crashed is told, before Failed, that a task has ended without Do returning.
	Crashed(worker int)
	// Dropped is told of a task that was spawned after a crash had closed the worker's place.
	Dropped(worker int)
	// Waiting is told when a [Marked] task begins (1) or ceases (-1) to wait in Finish or Block.
	Waiting(change int)
	// Idle is called when the last worker has fallen asleep. It may call [Engine.StopIfIdle].
	Idle()
	// Stopped is called once, at the stop.
	Stopped()
	// Ended is called once, when the last worker has ended and before [Engine.Done] is closed.
	Ended()
}

// An Engine is workers on a queue, and the way in which they stop.
type Engine[K, V any] struct {
	// These are constant once the engine is open.
	workers    []*Worker[K, V]
	host       Host
	queue      string
	panicError func(value any, stack []byte) error
	parent     context.Context
	ctx        context.Context // for tasks; the stop cancels it
	cancel     context.CancelCauseFunc
	unwatch    func() bool   // ends the watch on parent; nil if parent cannot end
	launches   chan func()   // to the goroutine that starts all others; nil in a run
	done       chan struct{} // closed when the last worker has ended

	stopped atomic.Bool // set once: start no more tasks
	pulse   pulse
	lot     parking.Lot
	regions regionTable
	living  atomic.Int32 // workers that have a goroutine, and one more until the stop is complete
	blocked atomic.Int64 // tasks in Block

	blockedInScopes sync.Map // has the goroutine number of each that is in a scope

	mu       sync.Mutex
	err      error // why the engine stopped, nil if it ran out of tasks; fixed once stopped is set
	panicked error // the first panic, even if it came after err
}

// New returns an engine with a worker for each place. The end of ctx will stop it.
func New[K, V any](ctx context.Context, c Config[K, V]) *Engine[K, V] {
	e := &Engine[K, V]{queue: c.Queue, panicError: c.PanicError, parent: ctx, done: make(chan struct{})}
	e.ctx, e.cancel = context.WithCancelCause(ctx)
	e.living.Store(1)
	e.pulse.start = time.Now()
	e.workers = make([]*Worker[K, V], len(c.Places))
	for i, place := range c.Places {
		w := &Worker[K, V]{engine: e, place: place, do: c.Do, index: i}
		w.ledger = ledger{table: &e.regions, stopped: &e.stopped, lot: &e.lot, seat: &w.seat}
		w.handles.init(w)
		if c.KPlaces != nil {
			w.kPlace = c.KPlaces[i]
		}
		if len(c.Places) > 1 {
			w.lookout.gather = c.Gather
		}
		e.workers[i] = w
	}
	return e
}

// Open lets up to size workers run tasks until the engine is stopped. Tasks may then come from any goroutine,
// through the places' pops: whoever adds one calls [Engine.Offer] afterwards.
//
// A new goroutine inherits the profiler labels and the synctest bubble of the one that starts it. So that
// those are always the labels and bubble of Open's caller, one goroutine stays to start all the others.
func (e *Engine[K, V]) Open(host Host, size int) {
	e.launches = make(chan func(), len(e.workers))
	go func() {
		for body := range e.launches {
			go body()
		}
		close(e.done)
	}()
	e.open(host, size, true)
}

func (e *Engine[K, V]) open(host Host, size int, outsiders bool) {
	e.host = host
	seats := make([]*parking.Seat, len(e.workers))
	for i, w := range e.workers {
		seats[i] = &w.seat
	}
	e.lot.Init(parking.Config{Seats: seats, Size: size, Outsiders: outsiders, Start: e.startWorker, AllAsleep: host.Idle})
	if e.parent.Done() != nil {
		e.mu.Lock() // so that no stop is complete before unwatch is set
		e.unwatch = context.AfterFunc(e.parent, e.CheckContext)
		e.mu.Unlock()
	}
	e.CheckContext()
}

// launch runs body on a new goroutine. The caller has a share of living.
func (e *Engine[K, V]) launch(body func()) {
	if e.launches == nil {
		go body()
	} else {
		e.launches <- body
	}
}

func (e *Engine[K, V]) startWorker(i int) {
	for n := e.living.Load(); n > 0; n = e.living.Load() { // an offer from outside may come after the end
		if e.living.CompareAndSwap(n, n+1) {
			e.launch(e.workers[i].begin)
			return
		}
	}
}

// leave gives up a share of living. The last to leave lets go of the queue, and so of the dropped tasks.
func (e *Engine[K, V]) leave() {
	if e.living.Add(-1) > 0 {
		return
	}
	if e.unwatch != nil {
		e.unwatch()
	}
	e.pulse.stop()
	for _, w := range e.workers {
		w.closePlace()
		w.given = nil
		w.ledger.forgetRegions()
	}
	e.regions.close()
	e.host.Ended()
	if e.launches == nil {
		close(e.done)
	} else {
		close(e.launches)
	}
}

// Workers returns the workers, by index.
func (e *Engine[K, V]) Workers() []*Worker[K, V] { return e.workers }

// Context is the context given to New, cancelled also by the stop.
func (e *Engine[K, V]) Context() context.Context { return e.ctx }

// Done is closed when the engine has stopped and its last worker has ended.
func (e *Engine[K, V]) Done() <-chan struct{} { return e.done }

// Offer makes sure that an idle worker, if there is one, will pop.
func (e *Engine[K, V]) Offer() { e.lot.Offer() }

// Resize sets how many workers of an open engine may take tasks. The goroutines of the others end.
func (e *Engine[K, V]) Resize(size int) { e.lot.Resize(size) }

// Crowded reports whether more workers are in use than Resize allows. The pop of an engine that is resized
// must ask after it has seen its task, and fail if so.
func (e *Engine[K, V]) Crowded() bool { return e.lot.Crowded() }

// AnyIdle reports whether some worker is without a task. It only reads a word that seldom changes while all are
// busy, so a task that keeps work of its own can ask often whether to share it.
func (e *Engine[K, V]) AnyIdle() bool { return e.lot.AnyIdle() }
