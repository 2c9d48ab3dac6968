package pq_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"

	"github.com/kprio/kprio/pq"
)

func assertCollected[T any](t *testing.T, pointers []weak.Pointer[T], what string) {
	t.Helper()
	runtime.GC()
	assert.NotEmpty(t, pointers, what)
	assert.False(t, slices.ContainsFunc(pointers, func(p weak.Pointer[T]) bool { return p.Value() != nil }), what)
}

// bytesEach returns the memory that each of many results of build keeps.
func bytesEach[T any](count int, build func() *T) int {
	live := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties every sync.Pool
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	all := make([]*T, count)
	before := live()
	for i := range all {
		all[i] = build()
	}
	defer runtime.KeepAlive(all)
	return (live() - before) / count
}

func checkSmall[K cmp.Ordered](t *testing.T, newQueue func() *pq.Queue[K, int], keys []K) {
	type item struct {
		key   K
		value int
	}
	for _, n := range []int{0, 1, 3, 20, 100, 256} {
		var q *pq.Queue[K, int]
		hold := func() {
			for _, key := range keys[:n/4+4] {
				if _, _, ok := q.Pop(); ok {
					q.Push(key, 0)
					q.Replace(key, 0)
				}
			}
		}
		ours := bytesEach(500, func() *pq.Queue[K, int] {
			q = newQueue()
			q.PushBatch(keys[:n], make([]int, n))
			hold()
			return q
		})
		plain := bytesEach(500, func() *[]item {
			var heap []item
			for range n {
				heap = append(heap, item{key: keys[0], value: n})
			}
			return &heap
		})
		assert.LessOrEqual(t, ours, plain+100, "bytes for %d items of %T", n, item{}.key)
		assert.Zero(t, testing.AllocsPerRun(3, hold), "allocations with %d items", n)
	}
}

func TestASmallQueueIsAsSmallAsAPlainHeap(t *testing.T) {
	numbers := rand.Perm(256)
	var names []string
	for _, n := range numbers {
		names = append(names, strconv.Itoa(n))
	}
	checkSmall(t, pq.New[int, int], numbers)
	checkSmall(t, pq.NewMax[string, int], names)
}

var numberOrders = map[string]func() *pq.Queue[int, *[64]byte]{
	"New":     pq.New[int, *[64]byte],
	"NewFunc": func() *pq.Queue[int, *[64]byte] { return pq.NewFunc[int, *[64]byte](cmp.Compare) },
}

func TestMemoryFollowsTheItems(t *testing.T) {
	for name, newQueue := range numberOrders {
		for left, most := range map[int]int{0: 40 << 10, 2000: 700 << 10} { // of 1.6 MB and more
			assert.Less(t, bytesEach(1, func() *pq.Queue[int, *[64]byte] {
				q := newQueue()
				for range 100_000 {
					q.Push(rand.Int(), nil)
				}
				for q.Len() > left {
					q.Pop()
				}
				return q
			}), most, "%s with %d items left", name, left)
		}
	}
}

func TestResetKeepsTheMemory(t *testing.T) {
	for _, n := range []int{200, 100_000} {
		keys := rand.Perm(n)
		for name, newQueue := range numberOrders {
			q, values := newQueue(), make([]*[64]byte, n)
			refill := func() {
				q.Reset()
				q.PushBatch(keys, values)
			}
			refill()
			for range q.Drain() {
			}
			refill()
			assert.Zero(t, testing.AllocsPerRun(3, refill), "%s, %d items", name, n)
		}
		indexed := pq.NewIndexed[int, int]()
		assert.Zero(t, testing.AllocsPerRun(3, func() {
			indexed.Reset()
			for _, key := range keys {
				indexed.Push(key, 0)
			}
		}), "Indexed, %d items", n)
	}
}

func TestQueuesLetGoOfValuesThatHaveLeft(t *testing.T) {
	for name, newQueue := range numberOrders {
		for _, n := range []int{100, 8000} {
			q, indexed, what := newQueue(), pq.NewIndexed[int, *[64]byte](), fmt.Sprint(name, " with ", n)
			var gone []weak.Pointer[[64]byte]
			note := func(_ int, value *[64]byte, _ bool) { gone = append(gone, weak.Make(value)) }
			for i := range 2 * n {
				q.Push(rand.IntN(5000)+i, new([64]byte))
				if h := indexed.Push(rand.IntN(5000), new([64]byte)); i > n {
					note(q.Pop())
					note(q.Replace(rand.IntN(5000)+i, new([64]byte)))
					if i%2 == 0 {
						note(indexed.Pop())
					} else {
						note(indexed.Get(h))
						indexed.Remove(h)
					}
				}
			}
			assertCollected(t, gone, what)
			for _, queue := range []sequential[int, *[64]byte]{q, indexed} {
				for key, value := range queue.All() {
					note(key, value, true)
				}
				queue.Reset()
			}
			assertCollected(t, gone, what+", after Reset")
			runtime.KeepAlive(q)
			runtime.KeepAlive(indexed)
		}
	}
}
