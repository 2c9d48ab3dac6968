package pq_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/pq"
)

// ends is how a test fills and empties a queue of any of the three kinds.
type ends[K any] struct {
	push func(K, int)
	pop  func() (K, int, bool)
}

func eachKind[K any](t *testing.T, test func(t *testing.T, newQueue func(func(a, b K) int) ends[K])) {
	t.Run("Queue", func(t *testing.T) {
		test(t, func(compare func(a, b K) int) ends[K] {
			q := pq.NewFunc[K, int](compare)
			return ends[K]{q.Push, q.Pop}
		})
	})
	t.Run("Indexed", func(t *testing.T) {
		test(t, func(compare func(a, b K) int) ends[K] {
			q := pq.NewIndexedFunc[K, int](compare)
			return ends[K]{func(key K, value int) { q.Push(key, value) }, q.Pop}
		})
	})
	t.Run("Shared", func(t *testing.T) {
		test(t, func(compare func(a, b K) int) ends[K] {
			q := pq.NewSharedFunc[K, int](compare)
			return ends[K]{func(key K, value int) { _ = q.TryPush(key, value) }, q.TryPop}
		})
	})
}

// churn pushes the ids from 0 to n, pops after some of the pushes, and returns the ids in the order that they came out.
func churn(q ends[int], n int, key func(id int) int) (ids []int) {
	for id := range n {
		if q.push(key(id), id); id > n/2 && id%3 > 0 {
			_, popped, _ := q.pop()
			ids = append(ids, popped)
		}
	}
	for _, id, ok := q.pop(); ok; _, id, ok = q.pop() {
		ids = append(ids, id)
	}
	return ids
}

func TestAWrongComparisonLosesNothing(t *testing.T) {
	eachKind(t, func(t *testing.T, newQueue func(func(a, b int) int) ends[int]) {
		r := rand.New(rand.NewPCG(1, 2))
		for name, wrong := range map[string]func(a, b int) int{
			"always less":    func(int, int) int { return -1 },
			"always greater": func(int, int) int { return 1 },
			"random":         func(int, int) int { return r.IntN(3) - 1 },
			"seldom less":    func(int, int) int { return r.IntN(20) - 1 },
			"mostly less":    func(int, int) int { return 1 - r.IntN(20) },
			"cyclic":         func(a, b int) int { return (a-b+3000)%3 - 1 },
			"one-sided":      func(a, _ int) int { return a - 500 },
		} {
			for _, n := range []int{30, 600, 6000} {
				calls := 0
				ids := churn(newQueue(func(a, b int) int {
					if calls++; calls > n*n {
						t.Fatalf("%s: %d items take too many comparisons", name, n)
					}
					return wrong(a, b)
				}), n, func(int) int { return r.IntN(1000) })
				slices.Sort(ids)
				assert.True(t, len(ids) == n && len(slices.Compact(ids)) == n, "%s, %d items", name, n)
			}
		}
	})
}

// Comparisons, unlike time, do not depend on the machine.
func TestNoPatternIsQuadratic(t *testing.T) {
	const n = 8000
	eachKind(t, func(t *testing.T, newQueue func(func(a, b int) int) ends[int]) {
		for name, key := range map[string]func(i int) int{
			"equal":    func(int) int { return 0 },
			"two keys": func(i int) int { return i % 7 / 6 },
			"rising":   func(i int) int { return i },
			"falling":  func(i int) int { return -i },
			"sawtooth": func(i int) int { return -i % 100 },
			"zigzag":   func(i int) int { return i * (1 - i%2*2) },
		} {
			for _, tie := range []int{-1, 0, 1} {
				calls := 0
				churn(newQueue(func(a, b int) int { calls++; return cmp.Or(a-b, tie) }), n, key)
				assert.Less(t, calls/n, 60, "%s, with %d for equal keys", name, tie)
			}
		}
	})
}

func TestABatchTakesLinearTime(t *testing.T) {
	const n = 1 << 16
	keys, calls := make([]int, n), 0
	for i := range keys {
		keys[i] = -i // each would rise through the whole of a heap
	}
	counting := func(a, b int) int { calls++; return a - b }
	q := pq.NewFunc[int, int](counting)
	q.PushBatch(keys, keys)
	q.Pop()
	assert.Less(t, calls, 3*n)
	calls = 0
	pq.NewIndexedFunc[int, int](counting).PushBatch(keys, keys)
	assert.Less(t, calls, 3*n)
}

