//go:build !race

package queues

// longRun is the operations of a memory test.
const longRun = 20_000_000
