//go:build unix

package kprio_test

import (
	"runtime/debug"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

func processCPU(t *testing.T) time.Duration {
	var usage syscall.Rusage
	require.NoError(t, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// Load on the machine cannot raise the share. The runtime's own tidying after other tests can, so the
// pool gets several tries.
func TestIdlePoolUsesUnderOnePercentOfACore(t *testing.T) {
	debug.FreeOSMemory()
	pool := newPool(t, kprio.WithWorkers(16))
	submit(t, pool, 0, meetings(16, 1, func() {}))
	require.NoError(t, pool.Wait(patient(t)))
	share := 1.0
	for try := 0; try < 20 && share >= 0.01; try++ {
		start, before := time.Now(), processCPU(t)
		time.Sleep(250 * time.Millisecond)
		share = (processCPU(t) - before).Seconds() / time.Since(start).Seconds()
	}
	require.Less(t, share, 0.01)
}
