package queues

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// keyPatterns reach the paths that uniform keys do not: merges, ties and sheds.
var keyPatterns = map[string]func(r *rand.Rand, step int) int{
	"uniform":    func(r *rand.Rand, _ int) int { return r.IntN(1 << 20) },
	"ties":       func(r *rand.Rand, _ int) int { return r.IntN(3) },
	"ascending":  func(_ *rand.Rand, step int) int { return step },
	"descending": func(_ *rand.Rand, step int) int { return -step },
	"sinking":    func(r *rand.Rand, step int) int { return r.IntN(50) - step/20 },
	"mostlyOne":  func(r *rand.Rand, step int) int { return -step * (r.IntN(10) / 9) },
}

// TestRankNeverExceedsRho interleaves whole operations, so each pop's rank is
// exact. Its runs are long enough to split and merge the shared structures.
func TestRankNeverExceedsRho(t *testing.T) {
	for _, name := range Names() {
		for pattern, nextKey := range keyPatterns {
			for _, c := range []struct{ places, k int }{{1, 2}, {3, 0}, {2, 1}, {5, 3}, {3, 70}} {
				t.Run(fmt.Sprintf("%s/%s/%dx%d", name, pattern, c.places, c.k), func(t *testing.T) {
					q, err := New[int, int](name, c.places, c.k)
					if c.places == 3 {
						q, err = NewFunc[int, int](name, c.places, c.k, cmp.Compare[int])
					}
					require.NoError(t, err)
					checkRanks(t, q, nextKey)
				})
			}
		}
	}
}

func checkRanks(t *testing.T, q *Queue[int, int], nextKey func(*rand.Rand, int) int) {
	r := rand.New(rand.NewPCG(1, 2))
	rho := q.Rho
	if len(q.Places) == 1 {
		rho = 0
	}
	var live []int // sorted
	keyOf := map[int]int{}
	place := q.Places[0]
	for step := 0; step < rankSteps || len(live) > 0; step++ {
		if r.IntN(20) == 0 {
			place = q.Places[r.IntN(len(q.Places))]
		}
		if step < rankSteps && r.IntN(100) < []int{90, 60, 20, 70}[step*4/rankSteps] {
			key := nextKey(r, step)
			place.Push(key, step)
			keyOf[step] = key
			at, _ := slices.BinarySearch(live, key)
			live = slices.Insert(live, at, key)
			continue
		}
		key, id, ok := place.Pop()
		if !ok {
			require.Empty(t, live, "a lone pop failed at step %d", step)
			continue
		}
		pushed, isLive := keyOf[id]
		rank, _ := slices.BinarySearch(live, key)
		if !isLive || pushed != key || rho >= 0 && rank > rho {
			t.Fatalf("step %d popped item %d (live: %t) with key %d (pushed as %d) at rank %d, rho %d", step, id, isLive, key, pushed, rank, rho)
		}
		delete(keyOf, id)
		live = slices.Delete(live, rank, rank+1)
	}
}
