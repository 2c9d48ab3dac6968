package pq_test

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/pq"
)

// slowToWake is a context whose end wakes no one. It holds open the moment between the end of a context
// and the waking of the goroutine that waits on it.
type slowToWake struct{ context.Context }

func (slowToWake) Done() <-chan struct{} { return nil }

// blockThenCancel starts a call that blocks, and ends its context. The call must return the context's error.
func blockThenCancel(t *testing.T, call func(context.Context) error) {
	ctx, cancel := context.WithCancel(t.Context())
	go func() { assert.Equal(t, context.Canceled, call(slowToWake{ctx})) }()
	synctest.Wait()
	cancel()
}

func TestAPopWhoseContextHasEndedTakesNoItem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := pq.NewShared[int, int]()
		pop := func(ctx context.Context) error { _, _, err := q.Pop(ctx); return err }
		blockThenCancel(t, pop)
		blockThenCancel(t, pop)
		go func() { assert.NoError(t, pop(t.Context())) }()
		synctest.Wait()
		blockThenCancel(t, pop)

		require.NoError(t, q.TryPush(1, 1))
		assert.Zero(t, q.Len(), "the item goes to the one Pop that still waits")
		require.NoError(t, q.TryPush(2, 2))
		assert.Equal(t, 1, q.Len())

		q.TryPop()
		blockThenCancel(t, pop)
		q.Close()
	})
}

func TestAPushWhoseContextHasEndedTakesNoRoom(t *testing.T) {
	for _, opts := range [][]pq.Option{nil, {pq.WithAdmissionByKey()}} {
		synctest.Test(t, func(t *testing.T) {
			q := pq.NewShared[int, string](append(opts, pq.WithLimit(1))...)
			require.NoError(t, q.TryPush(0, "first"))
			blockThenCancel(t, func(ctx context.Context) error { return q.Push(ctx, 1, "cancelled") })
			go func() { assert.NoError(t, q.Push(t.Context(), 2, "second")) }()
			synctest.Wait()
			blockThenCancel(t, func(ctx context.Context) error { return q.Push(ctx, 3, "cancelled") })

			for _, want := range []string{"first", "second", ""} {
				_, got, _ := q.TryPop()
				assert.Equal(t, want, got)
			}
			require.NoError(t, q.TryPush(0, "third"), "the room is still there")
			require.Equal(t, pq.ErrFull, q.TryPush(0, "fourth"))

			blockThenCancel(t, func(ctx context.Context) error { return q.Push(ctx, 1, "cancelled") })
			q.Close()
		})
	}
}
