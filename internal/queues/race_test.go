//go:build race

package queues

// The operations of a memory test and of a rank test. They use one goroutine, so
// the race detector only makes them slow.
const longRun, rankSteps = 400_000, 1200
