package strict

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/stretchr/testify/require"
)

func tiesAreLess(a, b float64) int { return cmp.Or(cmp.Compare(a, b), -1) }

func TestBacklogIsAStableSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	extremes := []float64{math.NaN(), math.Inf(-1), 0, math.Copysign(0, -1), math.Inf(1)}
	for name, nextKey := range map[string]func(i int) float64{
		"equal":        func(int) float64 { return 1 },
		"few classes":  func(int) float64 { return float64(random.IntN(5)) },
		"all lanes":    func(i int) float64 { return float64(-i / 2 % (maxLanes + 2)) },
		"many classes": func(int) float64 { return float64(random.IntN(100)) },
		"ageing":       func(i int) float64 { return float64(i + 100*random.IntN(4)) },
		"falling":      func(i int) float64 { return float64(-i / 3) },
		"random":       func(int) float64 { return random.Float64() },
		"extremes":     func(int) float64 { return extremes[random.IntN(len(extremes))] },
	} {
		for _, order := range []Order[float64, int]{Ordered[float64, int](), Func[float64, int](cmp.Compare), Func[float64, int](tiesAreLess)} {
			b := makeBacklog(order)
			var keys []float64 // by value
			var live []int     // in the order to come
			for phase, pushPercent := range []int{70, 20, 80, 50, 0} {
				for range 4000 {
					if random.IntN(100) < pushPercent {
						key := nextKey(len(keys))
						b.Push(key, len(keys))
						at := sort.Search(len(live), func(i int) bool { return cmp.Less(key, keys[live[i]]) })
						live, keys = slices.Insert(live, at, len(keys)), append(keys, key)
					} else if len(live) > 0 {
						key, value := b.Pop()
						if value != live[0] || math.Float64bits(key) != math.Float64bits(keys[value]) {
							t.Fatalf("%s: got value %d with key %v, want %d with %v", name, value, key, live[0], keys[live[0]])
						}
						live = live[1:]
					}
				}
				if phase == 2 {
					live = slices.DeleteFunc(live, func(value int) bool { return value%3 != 0 })
					b.Tidy(len(live), func(value int) bool { return value%3 == 0 })
				}
				require.Equal(t, len(live), b.Len(), name)
			}
			for _, want := range live {
				_, value := b.Pop()
				require.Equal(t, want, value, name)
			}
		}
	}
}
