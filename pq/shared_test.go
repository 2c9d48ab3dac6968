package pq_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sort"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/pq"
)

// call is one operation on a Shared, with its result.
type call struct {
	name       string
	key, value int // value is also the result of Len
	err        error
}

var errEmpty = errors.New("TryPop or Peek found nothing")

// sharedState is the sequential specification of Shared.
type sharedState struct {
	items  [][2]int
	closed bool
}

func (s sharedState) step(c call, limit int) (legal bool, next sharedState) {
	switch {
	case errors.Is(c.err, context.Canceled):
		return true, s
	case c.name == "Close":
		return true, sharedState{s.items, true}
	case c.name == "Len":
		return c.value == len(s.items), s
	case errors.Is(c.err, pq.ErrClosed):
		return s.closed && (c.name == "Push" || len(s.items) == 0), s
	case errors.Is(c.err, pq.ErrFull):
		return !s.closed && len(s.items) == limit, s
	case errors.Is(c.err, errEmpty):
		return len(s.items) == 0, s
	case c.name == "Push":
		at := sort.Search(len(s.items), func(i int) bool { return s.items[i][0] > c.key })
		return !s.closed && len(s.items) < limit, sharedState{slices.Insert(slices.Clone(s.items), at, [2]int{c.key, c.value}), false}
	case len(s.items) == 0:
		return false, s
	case c.name == "Peek":
		return s.items[0] == [2]int{c.key, c.value}, s
	default:
		return s.items[0] == [2]int{c.key, c.value}, sharedState{s.items[1:], s.closed}
	}
}

//nolint:forcetypeassert // porcupine's API is untyped
func sharedModel(limit int) porcupine.Model {
	return porcupine.Model{
		Init: func() any { return sharedState{} },
		Step: func(state, input, _ any) (bool, any) { return state.(sharedState).step(input.(call), limit) },
		Equal: func(a, b any) bool {
			return a.(sharedState).closed == b.(sharedState).closed && slices.Equal(a.(sharedState).items, b.(sharedState).items)
		},
	}
}

// sharedHistory has four goroutines make random calls. A call that waits is cancelled at a random moment, or
// once all wait.
func sharedHistory(q *pq.Shared[int, int]) (history []porcupine.Operation, overlaps int) {
	var clock atomic.Int64
	var mu sync.Mutex
	var clients sync.WaitGroup
	for client := range 4 {
		clients.Go(func() {
			for i := range 8 {
				ctx, cancel := context.WithCancel(context.Background())
				time.AfterFunc(time.Duration(rand.IntN(3))*time.Second, cancel)
				begun := clock.Add(1)
				runtime.Gosched()
				c := randomCall(ctx, q, 100*client+i)
				op := porcupine.Operation{ClientId: client, Input: c, Call: begun, Return: clock.Add(1)}
				mu.Lock()
				if history = append(history, op); op.Return > begun+1 {
					overlaps++
				}
				mu.Unlock()
			}
		})
	}
	clients.Wait()
	return history, overlaps
}

func randomCall(ctx context.Context, q *pq.Shared[int, int], value int) (c call) {
	switch key, n := rand.IntN(3), rand.IntN(100); {
	case n < 35:
		return call{"Push", key, value, q.Push(ctx, key, value)}
	case n < 50:
		return call{"Push", key, value, q.TryPush(key, value)}
	case n < 75:
		c.key, c.value, c.err = q.Pop(ctx)
	case n < 88:
		var ok bool
		if c.key, c.value, ok = q.TryPop(); !ok {
			c.err = errEmpty
		}
	case n < 93:
		var ok bool
		if c.key, c.value, ok = q.Peek(); !ok {
			c.err = errEmpty
		}
		c.name = "Peek"
	case n < 98:
		return call{name: "Len", value: q.Len()}
	default:
		q.Close()
		return call{name: "Close"}
	}
	return c
}

func TestSharedIsLinearizable(t *testing.T) {
	const unlimited = 1000
	for name, c := range map[string]struct {
		newQueue func() *pq.Shared[int, int]
		limit    int
		legal    bool
	}{
		"no limit": {func() *pq.Shared[int, int] { return pq.NewShared[int, int]() }, unlimited, true},
		"limit":    {func() *pq.Shared[int, int] { return pq.NewShared[int, int](pq.WithLimit(2)) }, 2, true},
		"by key": {func() *pq.Shared[int, int] {
			return pq.NewSharedFunc[int, int](cmp.Compare, pq.WithLimit(1), pq.WithAdmissionByKey())
		}, 1, true},
		"control: wrong limit": {func() *pq.Shared[int, int] { return pq.NewShared[int, int](pq.WithLimit(3)) }, 2, false},
		"control: wrong order": {func() *pq.Shared[int, int] {
			return pq.NewSharedFunc[int, int](func(a, b int) int { return a/2 - b/2 })
		}, unlimited, false},
	} {
		t.Run(name, func(t *testing.T) {
			legal, overlaps := true, 0
			for n := 0; n < 300 && legal; n++ {
				var history []porcupine.Operation
				synctest.Test(t, func(*testing.T) {
					var more int
					history, more = sharedHistory(c.newQueue())
					overlaps += more
				})
				legal = porcupine.CheckOperations(sharedModel(c.limit), history)
				require.True(t, legal || !c.legal, "not linearizable: %v", history)
			}
			assert.Equal(t, c.legal, legal)
			assert.True(t, overlaps > 300 || !c.legal, "only %d calls overlapped others", overlaps)
		})
	}
}

