package search

import (
	"sync"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheHashIgnoresWhatEqualityDoes(t *testing.T) {
	type padded struct {
		a uint8
		b [2]struct {
			c uint16
			d bool
		}
		_ uint8
	}
	h := makeHasher[padded]()
	require.True(t, h.masked)
	var zero padded
	differing := 0
	for i := range unsafe.Sizeof(zero) {
		var s padded
		*(*byte)(unsafe.Add(unsafe.Pointer(&s), i)) = 1
		assert.Equal(t, s == zero, h.hash(&s) == h.hash(&zero), "byte %d", i)
		if s != zero {
			differing++
		}
	}
	assert.Equal(t, 7, differing)
	assert.False(t, makeHasher[struct{ x [1]float64 }]().masked, "0 equals -0")
	assert.False(t, makeHasher[string]().masked)
	assert.False(t, makeHasher[[maxMaskedSize + 1]byte]().masked)
}

// Every worker enters every state at falling costs, while the index grows.
func TestWritersRaceForTheSameStates(t *testing.T) {
	const workers, states, passes, stride = 4, 12_000, 3, 50
	var f frontier[int]
	for range workers {
		f.batches = append(f.batches, new(batch[int]))
	}
	table := newTable[int, int](f.pause, f.resume, workers)
	var entered [workers][]visitID
	var all sync.WaitGroup
	for i := range workers {
		all.Go(func() {
			w, arrivals := writer[int, int]{table: table, mu: &f.batches[i].mu}, make([]arrival[int, int], stride)
			for n := 0; n < passes*states; n += stride {
				for j := range arrivals {
					arrivals[j] = arrival[int, int]{visit: visit[int, int]{(n + j) % states, passes - n/states}, parent: origin}
				}
				assert.NoError(t, w.enter(arrivals))
				for _, a := range arrivals {
					if a.id != 0 {
						entered[i] = append(entered[i], a.id)
					}
				}
			}
		})
	}
	all.Wait()

	x, seen, slots := table.index.Load(), map[visit[int, int]]bool{}, 0
	for _, ids := range entered {
		for _, id := range ids {
			v := *x.visit(id)
			require.False(t, seen[v], "%v was entered twice", v)
			require.Equal(t, v.cost > 1, x.link(id).outdated(), v)
			seen[v] = true
		}
	}
	for i := range x.slots {
		if slot := x.slots[i].Load(); slot != 0 {
			require.Equal(t, 1, x.visit(visitID(slot&uint32(len(x.slots)-1))).cost)
			slots++
		}
	}
	assert.Equal(t, states, slots)
	assert.Len(t, seen, passes*states)
}
