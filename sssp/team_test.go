package sssp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/shapes"
	"github.com/kprio/kprio/sssp/graph"
)

// WithCores lets that many workers in, whatever the machine has, and on graphs of any size.
func WithCores(t *testing.T, n int) {
	realCores, realSize := cores, smallGraph
	cores, smallGraph = func() int { return n }, 0
	t.Cleanup(func() { cores, smallGraph = realCores, realSize })
}

func sameDistances(t require.TestingT, nodes int, want, got *Result) {
	require.Equal(t, want.Reached, got.Reached)
	for node := range uint32(nodes) {
		if got.Distance(node) != want.Distance(node) {
			require.Equal(t, want.Distance(node), got.Distance(node), "node %d", node)
		}
	}
}

// teamwork returns the sum of the workers' tallies in a Searcher's last query, and how many of them ran.
func teamwork(s *Searcher) (sum tally, workers int) {
	switch s := s.solver.(type) {
	case *search[uint32, int32]:
		return teamworkOf(s.team)
	case *search[uint32, uint64]:
		return teamworkOf(s.team)
	}
	panic("not a graph of small integers")
}

func teamworkOf[W graph.Weight, D label](t *team[W, D]) (sum tally, workers int) {
	if t == nil {
		return sum, 0
	}
	for _, w := range t.workers {
		workers += count(w != nil)
	}
	return t.settled(), workers
}

// The default options may take 1.2 times as long as the sequential solver. By counts, they may relax a fifth
// more, and lose no more in all than a fifth of the search beside the half of their work that two workers save.
func TestDefaultIsNeverFarBehindSequential(t *testing.T) {
	workerCounts := []int{2, 8, kprio.MaxWorkers}
	if raceDetector {
		workerCounts = []int{8}
	}
	for _, shape := range shapes.All {
		t.Run(shape.Name, func(t *testing.T) {
			if raceDetector && !slices.Contains([]string{"squares", "strip-heavy", "random-then-squares"}, shape.Name) {
				t.Skip("too slow under the race detector")
			}
			g, err := shape.Graph(80_000)
			require.NoError(t, err)
			want, err := Sequential(g, 0)
			require.NoError(t, err)
			total := float64(nodeCost*g.Nodes() + g.Arcs())
			for _, workers := range workerCounts {
				WithCores(t, workers)
				s, err := NewSearcher(g, Options{Workers: workers})
				require.NoError(t, err)
				// A worker that loses its core to another process can add any amount of waste, so one run of a few must do.
				fault := "none yet"
				for try := 0; try < 8 && fault != ""; try++ {
					got, err := s.Search(t.Context(), Query{Sources: []uint32{0}})
					require.NoError(t, err)
					sameDistances(t, g.Nodes(), want, got)
					sum, ran := teamwork(s)
					t.Logf("%d of %d workers ran: %d of %d nodes wasted, %+v of %.0f", ran, workers, got.Wasted(), got.Reached, sum, total)
					switch fault = ""; {
					case float64(got.Relaxed) > 1.2*float64(want.Relaxed):
						fault = "too many nodes were relaxed"
					case float64(sum.repeated) > 0.2*total:
						fault = "too many arcs were followed"
					case float64(sum.repeated+sum.overhead-sum.work/2) > 0.2*total:
						fault = "the overhead was too great"
					case shape.Narrow && ran > 0:
						fault = "workers came in where they cannot pay"
					case shape.Broad && ran == 0:
						fault = "no worker came in"
					}
				}
				assert.Empty(t, fault, "%d workers", workers)
			}
		})
	}
}

// The frontier of a grid grows as the search goes.
func TestWorkersJoinAsTheSearchBroadens(t *testing.T) {
	WithCores(t, 2)
	g, err := graph.Grid(800, 800, 1)
	require.NoError(t, err)
	s, err := NewSearcher(g, Options{Workers: 2})
	require.NoError(t, err)
	wasAlone := func(source, target uint32) bool {
		_, err := s.Search(t.Context(), Query{Sources: []uint32{source}, Target: &target})
		require.NoError(t, err)
		search, ok := s.solver.(*search[uint32, int32])
		require.True(t, ok)
		require.NotNil(t, search.team)
		return search.team.alone
	}
	const middle = 400*800 + 400
	assert.True(t, wasAlone(0, 200))
	assert.False(t, wasAlone(middle, middle+390))
}

