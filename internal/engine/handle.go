package engine

import (
	"context"
	"fmt"

	"github.com/kprio/kprio/internal/queues"
)

// A Handle is a running task's way to its worker. No two unfinished tasks have the same one.
type Handle[K, V any] struct {
	worker *Worker[K, V] // constant
	scope  *Scope        // constant; nil unless the task is in a scope that has a context
	key    *K            // of its task, while that is in Block; a pointer keeps the type comparable
	state  handleState
}

type handleState uint8

const (
	unused handleState = iota
	running
	lending // its task is in Block
)

// handlesPerWorker is how many handles the tasks of one worker take in turn, so that a task allocates none. A
// handle that is used after its task has returned is caught, unless it has come round to a task that is running.
// To give each task that spawns a new handle would catch more, but costs a fifth of a pool's speed.
const handlesPerWorker = 16

type handles[K, V any] struct {
	ring  [handlesPerWorker]*Handle[K, V]
	first [handlesPerWorker]Handle[K, V]
}

func (hs *handles[K, V]) init(w *Worker[K, V]) {
	for i := range hs.ring {
		hs.first[i].worker, hs.ring[i] = w, &hs.first[i]
	}
}

// chooseHandle returns the handle for a task that is in a scope, or whose turn falls on a waiter's handle.
func (w *Worker[K, V]) chooseHandle(turn **Handle[K, V]) *Handle[K, V] {
	if s := w.ledger.scope; s != nil {
		w.holder.identifyAll()
		if s.ctx != nil { // a handle's context never changes, since any goroutine may ask for it at any time
			return &Handle[K, V]{worker: w, scope: s}
		}
	}
	if (*turn).state != unused {
		*turn = &Handle[K, V]{worker: w}
	}
	return *turn
}

// InTask returns the worker on behalf of a method that needs a running task, and panics if there is none.
func (h *Handle[K, V]) InTask(method string) *Worker[K, V] {
	if h.state != running {
		panic(h.state.misuse(method))
	}
	return h.worker
}

func (s handleState) misuse(method string) string {
	if s == lending {
		return "kprio: " + method + " was called inside Block, where the task has lent its worker to others"
	}
	return LateCall(method)
}

// LateCall is the message for a method that was called after its task had returned.
func LateCall(method string) string {
	return "kprio: " + method + " was called after its task had returned; outside a task, use Pool.Submit"
}

// Spawn queues a task in the region of the current one.
func (h *Handle[K, V]) Spawn(key K, value V) {
	w := h.InTask("Spawn")
	w.place.Push(key, Task[V]{w.charge(), value})
	w.engine.lot.Offer()
}

// SpawnK is Spawn with the task's own k.
func (h *Handle[K, V]) SpawnK(key K, value V, k int) {
	w := h.InTask("SpawnK")
	if w.kPlace == nil {
		panic(fmt.Sprintf("kprio: SpawnK needs queue %s or %s: %s has no k for each task",
			queues.HybridK, queues.CentralK, w.engine.queue))
	}
	w.kPlace.PushK(key, Task[V]{w.charge(), value}, k)
	w.engine.lot.Offer()
}

// Block calls wait, and lends the worker to other tasks meanwhile.
func (h *Handle[K, V]) Block(wait func()) {
	if h.state == lending {
		wait()
		return
	}
	h.InTask("Block").block(h, wait)
}

// OnEnd has f told the task's outcome, however the task ends. It is called after the host has heard.
func (h *Handle[K, V]) OnEnd(f func(error)) { h.worker.frame.onEnd = f }

// Skip says that Do has not started the task and will return nil. A reason, if there is one, is an error for
// the task's region and not for the host.
func (h *Handle[K, V]) Skip(reason error) {
	w := h.worker
	w.counts.add(Counts{Ran: -1, Skipped: 1})
	if r := w.ledger.region; r != nil && reason != nil {
		r.fail(reason)
	}
}

// Cancelled returns why the context of the task's scope has ended, or nil if there is none or it has not.
func (h *Handle[K, V]) Cancelled() error {
	if h.scope == nil {
		return nil
	}
	return ContextError(h.scope.ctx)
}

// Key is the key of the task.
func (h *Handle[K, V]) Key() K {
	if h.state == lending {
		return *h.key
	}
	return h.InTask("Key").frame.key
}

// Worker is the worker that the task started on, and will end on.
func (h *Handle[K, V]) Worker() *Worker[K, V] { return h.worker }

// Context is the context of the task's scope if that has one, and otherwise the engine's.
func (h *Handle[K, V]) Context() context.Context {
	if h.scope != nil {
		return h.scope.ctx
	}
	return h.worker.engine.ctx
}
