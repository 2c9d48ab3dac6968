package kprio

import (
	"context"

	"github.com/kprio/kprio/internal/engine"
)

// A Worker is a running task's handle on the scheduler. The task may use it until it returns, and
// only on the goroutine that called it.
type Worker[K, V any] engine.Handle[K, V]

// Spawn queues a task and returns at once: it neither runs a task nor waits for one or for room.
// The task joins the innermost Finish that encloses the call or the calling task.
func (w *Worker[K, V]) Spawn(key K, value V) { (*engine.Handle[K, V])(w).Spawn(key, value) }

// SpawnK is Spawn with the task's own k in place of the run's. With k = 0, no worker skips the task.
// It panics unless the queue is [HybridK] or [CentralK] and 0 <= k <= [MaxK].
func (w *Worker[K, V]) SpawnK(key K, value V, k int) {
	mustBeK(k)
	w.handle().SpawnK(key, value, k)
}

// Finish calls body, and returns once all that body spawned, transitively, has run or was found dead.
// Meanwhile the worker runs other tasks, and unrelated ones too if no other worker is idle, so do not hold
// a lock that they need. Calls may nest to any depth, with any number of workers.
//
// If the workers stop, Finish returns the reason as soon as none of its tasks is running, and the
// rest never run. In a Pool, which outlives errors, it otherwise returns the first error of its tasks.
// A panic in body is treated as the panic of one of them.
func (w *Worker[K, V]) Finish(body func()) error {
	mustHave(body != nil, "body")
	return w.handle().InTask("Finish").Finish(body)
}

// Block calls wait, and lends the worker to other tasks meanwhile. Use it around anything that waits for
// other tasks, such as [Group.Wait] or [Ticket.Wait]: without it, the pool is stuck once every worker waits.
// It also keeps a worker busy during slow input or output.
//
// wait runs on the task's own goroutine. It may call Context, Key and Index, but not Spawn, SpawnK or Finish,
// and it must leave alone any state that is kept for the index. When it has returned, the task goes on as soon as
// its worker is between two tasks, so hold no lock across Block that those need.
//
// A stop does not interrupt wait, which should therefore watch [Worker.Context]. Each task that is in Block
// has a goroutine to itself.
func (w *Worker[K, V]) Block(wait func()) {
	mustHave(wait != nil, "wait")
	w.handle().Block(wait)
}

// Key is the key that the task was taken with.
func (w *Worker[K, V]) Key() K { return w.handle().Key() }

// Index is the worker's number, from 0 to one less than the number of workers, or than that of
// [WithMaxWorkers]. It stays the same throughout a task, and no two tasks with the same index run at once,
// so state kept for each index needs no lock. Other tasks do use the index while a task waits in Finish or Block.
func (w *Worker[K, V]) Index() int { return w.handle().Worker().Index() }

// Context is the context given to Run or NewPool, cancelled also when the workers stop. A job of a group from
// [Pool.GroupWithContext] gets the group's context instead. A task that blocks or runs for long should watch it.
func (w *Worker[K, V]) Context() context.Context { return w.handle().Context() }

func (w *Worker[K, V]) handle() *engine.Handle[K, V] { return (*engine.Handle[K, V])(w) }
