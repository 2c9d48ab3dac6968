package queues

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/spec"
)

type place = spec.Place[uint64, uint64]

func liveHeap() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// eachQueue runs a test on a new queue of each kind. grown returns the live heap
// that has been added since just before the queue was made.
func eachQueue(t *testing.T, places int, test func(t *testing.T, places []place, grown func() int64)) {
	for _, name := range Names() {
		t.Run(name, func(t *testing.T) {
			before := liveHeap()
			q, err := New[uint64, uint64](name, places, 512)
			require.NoError(t, err)
			test(t, q.Places, func() int64 { return liveHeap() - before })
			runtime.KeepAlive(q)
		})
	}
}

func mustPop(t *testing.T, p place) uint64 {
	key, _, ok := p.Pop()
	if !ok {
		t.Fatal("a lone pop failed while items were live")
	}
	return key
}

// The limit is far under the documented 64 MiB, so that the shorter run under
// the race detector still shows a leak of a few bytes an item.
func TestMemoryFollowsLiveItems(t *testing.T) {
	const live, limit = 1000, 2 << 20
	for name, roles := range map[string]func(i int) (pusher, popper int){
		"one place idle":        func(i int) (int, int) { return i % 2, i / 3 % 2 },
		"one place only pushes": func(i int) (int, int) { return 2, i % 2 },
	} {
		t.Run(name, func(t *testing.T) {
			eachQueue(t, 4, func(t *testing.T, places []place, grown func() int64) {
				r := rand.New(rand.NewPCG(1, 2))
				for i := range live + len(places) {
					places[i%len(places)].Push(r.Uint64N(live), 0)
				}
				for _, p := range places { // every place has read the shared state once
					mustPop(t, p)
				}
				for i := range longRun / 2 {
					pusher, popper := roles(i)
					places[pusher].Push(mustPop(t, places[popper])+r.Uint64N(live), 0)
					if (i+1)%(longRun/8) == 0 {
						require.Less(t, grown(), int64(limit), "after %d operations", 2*(i+1))
					}
				}
			})
		})
	}
}

func TestAnItemLeftBehindCostsUnder4KiB(t *testing.T) {
	eachQueue(t, 3, func(t *testing.T, places []place, grown func() int64) {
		pushes := longRun / 4
		for i := range uint64(pushes) {
			if p := places[i/700%2]; i%1000 == 0 {
				p.Push(1<<60, 0)
			} else {
				p.Push(i, 0)
				mustPop(t, p)
			}
		}
		assert.Less(t, grown(), int64(pushes/1000*4096))
	})
}

func TestMemoryIsReturnedAfterADrain(t *testing.T) {
	eachQueue(t, 2, func(t *testing.T, places []place, grown func() int64) {
		r := rand.New(rand.NewPCG(1, 2))
		for range 1 << 17 {
			places[0].Push(r.Uint64(), 0)
		}
		assert.Greater(t, grown(), int64(2<<20))
		for ok := true; ok; {
			_, _, ok = places[1].Pop()
		}
		assert.Less(t, grown(), int64(1<<20))
	})
}

func TestSteadyStateAllocations(t *testing.T) {
	eachQueue(t, 2, func(t *testing.T, places []place, _ func() int64) {
		const n = 1 << 15
		r := rand.New(rand.NewPCG(1, 2))
		for i := range n {
			places[i%2].Push(r.Uint64N(n), 0)
		}
		allocations := testing.AllocsPerRun(1, func() {
			for i := range n {
				places[i%2].Push(mustPop(t, places[i%2])+r.Uint64N(n), 0)
			}
		})
		assert.Less(t, allocations/(2*n), 0.1)
	})
}
