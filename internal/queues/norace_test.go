//go:build !race

package queues

// The operations of a memory test and of a rank test.
const longRun, rankSteps = 20_000_000, 20_000
