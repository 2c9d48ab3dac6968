// Package kprio runs tasks in parallel, in nearly priority order.
//
// [Run] starts from one task and returns when it and all that it spawned have run. [RunAll] starts
// from several, and [RunBatch] passes them to the task in batches. A [Pool] is the same engine kept
// alive for a server: any goroutine submits a function with a priority, and [Go] gets its result.
// For branch and bound or A*, package search is faster and easier.
//
// # Order
//
// Smaller keys run first. With one worker the order is strict. With P workers, a worker that takes
// its next task may pass over a few waiting tasks with smaller keys. The [Queue] and its k say
// which ones and how many: with the default, at most (P-1)·512, all of them recently spawned by
// other workers. The bound is on the order in which workers take tasks. A running task is never
// interrupted, and tasks that run at the same time may end in any order.
//
// Submissions with equal keys are taken first in, first out, and spawned tasks in any order. A task
// waits for as long as smaller keys keep coming. The examples show how to order ties and age tasks.
//
// # Memory model
//
// Spawning or submitting a task happens before the task starts. The end of a task happens before
// the return of each Finish, Run, Wait or Drain that covers it, and before its ticket resolves.
package kprio
