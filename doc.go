// Package kprio runs tasks in parallel, in nearly priority order.
//
// [Run] starts from one task and returns when it and all that it spawned have run. A [Pool] is the
// same engine kept alive for a server: any goroutine submits a function with a priority.
//
// # Order
//
// Smaller keys run first. With one worker the order is strict. With P workers, a worker that takes
// its next task may pass over a few waiting tasks with smaller keys. The [Queue] and its k say
// which ones and how many: with the default, at most (P-1)·512, all of them recently spawned by
// other workers. The bound is on the order in which workers take tasks. A running task is never
// interrupted, and tasks that run at the same time may end in any order.
//
// Equal keys run in any order, and a task waits for as long as smaller keys keep coming. The
// examples show how to age tasks and how to make ties first-in first-out.
//
// # Memory model
//
// Spawning or submitting a task happens before the task starts. The end of a task happens before
// the return of each Finish, Run, Wait or Drain that covers it.
package kprio
