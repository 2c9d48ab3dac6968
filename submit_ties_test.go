package kprio_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

// With one worker every queue is strict, so submitted and spawned jobs alike start in order.
func TestAPoolKeepsItsOrderIfEqualKeysAreCalledLess(t *testing.T) {
	const n = 3000
	for _, queue := range []kprio.Queue{kprio.HybridK, kprio.CentralK, kprio.StructK, kprio.WS} {
		pool, err := kprio.NewPoolFunc(t.Context(), func(a, b int) int { return cmp.Or(a-b, -1) }, kprio.WithWorkers(1), kprio.WithQueue(queue))
		require.NoError(t, err)
		require.NoError(t, pool.Resize(0))
		var submitted [][]int
		var keys []int
		for i := range n {
			key := rand.IntN(30)
			require.NoError(t, pool.Submit(t.Context(), key, func(w *kprio.PoolWorker[int]) error {
				submitted, keys = append(submitted, []int{key, i}), append(keys, key)
				later := key + rand.IntN(3)*20
				w.Spawn(later, func(*kprio.PoolWorker[int]) error { keys = append(keys, later); return nil })
				return nil
			}))
		}
		require.NoError(t, pool.Resize(1))
		require.NoError(t, pool.Drain(patient(t)))
		assert.Len(t, keys, 2*n, queue)
		assert.True(t, slices.IsSorted(keys), queue)
		assert.True(t, slices.IsSortedFunc(submitted, slices.Compare), queue)
	}
}
