// Linecount prints how often an operation of each queue touches a cache line
// that another place wrote last. The figures come from a model, not a clock: the
// queues run at their shipped sizes, in lockstep, one atomic access at a time.
//
//	go run -tags kprio_explore ./internal/verify/explore/linecount [flags]
//
// Its test TestSearchOnManyWorkers counts the same for package search, with the nodes
// that it expands. That needs a simulated clock, which only a test can have.
package main
