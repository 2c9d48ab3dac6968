package queues

import (
	"flag"
	"testing"
)

// The operations of a memory test and of a rank test.
var longRun, rankSteps = 20_000_000, 20_000

// Those tests use one goroutine, so the race detector only makes them slow.
func TestMain(m *testing.M) {
	if flag.Parse(); raceDetector || testing.Short() {
		longRun, rankSteps = 400_000, 1200
	}
	m.Run()
}
