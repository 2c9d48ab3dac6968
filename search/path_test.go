package search_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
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

// A graph is a space of states whose answers are known. State 0 is the start.
type graph []struct {
	moves          map[int]int // the cost to each next state
	goal           bool
	rest, estimate int // the cost to the nearest goal, or none, and any number from 0 up to that
}

func drawGraph(t *rapid.T) graph {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	g := make(graph, rapid.SampledFrom([]int{1, 3, 20, 300, 3000}).Draw(t, "states"))
	degree, dearest := rapid.IntRange(1, 5).Draw(t, "degree"), rapid.SampledFrom([]int{0, 1, 3, 1000}).Draw(t, "dearest")
	for i := range g {
		g[i].moves, g[i].rest = map[int]int{}, none
		for range degree {
			g[i].moves[random.IntN(len(g))] = random.IntN(dearest + 1)
		}
	}
	for range rapid.IntRange(0, 3).Draw(t, "goals") {
		s := &g[random.IntN(len(g))]
		s.goal, s.rest = true, 0
	}
	for changed := true; changed; { // Bellman and Ford
		changed = false
		for i := range g {
			for next, cost := range g[i].moves {
				if g[next].rest < g[i].rest-cost {
					g[i].rest, changed = g[next].rest+cost, true
				}
			}
		}
	}
	for i := range g {
		g[i].estimate = random.IntN(min(g[i].rest, 10*dearest) + 1)
	}
	return g
}

func checkAgainstGraph[C search.Cost, S comparable](name func(int) S, number func(S) int) func(*testing.T) {
	return rapid.MakeCheck(func(t *rapid.T) {
		g := drawGraph(t)
		limit := rapid.OneOf(rapid.Just[int64](math.MaxInt64), rapid.Int64Range(0, int64(len(g)))).Draw(t, "limit")
		gap := rapid.SampledFrom([]float64{0, 0, 0.3}).Draw(t, "gap")
		var calls atomic.Int64
		result, err := search.Path(context.Background(), name(0),
			func(s S) bool { return g[number(s)].goal },
			func(s S) C { return C(g[number(s)].estimate) },
			func(s S, to func(S, C)) {
				calls.Add(1)
				for next, cost := range g[number(s)].moves {
					to(name(next), C(cost))
				}
			}, search.WithWorkers(rapid.SampledFrom([]int{1, 2, 3, 8}).Draw(t, "workers")), search.WithMaxNodes(limit), search.WithGap(gap))

		require.Equal(t, calls.Load(), result.Expanded)
		require.LessOrEqual(t, result.Expanded, limit)
		if g[0].rest != none {
			require.LessOrEqual(t, result.Bound, C(g[0].rest))
		}
		if !errors.Is(err, search.ErrMaxNodes) {
			require.NoError(t, err)
			require.Equal(t, g[0].rest != none, result.Found)
			require.True(t, result.Bound == result.Cost || result.Gap() <= gap, "%+v", result)
		}
		if !result.Found {
			require.Empty(t, result.Node)
			return
		}
		at, total := number(result.Node[0]), 0
		require.Zero(t, at)
		for _, s := range result.Node[1:] {
			cost, ok := g[at].moves[number(s)]
			require.True(t, ok, "no move leads from %d to %v", at, s)
			at, total = number(s), total+cost
		}
		require.True(t, g[at].goal)
		require.Equal(t, C(total), result.Cost)
	})
}

func TestTheRouteIsCheapestOrItsBoundIsTrue(t *testing.T) {
	same := func(i int) int { return i }
	t.Run("int costs and states", checkAgainstGraph[int](same, same))
	t.Run("float costs and string states", checkAgainstGraph[float64](strconv.Itoa, func(s string) int {
		i, _ := strconv.Atoi(s) // digits, by Itoa
		return i
	}))
}

type square struct{ x, y int32 }

// crossField finds a route between opposite corners of an open field, after a call of each for every state expanded.
func crossField(side int32, estimate bool, each func(square), opts ...search.Option) (search.Result[int, []square], error) {
	return search.Path(context.Background(), square{},
		func(s square) bool { return s == square{side - 1, side - 1} },
		func(s square) int {
			if estimate {
				return int(2*side - 2 - s.x - s.y)
			}
			return 0
		},
		func(s square, to func(square, int)) {
			each(s)
			for _, next := range [...]square{{s.x + 1, s.y}, {s.x, s.y + 1}, {s.x - 1, s.y}, {s.x, s.y - 1}} {
				if 0 <= next.x && next.x < side && 0 <= next.y && next.y < side {
					to(next, 1)
				}
			}
		}, opts...)
}

func TestPathGoesDeepFirstAcrossAPlateau(t *testing.T) {
	result, err := crossField(400, true, func(square) {}, search.WithWorkers(1))
	require.NoError(t, err)
	assert.EqualValues(t, 798, result.Expanded)
}

