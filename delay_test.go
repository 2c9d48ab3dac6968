package kprio_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
)

func TestDelayedJobsStartOnTimeAndByKey(t *testing.T) {
	inBubble(t, []int{1}, func(t *testing.T, _ int, opts ...kprio.Option) {
		pool := newPool(t, opts...)
		type event struct {
			name  string
			after time.Duration
		}
		var got []event
		begun := time.Now()
		for _, j := range []struct {
			event
			key int
		}{{event{"e", 9}, 0}, {event{"c", 5}, 2}, {event{"d", 5}, 2}, {event{"b", 5}, 1}, {event{"a", -1}, 7}} {
			record := calling(func() { got = append(got, event{j.name, time.Since(begun)}) })
			require.NoError(t, pool.SubmitAt(t.Context(), begun.Add(j.after), j.key, record))
		}
		synctest.Wait()
		assert.Equal(t, kprio.Counts{Waiting: 4, Succeeded: 1}, pool.Counts())
		require.NoError(t, pool.Drain(t.Context()))
		assert.Equal(t, []event{{"a", 0}, {"b", 5}, {"c", 5}, {"d", 5}, {"e", 9}}, got)
		assert.Equal(t, kprio.ErrClosed, pool.SubmitAt(t.Context(), begun.Add(time.Hour), 0, explode))
	})
}

func TestADelayedJobTakesRoomAndIsDroppedByAbort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var stats kprio.Stats
		pool := newPool(t, kprio.WithLimit(1), kprio.WithStats(&stats))
		begun := time.Now()
		require.NoError(t, pool.SubmitAt(t.Context(), begun.Add(time.Second), 0, nothing))
		assert.Equal(t, kprio.ErrFull, pool.TrySubmit(0, explode))
		hurried, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		assert.Equal(t, context.DeadlineExceeded, pool.SubmitAt(hurried, begun.Add(time.Second), 0, explode))

		use, collected := tracked()
		require.NoError(t, pool.SubmitAt(t.Context(), begun.AddDate(1000, 0, 0), 0, calling(use)))
		assert.Equal(t, time.Second, time.Since(begun))
		time.Sleep(time.Minute)
		require.NoError(t, pool.Abort(t.Context()))
		assert.True(t, collected())
		assert.Equal(t, kprio.Counts{Succeeded: 1, Dropped: 1}, pool.Counts())
		assert.Equal(t, kprio.Stats{Run: 1, Dropped: 1}, stats)
	})
}

func TestAPanicOfTheComparisonOnADelayedJobReachesWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool, err := kprio.NewPoolFunc(t.Context(), func(int, int) int { panic("boom") })
		require.NoError(t, err)
		for key := range 3 {
			require.NoError(t, pool.SubmitAt(t.Context(), time.Now().Add(time.Second), key, nothing))
		}
		assert.Equal(t, "boom", panicOf(t, func() error { return pool.Wait(t.Context()) }).Value)
		assert.Equal(t, kprio.Counts{Dropped: 3}, pool.Counts())
	})
}