func TestNoMoreWorkersThanCores(t *testing.T) {
	g, err := graph.Uniform(30_000, 300_000, 1)
	require.NoError(t, err)
	for cores, want := range map[int]int{1: 0, 3: 3} {
		WithCores(t, cores)
		s, err := NewSearcher(g, Options{Workers: 64})
		require.NoError(t, err)
		_, err = s.Search(t.Context(), Query{Sources: []uint32{0}})
		require.NoError(t, err)
		_, ran := teamwork(s)
		assert.Equal(t, want, ran)
	}
}

// Small graphs never get workers, so this runs their phases by hand: any kinds, widths and budgets, in any order.
func TestPhasesInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.SampledFrom([]int{2, 10, 70, 600}).Draw(t, "nodes")
		degree := rapid.SampledFrom([]int{1, 3, 40}).Draw(t, "degree")
		g, err := graph.Uniform(nodes, degree*nodes, rapid.Uint64().Draw(t, "seed"))
		require.NoError(t, err)
		kinds := rapid.SampledFrom([]uint32{1, 3, 256}).Draw(t, "kinds of weight")
		reals := &graph.Flat[float64]{First: g.Uint32.First}
		for i := range g.Uint32.Arcs {
			arc := &g.Uint32.Arcs[i]
			arc.Weight %= kinds
			reals.Arcs = append(reals.Arcs, graph.Arc[float64]{To: arc.To, Weight: 0.1 * float64(arc.Weight)})
		}
		if rapid.Bool().Draw(t, "real") {
			checkPhases[float64, uint64](t, &graph.Graph{Float64: reals}, reals)
		} else {
			checkPhases[uint32, int32](t, g, g.Uint32)
		}
	})
}

func checkPhases[W graph.Weight, D label](t *rapid.T, g *graph.Graph, flat *graph.Flat[W]) {
	ctx, q := context.Background(), Query{Sources: []uint32{0}}
	workers := rapid.IntRange(2, 4).Draw(t, "workers")
	team := teamAtStart[W, D](t, g, flat, Options{
		Workers: workers, Nearby: true,
		Queue: kprio.Queue(rapid.SampledFrom(queues.Names()).Draw(t, "queue")), K: rapid.SampledFrom([]int{1, 16, 512}).Draw(t, "k"),
	})
	if rapid.Bool().Draw(t, "has a target") {
		q.Target = new(uint32(rapid.IntRange(0, g.Nodes()-1).Draw(t, "target")))
		team.goal = &team.dist[*q.Target]
	}
	// At a price of 0 tasks always find a crowd, and end their phase at once.
	team.price = rapid.SampledFrom([]int64{0, 10, 1e6}).Draw(t, "price")
	team.budget.open(rapid.SampledFrom([]int64{0, 2000, 1e9}).Draw(t, "stake"), 0)
	floor := uint64(0)
	for range rapid.IntRange(1, 12).Draw(t, "phases") {
		if !team.budget.solvent() || floor >= uint64(*team.goal) {
			break
		}
		team.width = rapid.SampledFrom([]float64{0, 1, 20, 1e9}).Draw(t, "width")
		if rapid.Bool().Draw(t, "sweep") {
			require.NoError(t, team.sweep(ctx, floor, team.probe(floor, nil)))
		} else {
			team.eachWaiting(floor, team.queue.Push)
			require.NoError(t, team.runTasks(ctx, rapid.IntRange(1, workers).Draw(t, "workers on tasks")))
		}
		floor = team.fence
	}
	team.handBack(floor, new(outlook))
	_, err := team.runSequential(ctx, new(outlook))
	require.NoError(t, err)

	want, err := SearchSequential(ctx, g, q)
	require.NoError(t, err)
	got := team.result()
	sameDistances(t, g.Nodes(), want, got)
	require.GreaterOrEqual(t, got.Wasted(), 0)
	for node := range uint32(min(g.Nodes(), 20)) {
		require.Equal(t, want.Route(node), got.Route(node))
	}
}