func TestSharedServesWaitersInTurn(t *testing.T) {
	keys := []int{5, 3, 9, 3, 1}
	for _, c := range []struct {
		opts []pq.Option
		want []int
	}{{nil, []int{-1, 0, 1, 2, 3, 4}}, {[]pq.Option{pq.WithAdmissionByKey()}, []int{-1, 4, 1, 3, 0, 2}}} {
		synctest.Test(t, func(t *testing.T) {
			q := pq.NewShared[int, int](append(c.opts, pq.WithLimit(1))...)
			for i := range 3 {
				go func() {
					_, value, err := q.Pop(t.Context())
					assert.NoError(t, err)
					assert.Equal(t, i, value)
				}()
				synctest.Wait()
			}
			for i := range 3 {
				require.NoError(t, q.TryPush(-i, i))
			}

			require.NoError(t, q.TryPush(100, -1))
			for i, key := range keys {
				go func() { assert.NoError(t, q.Push(t.Context(), key, i)) }()
				synctest.Wait()
			}
			var got []int
			for _, value, ok := q.TryPop(); ok; _, value, ok = q.TryPop() {
				got = append(got, value)
			}
			assert.Equal(t, c.want, got)
		})
	}
}

func TestClosingSharedEndsEveryWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		empty, full := pq.NewShared[int, int](), pq.NewShared[int, int](pq.WithLimit(1), pq.WithAdmissionByKey())
		require.NoError(t, full.Push(t.Context(), 1, 7))
		for key := range 100 {
			go func() { assert.Equal(t, pq.ErrClosed, full.Push(context.Background(), -key, 0)) }()
			go func() {
				_, _, err := empty.Pop(context.Background())
				assert.Equal(t, pq.ErrClosed, err)
			}()
			synctest.Wait()
		}
		empty.Close()
		full.Close()
		full.Close()
		_, value, err := full.Pop(t.Context())
		assert.NoError(t, err)
		assert.Equal(t, 7, value)
		_, _, err = full.Pop(t.Context())
		assert.Equal(t, pq.ErrClosed, err)
	})
}

// The comparison panics at each of its calls in turn, as pushers join the line, give up, and are admitted.
func TestClosingEndsEveryWaitAfterAComparisonHasPanicked(t *testing.T) {
	fatal := 1
	for calls := 1; fatal-1 <= calls; fatal++ {
		synctest.Test(t, func(t *testing.T) {
			calls = 0
			q := pq.NewSharedFunc[int, int](func(a, b int) int {
				if calls++; calls == fatal {
					panic("boom")
				}
				return a - b
			}, pq.WithLimit(1), pq.WithAdmissionByKey())
			var pushers sync.WaitGroup
			surviving := func(f func()) func() {
				return func() {
					defer func() { _ = recover() }()
					f()
				}
			}
			for i := range 24 {
				ctx, cancel := context.WithTimeout(t.Context(), time.Duration(1+i)*time.Second)
				defer cancel()
				if i%3 == 0 {
					ctx = context.Background()
				}
				pushers.Go(surviving(func() { _ = q.Push(ctx, -i/2*3+i%2*4, i) }))
				synctest.Wait()
			}
			time.Sleep(time.Minute)
			for range 3 {
				surviving(func() { q.TryPop() })()
			}
			q.Close()
			pushers.Wait() // or synctest reports a deadlock
		})
	}
	assert.Greater(t, fatal, 100, "calls of the comparison")
}

func TestSharedKeepsNoValueThatHasLeft(t *testing.T) {
	type payload = [64]byte
	synctest.Test(t, func(t *testing.T) {
		q := pq.NewShared[int, *payload](pq.WithLimit(50))
		var gone []weak.Pointer[payload]
		push := func(ctx context.Context, key int) error {
			value := new(payload)
			gone = append(gone, weak.Make(value))
			return q.Push(ctx, key, value)
		}
		for key := range 50 {
			require.NoError(t, push(t.Context(), -key/2))
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.Equal(t, context.DeadlineExceeded, push(ctx, 0))
		_, _, err := q.Pop(ctx)
		assert.Equal(t, context.DeadlineExceeded, err)
		require.Equal(t, 50, q.Len())
		for range 50 {
			q.TryPop()
		}
		runtime.GC()
		for i, pointer := range gone {
			assert.Nil(t, pointer.Value(), i)
		}
		runtime.KeepAlive(q)
	})
}

func TestSharedRefusesBadArguments(t *testing.T) {
	var zero pq.Shared[int, int]
	const unmade = "pq: a Shared must be made by NewShared or NewSharedFunc"
	assert.PanicsWithValue(t, unmade, func() { _ = zero.Push(t.Context(), 1, 1) })
	assert.PanicsWithValue(t, unmade, func() { _, _, _ = zero.Pop(t.Context()) })
	assert.PanicsWithValue(t, "pq: limit is 0, must be at least 1", func() { pq.WithLimit(0) })
	assert.PanicsWithValue(t, "pq: the compare function is nil", func() { pq.NewSharedFunc[int, int](nil) })
	assert.PanicsWithValue(t, "pq: the Option function is nil", func() { pq.NewShared[int, int](nil) })
}

// A Shared is used like a channel that lets urgent items overtake.
func ExampleShared() {
	ctx := context.Background()
	q := pq.NewShared[int, string](pq.WithLimit(100))
	for i, name := range []string{"report", "search", "backup", "login"} {
		if err := q.Push(ctx, 1-i%2, name); err != nil {
			fmt.Println(err)
		}
	}
	q.Close()
	for {
		key, name, err := q.Pop(ctx)
		if err != nil {
			fmt.Println(err)
			return
		}
		fmt.Println(key, name)
	}
	// Output:
	// 0 search
	// 0 login
	// 1 report
	// 1 backup
	// pq: queue is closed
}
