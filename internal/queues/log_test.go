package queues

import (
	"cmp"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func eachLogQueue(t *testing.T, test func(t *testing.T, name string)) {
	for _, name := range []string{CentralK, HybridK} {
		t.Run(name, func(t *testing.T) { test(t, name) })
	}
}

// A place that indexed every item would compare each at least once, and could
// not keep up with a place that does nothing but push.
func TestAPopIndexesBlocksOfAFlood(t *testing.T) {
	eachLogQueue(t, func(t *testing.T, name string) {
		const pops, pushesEach = 1000, 200
		compared, byPopper := 0, 0
		q, err := NewFunc[uint64, uint64](name, 2, 512, func(a, b uint64) int { compared++; return cmp.Compare(a, b) })
		require.NoError(t, err)
		r := rand.New(rand.NewPCG(1, 2))
		for range pops {
			for range pushesEach {
				q.Places[0].Push(r.Uint64(), 0)
			}
			compared = 0
			mustPop(t, q.Places[1])
			byPopper += compared
		}
		assert.Less(t, byPopper, pops*pushesEach, "comparisons")

		q.KPlaces[0].PushK(0, 0, 0) // which publishes the rest
		for least, n := uint64(0), 0; n < 20*pops; n++ {
			key := mustPop(t, q.Places[1])
			require.LessOrEqual(t, least, key, "a pop skipped a published item")
			least = key
		}
	})
}

// Between two takes of a batch, another place pushes an item and takes the one
// before it. Whether the batch meets that cell or its view sifts it out, it must
// look at the log again.
func TestABatchOfPopsNoticesOtherPops(t *testing.T) {
	eachLogQueue(t, func(t *testing.T, name string) {
		const items, places = 60_000, 4096 // of which two work; so many leave each little to overdraw
		q, err := New[int, int](name, places, 0)
		require.NoError(t, err)
		r := rand.New(rand.NewPCG(1, 2))
		filled, pushed, inside := 0, 0, false
		q.DropDead(func(key, _ int) bool {
			if inside {
				return false
			}
			if pushed != 0 && key > pushed {
				t.Fatalf("the pop of %d skipped %d", key, pushed)
			}
			if pushed = 0; key%2 == 0 && key+2 < 2*filled && r.IntN(2) == 0 {
				inside, pushed = true, key+3
				q.Places[1].Push(pushed, 0)
				next, _, _ := q.Places[1].Pop()
				require.Equal(t, key+2, next)
				inside = false
			}
			return false
		}, nil)
		keys, values := make([]int, 64), make([]int, 64)
		for filled < items {
			more := 1000
			if filled < items/2 {
				for _, i := range r.Perm(more) {
					q.Places[0].Push(2*(filled+i), 0)
				}
			} else { // in whole blocks, and more than the place has credit for
				more = items / 2
				rising := make([]int, more)
				for i := range rising {
					rising[i] = 2 * (filled + i)
				}
				q.BatchPlaces[0].PushBatch(rising, rising)
			}
			for filled += more; q.BatchPlaces[0].PopBatch(keys, values) > 0; {
			}
		}
	})
}

// No pop fails here, so none can tell that the queue is empty.
func TestLogMemoryAfterABurst(t *testing.T) {
	eachLogQueue(t, func(t *testing.T, name string) {
		items := longRun / 16
		for _, poppers := range []int{1, 2} {
			before := liveHeap()
			q, err := New[uint64, uint64](name, 2, 512)
			require.NoError(t, err)
			r := rand.New(rand.NewPCG(1, 2))
			for range items {
				q.Places[0].Push(r.Uint64(), 0)
			}
			for i := range items {
				mustPop(t, q.Places[1-i%poppers])
			}
			assert.Less(t, liveHeap()-before, int64(2<<20), "bytes kept with %d popping", poppers)
			runtime.KeepAlive(q)
		}
	})
}

// Every place pushes, indexes what all have published, and spies on all.
func TestLogMemoryAtManyPlaces(t *testing.T) {
	eachLogQueue(t, func(t *testing.T, name string) {
		const places, each, limitEach = 1024, 12, 6 << 10
		before := liveHeap()
		q, err := New[uint64, uint64](name, places, 512)
		require.NoError(t, err)
		r := rand.New(rand.NewPCG(1, 2))
		for _, p := range q.Places {
			for range each {
				p.Push(r.Uint64(), 0)
			}
		}
		for i := range 2048 {
			q.KPlaces[0].PushK(r.Uint64(), 0, 2047-i)
		}
		for _, p := range q.Places {
			mustPop(t, p)
		}
		for _, p := range q.Places {
			for ok := true; ok; {
				_, _, ok = p.Pop()
			}
		}
		assert.Less(t, liveHeap()-before, int64(places*limitEach), "bytes kept")
		runtime.KeepAlive(q)
	})
}