// teamAtStart returns a team for a search from node 0, which is waiting.
func teamAtStart[W graph.Weight, D label](t require.TestingT, g *graph.Graph, flat *graph.Flat[W], opts Options) *team[W, D] {
	solver, err := newSearch[W, D](g, flat, nil)
	require.NoError(t, err)
	s, ok := solver.(*search[W, D])
	require.True(t, ok)
	s.sources, s.dist[0], s.goal, s.trail.limit = []uint32{0}, 0, &s.infinite, 0
	return newTeam(s, opts.filled(), opts.Workers)
}

// eachPhase runs one phase of each kind over the whole of g, and passes on its error.
func eachPhase[D label](t *testing.T, ctx context.Context, g *graph.Graph, stake int64, check func(*team[uint32, D], error)) {
	for _, kind := range []string{"tasks", "sweep"} {
		t.Run(kind, func(t *testing.T) {
			team := teamAtStart[uint32, D](t, g, g.Uint32, Options{Workers: 2})
			team.price, team.width = math.MaxInt32, 1e15
			team.budget.open(stake, 0)
			if kind == "tasks" {
				team.queue.Push(0, 0)
				check(team, team.runTasks(ctx, 2))
			} else {
				check(team, team.sweep(ctx, 0, nil))
			}
		})
	}
}

func star(t *testing.T, leaves int, weight uint32) *graph.Graph {
	var edges []graph.Edge[uint32]
	for leaf := 1; leaf <= leaves; leaf++ {
		edges = append(edges, graph.Edge[uint32]{From: 0, To: leaf, Weight: weight})
	}
	g, err := graph.FromEdges(leaves+1, edges, true)
	require.NoError(t, err)
	return g
}

func TestWorkersRelaxEveryArcOfALargeNode(t *testing.T) {
	for _, leaves := range []int{3, 4, 5, manyArcs - 1, manyArcs, maxOffers, maxOffers + 1, 9000} {
		t.Run(fmt.Sprint(leaves), func(t *testing.T) {
			eachPhase(t, t.Context(), star(t, leaves, 7), 1e9, func(team *team[uint32, int32], err error) {
				require.NoError(t, err)
				assert.Equal(t, leaves+1, team.result().Reached)
			})
		})
	}
}

func TestWorkersNoticeANarrowLabel(t *testing.T) {
	eachPhase(t, t.Context(), star(t, 3, 1<<31), 1e9, func(_ *team[uint32, int32], err error) { assert.ErrorIs(t, err, errNarrow) })
}

func TestWorkersStopWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	eachPhase(t, ctx, star(t, 3, 1), 1e9, func(_ *team[uint32, int32], err error) { assert.ErrorIs(t, err, context.Canceled) })
}

// The window is far too wide for these graphs: without the budget, the first wastes relaxations and the second passes.
func TestWorkersGiveUp(t *testing.T) {
	for _, shape := range shapes.All {
		if shape.Name != "squares" && shape.Name != "path" {
			continue
		}
		g, err := shape.Graph(30_000)
		require.NoError(t, err)
		eachPhase(t, t.Context(), g, 1000, func(team *team[uint32, int32], err error) {
			require.NoError(t, err)
			assert.False(t, team.budget.solvent(), shape.Name)
			assert.Less(t, team.settled().work, 2*int64(team.work()), shape.Name)
		})
	}
}

func TestProbesFollowTheWork(t *testing.T) {
	g := star(t, 1000, 1) // the hub has a tenth of it
	team := teamAtStart[uint32, int32](t, g, g.Uint32, Options{Workers: 2})
	assert.InDelta(t, 1008, team.workOf(team.probe(0, nil)), 20)
	assert.InDelta(t, 1000, team.probes[probes-1], 2)
}
