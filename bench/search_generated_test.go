package bench

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/kprio/kprio/internal/verify/problems"
	"github.com/kprio/kprio/pq"
	"github.com/kprio/kprio/search"
)

// optimumOf returns what the first searcher finds, for the others to agree with.
func optimumOf(searchers []searcher) func() int64 {
	return sync.OnceValue(func() int64 {
		optimum, _, _ := searchers[0].solve()
		return optimum
	})
}

// BenchmarkSmallSearch shows what it costs to start a search, on knapsacks of 400 to 500,000 nodes.
func BenchmarkSmallSearch(b *testing.B) {
	for _, seed := range []uint64{0, 3, 1, 5} {
		k := problems.GenerateKnapsack(60, seed)
		compareSearchers(b, fmt.Sprint(seed), sync.OnceValue(k.Optimum), knapsackSearchers(k)...)
	}
}

// BenchmarkSalesman is unlike the knapsack: its bounds are floats that seldom tie, a node has many children, and no
// solution is known until the end, so the queue grows large.
func BenchmarkSalesman(b *testing.B) {
	for seed := range uint64(4) {
		s := problems.NewSalesman(28, seed)
		root := s.Root()
		searchers := append([]searcher{{"pq", func() (optimum, expanded int64, err error) {
			q, best := pq.New[float64, problems.Trip](), math.Inf(1)
			solution := func(length float64, _ problems.Trip) { best = min(best, length) }
			branch := func(bound float64, t problems.Trip) {
				if bound < best {
					q.Push(bound, t)
				}
			}
			for bound, t, ok := 0.0, root, true; ok && bound < best; bound, t, ok = q.Pop() {
				expanded++
				s.Expand(t, branch, solution)
			}
			return int64(1000 * best), expanded, nil
		}}}, onSearch(func(workers search.Option) (int64, int64, error) {
			result, err := search.Minimize(context.Background(), 0, root, func(w *search.Worker[float64, problems.Trip], _ float64, t problems.Trip) error {
				s.Expand(t, w.Branch, w.Solution)
				return nil
			}, workers)
			return int64(1000 * result.Cost), result.Expanded, err
		})...)
		compareSearchers(b, fmt.Sprint(seed), optimumOf(searchers), searchers...)
	}
}

// BenchmarkTerrain crosses a grid whose squares cost from 1 to 16 to enter. Unlike the puzzle's, its frontier is
// only a few thousand states, and most states are reached several times.
func BenchmarkTerrain(b *testing.B) {
	type square struct{ x, y int32 }
	for _, side := range []int32{300, 1500} {
		toll, random := make([]uint8, side*side), rand.New(rand.NewPCG(1, 0))
		for i := range toll {
			toll[i] = 1 + uint8(random.IntN(16))
		}
		end := square{side - 1, side - 1}
		searchers := pathSearchers(square{},
			func(s square) bool { return s == end },
			func(s square) int { return int(end.x - s.x + end.y - s.y) },
			func(s square, to func(square, int)) {
				for _, next := range [...]square{{s.x + 1, s.y}, {s.x, s.y + 1}, {s.x - 1, s.y}, {s.x, s.y - 1}} {
					if 0 <= next.x && next.x < side && 0 <= next.y && next.y < side {
						to(next, int(toll[next.y*side+next.x]))
					}
				}
			})
		compareSearchers(b, fmt.Sprint(side), optimumOf(searchers), searchers...)
	}
}
