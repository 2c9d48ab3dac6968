package search_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/verify/problems"
	"github.com/kprio/kprio/search"
)

const none = math.MaxInt32

// A tree is a search space whose answers are known. Node 0 is the root.
type tree []struct {
	children     []int
	depth        int
	cost         int // of the node's own solution, or none
	least, bound int // the best solution under the node, and a bound on it that may be lower than its parent's
}

func drawTree(t *rapid.T) tree {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	nodes := make(tree, rapid.SampledFrom([]int{1, 2, 10, 100, 1000, 4000}).Draw(t, "nodes"))
	reach := rapid.SampledFrom([]int{1, 3, 50, 4000}).Draw(t, "how far back a parent is")
	hubs := rapid.SampledFrom([]int{1, 1, 400}).Draw(t, "one parent in")
	spread := rapid.SampledFrom([]int{1, 4, 100}).Draw(t, "spread")
	rarity := rapid.SampledFrom([]int{1, 20, 1000}).Draw(t, "one solution in")
	for i := range nodes {
		if nodes[i].cost = none; random.IntN(rarity) == 0 {
			nodes[i].cost = spread + random.IntN(spread)
		}
		if i > 0 {
			parent := &nodes[(i-1-random.IntN(min(i, reach)))/hubs*hubs]
			parent.children, nodes[i].depth = append(parent.children, i), parent.depth+1
		}
	}
	for i := range slices.Backward(nodes) {
		n := &nodes[i]
		n.least = n.cost
		for _, child := range n.children {
			n.least = min(n.least, nodes[child].least)
		}
		n.bound = min(n.least, 2*spread) - random.IntN(spread+1)
	}
	return nodes
}

// checkAgainstTree searches a random tree, whose costs scale turns into those of the search, and may cut it short.
func checkAgainstTree[C search.Cost](maximize bool, scale func(int) C) func(*testing.T) {
	errCut := errors.New("cut")
	noWorse, solve := func(a, b C) bool { return a <= b }, search.Minimize[C, int]
	if maximize {
		noWorse, solve = func(a, b C) bool { return a >= b }, search.Maximize[C, int]
	}
	return rapid.MakeCheck(func(t *rapid.T) {
		nodes, workers := drawTree(t), rapid.SampledFrom([]int{1, 2, 3, 8}).Draw(t, "workers")
		cut := rapid.SampledFrom([]error{nil, nil, errCut, kprio.ErrStop, context.Canceled, search.ErrMaxNodes}).Draw(t, "cut")
		cutAt := rapid.Int64Range(1, int64(len(nodes))).Draw(t, "cut at")
		opts := []search.Option{search.WithWorkers(workers)}
		if errors.Is(cut, search.ErrMaxNodes) {
			opts = append(opts, search.WithMaxNodes(cutAt-1))
		}
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		var calls, faults atomic.Int64
		visits, busy := make([]atomic.Int32, len(nodes)), make([]atomic.Bool, workers)
		result, err := solve(ctx, scale(nodes[0].bound), 0, func(w *search.Worker[C, int], bound C, i int) error {
			if visits[i].Add(1) > 1 || bound != scale(nodes[i].bound) || busy[w.Index()].Swap(true) {
				faults.Add(1)
			}
			defer busy[w.Index()].Store(false)
			if calls.Add(1) == cutAt && cut != nil {
				if !errors.Is(cut, context.Canceled) {
					return cut
				}
				cancel()
			}
			if ctx.Err() != nil {
				return nil // as if the node had no children
			}
			if nodes[i].cost != none {
				w.Solution(scale(nodes[i].cost), i)
			}
			for _, child := range nodes[i].children {
				w.Branch(scale(nodes[child].bound), child)
			}
			return nil
		}, opts...)

		require.Zero(t, faults.Load(), "a node came twice, with another bound, or on a busy worker")
		require.Equal(t, calls.Load(), result.Expanded)
		require.True(t, noWorse(result.Bound, result.Cost) && noWorse(scale(nodes[0].bound), result.Bound), "%+v", result)
		if result.Found {
			require.Equal(t, scale(nodes[result.Node].cost), result.Cost)
		}
		if nodes[0].least != none {
			require.True(t, noWorse(result.Bound, scale(nodes[0].least)), "the bound %v is false", result.Bound)
		}
		if errors.Is(cut, search.ErrMaxNodes) {
			require.Less(t, result.Expanded, cutAt)
		}
		if err != nil {
			require.ErrorIs(t, err, cut)
			require.NotErrorIs(t, err, kprio.ErrStop)
			if workers == 1 && errors.Is(cut, search.ErrMaxNodes) {
				require.Equal(t, cutAt-1, result.Expanded)
			} else if workers == 1 {
				require.Equal(t, cutAt, result.Expanded, "a node began after the stop")
			}
		} else if !errors.Is(cut, kprio.ErrStop) || result.Expanded < cutAt {
			require.Equal(t, nodes[0].least != none, result.Found)
			require.Equal(t, result.Cost, result.Bound)
		}
	})
}

func TestTheAnswerIsOptimalOrItsBoundIsTrue(t *testing.T) {
	t.Run("int", checkAgainstTree(false, func(c int) int { return c - 100 }))
	t.Run("int, greatest", checkAgainstTree(true, func(c int) int { return 100 - c }))
	t.Run("huge uint64", checkAgainstTree(false, func(c int) uint64 { return math.MaxUint64 - 199 + uint64(min(c, 199)) }))
	t.Run("close float64, greatest", checkAgainstTree(true, func(c int) float64 { return 0.1 - float64(c)*1e-14 }))
}

