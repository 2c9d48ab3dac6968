//go:build race

package queues

// longRun is the operations of a memory test. The race detector makes each cost ten times more.
const longRun = 800_000
