package kprio_test

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

// The contexts wake no one when they end, so the room always comes before the submitters can leave.
func TestASubmissionWhoseContextHasEndedTakesNoRoom(t *testing.T) {
	for _, opts := range [][]kprio.Option{nil, {kprio.WithAdmissionByKey()}} {
		synctest.Test(t, func(t *testing.T) {
			pool := newPool(t, append(opts, kprio.WithLimit(1))...)
			require.NoError(t, pool.Resize(0))
			idle := func(context.Context) (int, error) { return 0, nil }
			holder, err := kprio.Go(t.Context(), pool, 0, idle)
			require.NoError(t, err)

			ctx, cancel := unwatched(t)
			go func() { assert.ErrorIs(t, pool.Submit(ctx, 1, nothing), context.Canceled) }()
			go func() {
				_, err := kprio.Go(ctx, pool, 1, idle)
				assert.ErrorIs(t, err, context.Canceled)
			}()
			synctest.Wait()
			cancel()
			require.True(t, holder.Cancel())

			assert.NoError(t, pool.TrySubmit(2, nothing), "the room is still there")
			assert.ErrorIs(t, pool.TrySubmit(2, nothing), kprio.ErrFull)
			require.NoError(t, pool.Resize(1))
			require.NoError(t, pool.Drain(t.Context()))
		})
	}
}
