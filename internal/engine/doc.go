// Package engine runs tasks on workers. It is what a run, a pool and a search have in common, and it knows
// nothing of what is built on it.
//
// A worker ([Worker]) is one place of a queue, together with the right to run one task at a time. One goroutine at
// a time holds a worker. It pops a task, runs it, and sleeps in package parking when there is none. A running task
// uses its worker through a [Handle], to spawn tasks, to wait for them (finish.go), or to wait for anything
// else (block.go). A set of tasks that someone waits for is a region (region.go).
//
// An engine stops once (stop.go). From then on no task starts, and the workers end when their started tasks have.
//
// There are two ways to use an engine. [Engine.Run] runs it until the tasks are through or one fails.
// [Engine.Open] keeps it alive, and leaves those decisions to a [Host].
package engine