func TestOneWorkerExpandsEachStateOnceUnderAConsistentEstimate(t *testing.T) {
	seen := map[square]bool{}
	result, err := crossField(150, false, func(s square) { seen[s] = true }, search.WithWorkers(1))
	require.NoError(t, err)
	assert.Len(t, seen, int(result.Expanded))
	assert.Len(t, result.Node, 299)
}

func TestWorkersAgreeOnThePuzzle(t *testing.T) {
	var lengths []int
	onEach(t, func(t *testing.T, _ int, opt search.Option) {
		var reports []search.Result[int, []problems.Board]
		result, err := search.Path(t.Context(), problems.Scramble(200, 4), problems.Board.Solved, problems.Board.Estimate, problems.Board.Moves,
			opt, search.WithProgress(time.Millisecond, func(r search.Result[int, []problems.Board]) { reports = append(reports, r) }))
		require.NoError(t, err)
		require.Len(t, result.Node, result.Cost+1)
		for _, r := range reports {
			require.LessOrEqual(t, r.Bound, result.Cost)
		}
		lengths = append(lengths, result.Cost)
	})
	assert.Len(t, slices.Compact(lengths), 1)
}

func TestSlowMovesDoNotHideWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		took := func(workers int) float64 {
			began := time.Now()
			_, err := crossField(40, false, func(square) { time.Sleep(5 * time.Millisecond) }, search.WithWorkers(workers))
			require.NoError(t, err)
			return time.Since(began).Seconds()
		}
		assert.GreaterOrEqual(t, took(1)/took(8), 6.0)
	})
}

func TestASeenStateTakesLittleMemory(t *testing.T) {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	// The index has just grown at the first of these, and is nearly full at the second.
	const side = 410
	before := live()
	var states float64
	_, err := crossField(side, false, func(square) {
		if states++; states == 82_000 || states == 160_000 {
			assert.Less(t, (live()-before)/states, 1.15*(16+2*8), "after %v states", states)
		}
	}, search.WithWorkers(1))
	require.NoError(t, err)
}

// chain finds the route 0, 1, 2, 3, whose moves after the first all have one cost, under one estimate.
func chain[C search.Cost](cost, estimate C) (search.Result[C, []int], error) {
	return search.Path(context.Background(), 0, func(s int) bool { return s == 3 }, func(int) C { return estimate },
		func(s int, to func(int, C)) {
			if s == 0 {
				to(1, 1)
			} else {
				to(s+1, cost)
			}
		})
}

func refused[C search.Cost](t *testing.T, cost, estimate C, message string) {
	result, err := chain(cost, estimate)
	require.ErrorIs(t, err, search.ErrBadCost)
	require.ErrorContains(t, err, message)
	assert.False(t, result.Found)
	assert.Less(t, result.Bound, result.Cost)
}

func TestBadCostsAreNamed(t *testing.T) {
	refused(t, -1, 0, "the move from 1 to 2 costs -1, which is negative")
	refused(t, math.NaN(), 0, "the move from 1 to 2 costs NaN")
	refused(t, 1, math.NaN(), "the estimate for 0 is NaN")
	refused[int8](t, 64, 0, "the move from 2 to 3 costs 64, which overflows int8 when added to 65")
	refused[uint8](t, 128, 0, "overflows uint8")
	refused(t, math.MaxFloat64, 0, "overflows float64")
	refused(t, math.Inf(1), 0, "costs +Inf")

	_, err := search.Path(t.Context(), math.NaN(), func(float64) bool { return false }, func(float64) int { return 0 }, func(float64, func(float64, int)) {})
	assert.ErrorContains(t, err, "the state NaN holds a NaN")
}

func TestExtremeCostsAndEstimates(t *testing.T) {
	result, err := chain[uint8](127, 200)
	require.NoError(t, err)
	assert.Equal(t, search.Result[uint8, []int]{Found: true, Cost: 255, Node: []int{0, 1, 2, 3}, Bound: 255, Expanded: 3}, result)

	negative, err := chain(1, math.MinInt)
	require.NoError(t, err)
	assert.Equal(t, 3, negative.Cost)

	hopeless, err := chain(1, math.Inf(1))
	require.NoError(t, err)
	assert.Equal(t, search.Result[float64, []int]{Cost: math.Inf(1), Bound: math.Inf(1)}, hopeless)
}

func TestPathPassesOnPanics(t *testing.T) {
	inBubble(t, func(t *testing.T, _ int, opt search.Option) {
		p := recovered(t, func() {
			_, _ = search.Path(t.Context(), any(0), func(any) bool { return false }, func(any) int { return 0 },
				func(_ any, to func(any, int)) { to([]int{}, 1) }, opt)
		})
		assert.ErrorContains(t, p, "unhashable")

		result, err := crossField(50, false, func(s square) {
			if s.x+s.y == 20 {
				runtime.Goexit()
			}
		}, opt)
		require.ErrorIs(t, err, kprio.ErrGoexit)
		assert.LessOrEqual(t, result.Bound, 20)
	})
}
