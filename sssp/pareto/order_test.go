package pareto

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio/internal/queues"
)

func TestCompareExtendsDominance(t *testing.T) {
	// Sums of these round, overflow or are not numbers.
	vectors := rapid.SliceOfN(rapid.SampledFrom([]float64{math.NaN(), -1, 0, 1, 1e17, math.MaxFloat64, math.Inf(1)}), 3, 3)
	check(t, func(t *rapid.T) {
		a, b := vectors.Draw(t, "a"), vectors.Draw(t, "b")
		signs := []int{cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1]), cmp.Compare(a[2], b[2])}
		dominates := slices.Contains(signs, -1) && !slices.Contains(signs, 1)
		require.Equal(t, dominates, Dominates(a, b))
		require.True(t, !dominates || Compare(a, b) < 0 && Compare(b, a) > 0)
	})
	assert.PanicsWithValue(t, "pareto: a and b differ in length", func() { Dominates([]int{1}, nil) })
}

// mostDominating pushes and pops at random places, and returns the most live items that dominated what
// a pop returned.
func mostDominating(t *testing.T, name string, k int, order func(a, b []int) int) (most, rho int) {
	const places = 3
	q, err := queues.NewFunc[[]int, int](name, places, k, order)
	require.NoError(t, err)
	random, live := rand.New(rand.NewPCG(1, 2)), map[int][]int{}
	for id := range 2000 {
		place := q.Places[random.IntN(places)]
		if len(live) < random.IntN(150) {
			falling := (2000 - id) / 4 // so that a new item dominates most of the older ones
			live[id] = []int{id / 500 % 2, falling + random.IntN(3), falling + random.IntN(3)}
			place.Push(live[id], id)
		} else if popped, id, ok := place.Pop(); ok {
			require.Contains(t, live, id)
			delete(live, id)
			dominating := 0
			for _, other := range live {
				if Dominates(other, popped) {
					dominating++
				}
			}
			most = max(most, dominating)
		}
	}
	return most, q.Rho
}

func TestAtMostRhoLiveItemsDominateAPop(t *testing.T) {
	for _, name := range []string{queues.CentralK, queues.HybridK, queues.StructK} {
		for _, k := range []int{0, 1, 4} {
			most, rho := mostDominating(t, name, k, Compare)
			assert.LessOrEqual(t, most, rho, "%s, k = %d", name, k)
			assert.True(t, k < 4 || most > 0, "%s was never out of order", name)

			most, rho = mostDominating(t, name, k, func(a, b []int) int { return cmp.Compare(a[0], b[0]) })
			assert.Greater(t, most, rho, "%s, k = %d: an order that leaves out a cost must break the bound", name, k)
		}
	}
}
