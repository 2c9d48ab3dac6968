package kprio

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBacklogIsStrict(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	extremes := []float64{math.NaN(), math.Inf(-1), 0, math.Inf(1)}
	for name, nextKey := range map[string]func(i int) float64{
		"equal":    func(int) float64 { return 1 },
		"classes":  func(int) float64 { return float64(random.IntN(maxLanes + 2)) },
		"ageing":   func(i int) float64 { return float64(i + 100*random.IntN(4)) },
		"falling":  func(i int) float64 { return float64(-i) },
		"random":   func(int) float64 { return random.Float64() },
		"extremes": func(int) float64 { return extremes[random.IntN(len(extremes))] },
	} {
		t.Run(name, func(t *testing.T) {
			b := makeBacklog[float64, int]()
			var keys, live []float64 // by value; sorted
			taken := map[int]bool{}
			for _, pushPercent := range []int{70, 20, 50, 0} {
				for range 2000 {
					if random.IntN(100) < pushPercent {
						key := nextKey(len(keys))
						b.push(key, len(keys))
						keys = append(keys, key)
						at, _ := slices.BinarySearch(live, key)
						live = slices.Insert(live, at, key)
					} else if len(live) > 0 {
						key, inLane := b.peek()
						value := b.take(inLane)
						if cmp.Compare(key, live[0]) != 0 || cmp.Compare(key, keys[value]) != 0 || taken[value] {
							t.Fatalf("took value %d with key %v, want key %v", value, key, live[0])
						}
						taken[value], live = true, live[1:]
					}
				}
				require.Equal(t, len(live) == 0, b.empty())
			}
			require.Len(t, taken, len(keys))
		})
	}
}