func TestSharedKeepsTiesInOrderIfTheyAreCalledLess(t *testing.T) {
	tiesAreLess := func(a, b int) int { return cmp.Or(a-b, -1) }
	synctest.Test(t, func(t *testing.T) {
		const limit, waiting = 3000, 40
		q := pq.NewSharedFunc[int, int](tiesAreLess, pq.WithLimit(limit), pq.WithAdmissionByKey())
		for id := range limit {
			require.NoError(t, q.TryPush(rand.IntN(50), id))
		}
		for id := range waiting {
			go func() { assert.NoError(t, q.Push(t.Context(), 50+id%2, limit+id)) }()
			synctest.Wait()
		}
		var got [][]int
		for key, id, ok := q.TryPop(); ok; key, id, ok = q.TryPop() {
			got = append(got, []int{key, id})
		}
		assert.Len(t, got, limit+waiting)
		assert.True(t, slices.IsSortedFunc(got, slices.Compare))
	})
}

// cursor is a key that changes whenever it is out of the queue.
type cursor struct {
	at     int
	queued bool
	_      *int // keeps it from sharing an allocation
}

func compareQueued(t *testing.T) func(a, b *cursor) int {
	return func(a, b *cursor) int {
		if !a.queued || !b.queued {
			panic(t.Name() + ": the queue compared a key that had left")
		}
		return a.at - b.at
	}
}

func TestAKeyThatHasLeftIsNeitherComparedNorKept(t *testing.T) {
	eachKind(t, func(t *testing.T, newQueue func(func(a, b *cursor) int) ends[*cursor]) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, step := range []int{4, 5000} { // a small step makes many ties
			for _, ways := range []int{16, 300, 5000} {
				q, last := newQueue(compareQueued(t)), 0
				for range ways {
					q.push(&cursor{at: r.IntN(step), queued: true}, 0)
				}
				var gone []weak.Pointer[cursor]
				for i := range 4 * ways {
					c, _, _ := q.pop()
					if c.at < last {
						t.Fatalf("%d ways: %d came after %d", ways, c.at, last)
					}
					if last = c.at; i%2 == 0 {
						c.queued, gone = false, append(gone, weak.Make(c))
						c = &cursor{at: last, queued: true}
					}
					c.at += r.IntN(step)
					q.push(c, 0)
				}
				assertCollected(t, gone, fmt.Sprint(ways, " ways"))
				runtime.KeepAlive(q)
			}
		}
	})
}

func TestTheKeyThatACallRemovesOrReplacesIsNotCompared(t *testing.T) {
	for _, n := range []int{1, 10, 3000} {
		q, indexed := pq.NewFunc[*cursor, int](compareQueued(t)), pq.NewIndexedFunc[*cursor, int](compareQueued(t))
		fresh := func() *cursor { return &cursor{at: rand.IntN(100), queued: true} }
		var handles []pq.Handle
		for range n {
			q.Push(fresh(), 0)
			handles = append(handles, indexed.Push(fresh(), 0))
		}
		giveUp := func(c *cursor, _ int, _ bool) { c.queued = false }
		for _, h := range handles {
			giveUp(q.Peek())
			q.Replace(fresh(), 0)
			giveUp(indexed.Get(h))
			require.True(t, indexed.Update(h, fresh()))
		}
		for _, h := range handles {
			giveUp(q.Peek())
			q.Pop()
			giveUp(indexed.Get(h))
			require.True(t, indexed.Remove(h))
		}
	}
}

func TestSharedForgetsTheKeyOfAPushThatGaveUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := pq.NewSharedFunc[*cursor, int](compareQueued(t), pq.WithLimit(1), pq.WithAdmissionByKey())
		require.NoError(t, q.TryPush(&cursor{queued: true}, 0))
		var gone []weak.Pointer[cursor]
		impatient, cancel := context.WithCancel(t.Context())
		for i := range 30 {
			go func() {
				c := &cursor{at: i * 7 % 30, queued: true}
				if i%3 > 0 {
					assert.NoError(t, q.Push(t.Context(), c, 0))
					return
				}
				gone = append(gone, weak.Make(c))
				assert.Error(t, q.Push(impatient, c, 0))
				c.queued = false
			}()
			synctest.Wait()
		}
		cancel()
		synctest.Wait()
		assertCollected(t, gone, "keys")
		for range 20 {
			q.TryPop()
		}
	})
}