func TestOneWorkerTakesTheLeastBoundAndThenTheDeepest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes, open := drawTree(t), []int{0}
		order := func(a, b int) int { return cmp.Or(nodes[a].bound-nodes[b].bound, nodes[b].depth-nodes[a].depth) }
		misplaced := -1
		result, err := search.Minimize(context.Background(), nodes[0].bound, 0, func(w *intWorker, _, i int) error {
			if order(open[0], i) != 0 {
				misplaced = i
			}
			at := slices.Index(open, i)
			open = slices.Delete(open, at, at+1)
			for _, child := range nodes[i].children {
				at, _ = slices.BinarySearchFunc(open, child, order)
				open = slices.Insert(open, at, child)
				w.Branch(nodes[child].bound, child)
			}
			return nil
		}, search.WithWorkers(1))
		require.NoError(t, err)
		require.Equal(t, -1, misplaced)
		require.Equal(t, search.Result[int, int]{Cost: math.MaxInt, Bound: math.MaxInt, Expanded: int64(len(nodes))}, result)
	})
}

func TestEqualBoundsGoDeepFirst(t *testing.T) {
	inBubble(t, func(t *testing.T, workers int, opt search.Option) {
		depths := []int{60}
		if workers == 1 {
			depths = append(depths, 70_000) // beyond what a key can count
		}
		for _, depth := range depths {
			result, err := search.Minimize(t.Context(), 0, 0, func(w *intWorker, _, d int) error {
				if depth < 100 {
					time.Sleep(time.Millisecond)
				}
				if d == depth {
					w.Solution(0, d)
				} else {
					w.Branch(0, d+1)
					w.Branch(0, d+1)
				}
				return nil
			}, opt, search.WithMaxNodes(int64(4*workers*depth)))
			require.NoError(t, err)
			assert.True(t, result.Found)
		}
	})
}

func TestKnapsacksAgreeWithDynamicProgramming(t *testing.T) {
	onEach(t, func(t *testing.T, _ int, opt search.Option) {
		for seed := range uint64(2) {
			k := problems.GenerateKnapsack(60, 1+2*seed)
			best, _, err := k.OnSearch(t.Context(), opt)
			require.NoError(t, err)
			assert.Equal(t, k.Optimum(), best)
		}
	})
}

func TestSlowNodesDoNotHideWork(t *testing.T) {
	const nap = 5 * time.Millisecond
	shapes := map[string]func(w *intWorker, _, node int) error{
		"a tree of equal bounds": func(w *intWorker, _, node int) error {
			if time.Sleep(nap); node < 255 {
				w.Branch(0, 2*node+1)
				w.Branch(0, 2*node+2)
			}
			return nil
		},
		"a chain that branches before it sleeps": func(w *intWorker, _, node int) error {
			if node < 100 {
				w.Branch(0, node+1)
			}
			time.Sleep(nap)
			return nil
		},
		"slow leaves after a quick dive": func(w *intWorker, _, node int) error {
			switch {
			case node < 0:
				time.Sleep(nap)
			case node < 5000:
				w.Branch(0, node+1)
			default:
				for range 40 {
					w.Branch(0, -1)
				}
			}
			return nil
		},
	}
	for name, expand := range shapes {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				took := func(workers int) float64 {
					began := time.Now()
					_, err := search.Minimize(t.Context(), 0, 0, expand, search.WithWorkers(workers))
					require.NoError(t, err)
					return time.Since(began).Seconds()
				}
				assert.GreaterOrEqual(t, took(1)/took(8), 6.0)
			})
		})
	}
}

// A queue tuned for quick nodes would let most workers spend their time on nodes that the optimum makes needless.
func TestSlowNodesAreExpandedInCloseOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := problems.NewSalesman(12, 1)
		expanded := func(workers int) float64 {
			result, err := search.Minimize(t.Context(), 0, s.Root(), func(w *search.Worker[float64, problems.Trip], _ float64, trip problems.Trip) error {
				time.Sleep(5 * time.Millisecond)
				s.Expand(trip, w.Branch, w.Solution)
				return nil
			}, search.WithWorkers(workers))
			require.NoError(t, err)
			return float64(result.Expanded)
		}
		assert.Less(t, expanded(8), 1.1*expanded(1))
	})
}

// Each change of pace moves the waiting nodes to a new queue.
func TestNoNodeIsLostWhenThePaceChanges(t *testing.T) {
	inBubble(t, func(t *testing.T, _ int, opt search.Option) {
		const nodes = 1<<12 - 1
		naps := [...]time.Duration{10, time.Millisecond, time.Millisecond, 100 * time.Microsecond}
		var calls atomic.Int64
		result, err := search.Minimize(t.Context(), 0, 1, func(w *intWorker, _, node int) error {
			if time.Sleep(naps[calls.Add(1)/1024]); node <= nodes/2 {
				w.Branch(node, 2*node)
				w.Branch(node, 2*node+1)
			}
			return nil
		}, opt)
		require.NoError(t, err)
		assert.EqualValues(t, nodes, result.Expanded)
	})
}

func TestBestIsTheIncumbent(t *testing.T) {
	_, err := search.Maximize(t.Context(), 9, 0, func(w *intWorker, _, _ int) error {
		_, found := w.Best()
		assert.False(t, found)
		w.Solution(5, 0)
		w.Solution(4, 0)
		best, found := w.Best()
		assert.True(t, found)
		assert.Equal(t, 5, best)
		return nil
	})
	require.NoError(t, err)
}
