package sssp_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"pgregory.net/rapid"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/sssp"
	"github.com/kprio/kprio/sssp/graph"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var allQueues = []kprio.Queue{kprio.CentralK, kprio.HybridK, kprio.WS, kprio.StructK}

// bellmanFord shares no code with the solvers. It leaves out the nodes without a path.
func bellmanFord[W uint64 | float64](edges []graph.Edge[W], source int) map[int]W {
	dist := map[int]W{source: 0}
	for changed := true; changed; {
		changed = false
		for _, e := range edges {
			from, reached := dist[e.From]
			if to, known := dist[e.To]; reached && (!known || from+e.Weight < to) {
				dist[e.To], changed = from+e.Weight, true
			}
		}
	}
	return dist
}

// checkAgainstBellmanFord solves a random graph both ways, and checks distances, counts and routes.
func checkAgainstBellmanFord[W uint64 | float64](t *rapid.T, weights *rapid.Generator[W], value func(sssp.Distance) W) {
	nodes := rapid.IntRange(1, 20).Draw(t, "nodes")
	node := rapid.IntRange(0, nodes-1)
	edges := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) graph.Edge[W] {
		return graph.Edge[W]{From: node.Draw(t, "from"), To: node.Draw(t, "to"), Weight: weights.Draw(t, "weight")}
	}), nodes, 4*nodes).Draw(t, "edges")
	source := node.Draw(t, "source")
	g, err := graph.FromEdges(nodes, edges, false)
	require.NoError(t, err)
	want := bellmanFord(edges, source)

	sequential, err := sssp.Sequential(g, uint32(source))
	require.NoError(t, err)
	require.Zero(t, sequential.Wasted())
	parallel, err := sssp.Solve(context.Background(), g, uint32(source), sssp.Options{
		Workers: rapid.IntRange(1, 4).Draw(t, "workers"),
		Queue:   rapid.SampledFrom(allQueues).Draw(t, "queue"),
		K:       rapid.SampledFrom([]int{0, 1, 4, 512}).Draw(t, "k"),
		Nearby:  rapid.Bool().Draw(t, "nearby"),
	})
	require.NoError(t, err)
	require.GreaterOrEqual(t, parallel.Wasted(), 0)

	for _, r := range []*sssp.Result{sequential, parallel} {
		require.Equal(t, len(want), r.Reached)
		for v := range nodes {
			d, reached := want[v]
			require.Equal(t, !reached, r.Distance(uint32(v)).IsInf())
			parent, hasParent := r.Parent(uint32(v))
			require.Equal(t, reached && v != source, hasParent)
			if hasParent {
				require.True(t, slices.ContainsFunc(edges, func(e graph.Edge[W]) bool {
					return e.From == int(parent) && e.To == v && want[e.From]+e.Weight == d
				}), "no shortest path comes to %d from %d", v, parent)
			}
			if reached {
				require.Equal(t, d, value(r.Distance(uint32(v))))
				require.Equal(t, climb(t, r, uint32(v), nodes), r.Route(uint32(v)))
			} else {
				require.Nil(t, r.Route(uint32(v)))
			}
		}
	}
}

// climb returns the path from the root of the tree to node, and fails on a cycle.
func climb(t require.TestingT, r *sssp.Result, node uint32, nodes int) (path []uint32) {
	for ok := true; ok; node, ok = r.Parent(node) {
		path = slices.Insert(path, 0, node)
		require.LessOrEqual(t, len(path), nodes, "the tree has a cycle")
	}
	return path
}

func TestIntegerWeights(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		heaviest := rapid.SampledFrom([]uint64{0, 2, 1000, 1 << 30, math.MaxUint32, 1 << 58}).Draw(t, "heaviest")
		checkAgainstBellmanFord(t, rapid.Uint64Range(0, heaviest), func(d sssp.Distance) uint64 {
			exact, ok := d.Uint64()
			require.True(t, ok)
			return exact
		})
	})
}

func TestRealWeights(t *testing.T) {
	kinds := []*rapid.Generator[float64]{
		rapid.Float64Range(0, 10),
		rapid.SampledFrom([]float64{0, 0.25, 1, 1 << 60}),            // stored as float32
		rapid.SampledFrom([]float64{0, 5e-324, 0.1, 0.2, 0.3, 1e17}), // small ones are lost in rounding
	}
	rapid.Check(t, func(t *rapid.T) {
		checkAgainstBellmanFord(t, kinds[rapid.IntRange(0, len(kinds)-1).Draw(t, "kind")], sssp.Distance.Float64)
	})
}

// These graphs are large enough for the workers of the paper's algorithm to race.
func TestQueuesAgreeWithSequential(t *testing.T) {
	dense, err := graph.Gnp(520, 0.5, 1) // with degrees on both sides of 256
	require.NoError(t, err)
	uniform, err := graph.Uniform(3000, 12000, 1)
	require.NoError(t, err)
	grid, err := graph.Grid(60, 60, 1)
	require.NoError(t, err)

	for name, g := range map[string]*graph.Graph{"dense": dense, "uniform": uniform, "grid": grid} {
		want, err := sssp.Sequential(g, 0)
		require.NoError(t, err)
		for _, queue := range allQueues {
			for workers, nearby := range map[int]bool{1: false, 2: true, 3: false, 8: true} {
				t.Run(fmt.Sprint(name, "/", queue, "/", workers), func(t *testing.T) {
					got, err := sssp.Solve(t.Context(), g, 0, sssp.Options{Workers: workers, Queue: queue, K: 16, Nearby: nearby})
					require.NoError(t, err)
					for node := range uint32(g.Nodes()) {
						if got.Distance(node) != want.Distance(node) {
							t.Fatalf("node %d is at %v, want %v", node, got.Distance(node), want.Distance(node))
						}
					}
					last := uint32(g.Nodes() - 1)
					assert.Equal(t, want.Route(last), got.Route(last))
					assert.GreaterOrEqual(t, got.Wasted(), 0)
					if workers == 1 {
						assert.Zero(t, got.Wasted(), "one worker has a strict queue")
					}
				})
			}
		}
	}
}

// Behind one heavy arc, all nodes are near to each other: more than one task can keep.
func TestNearbyNodes(t *testing.T) {
	const side = 20
	edges := []graph.Edge[float64]{{From: 0, To: 1, Weight: 1 << 20}}
	for u := 1; u <= side*side; u++ {
		for _, v := range []int{u + 1, u + side} {
			edges = append(edges, graph.Edge[float64]{From: u, To: min(v, side*side), Weight: float64(u * v % 7)})
		}
	}
	for leaf := side*side + 1; leaf < 2*side*side; leaf++ {
		edges = append(edges, graph.Edge[float64]{From: 1, To: leaf, Weight: 1})
	}
	want := bellmanFord(edges, 0)
	forEachSolver(t, len(want), edges, func(r *sssp.Result, err error) {
		require.NoError(t, err)
		for node, d := range want {
			require.Equal(t, d, r.Distance(uint32(node)).Float64())
		}
	})
}

// Node 2 is queued by its longer path. A batch that holds it with node 1 relaxes it too early.
func TestOneWorkerWastesNothing(t *testing.T) {
	g, err := graph.FromEdges(3, append(chain(1, 1), graph.Edge[int]{From: 0, To: 2, Weight: 7}), false)
	require.NoError(t, err)
	for _, nearby := range []bool{false, true} {
		r, err := sssp.Solve(t.Context(), g, 0, sssp.Options{Workers: 1, Queue: kprio.HybridK, K: 8, Nearby: nearby})
		require.NoError(t, err)
		assert.Zero(t, r.Wasted())
	}
}

func TestZeroOptions(t *testing.T) {
	g, err := graph.FromEdges(3, chain(1, 2), false)
	require.NoError(t, err)
	for _, opts := range []sssp.Options{{}, {Workers: 3}, {Queue: kprio.WS}, {K: 4}} {
		expectAt(t, 2, "3")(sssp.Solve(t.Context(), g, 0, opts))
	}
}

func TestEveryArcOfALargeNodeIsRelaxed(t *testing.T) {
	for _, arcs := range []int{3, 4, 5, 255, 256, 257, 1024, 1025, 9000} {
		var star []graph.Edge[int]
		for i := 1; i <= arcs; i++ {
			star = append(star, graph.Edge[int]{From: 0, To: i, Weight: i})
		}
		forEachSolver(t, arcs+1, star, func(r *sssp.Result, err error) {
			require.NoError(t, err)
			for i := range arcs + 1 {
				assert.Equal(t, float64(i), r.Distance(uint32(i)).Float64())
			}
		})
	}
}

func forEachSolver[W graph.Number](t *testing.T, nodes int, edges []graph.Edge[W], check func(*sssp.Result, error)) {
	t.Helper()
	g, err := graph.FromEdges(nodes, edges, false)
	require.NoError(t, err)
	check(sssp.Sequential(g, 0))
	opts := sssp.DefaultOptions()
	opts.Workers = 2
	check(sssp.Solve(t.Context(), g, 0, opts))
	opts.Nearby = false
	check(sssp.Solve(t.Context(), g, 0, opts))
}

func chain[W graph.Number](weights ...W) (edges []graph.Edge[W]) {
	for i, w := range weights {
		edges = append(edges, graph.Edge[W]{From: i, To: i + 1, Weight: w})
	}
	return edges
}

// expectAt checks the distance to one node, or that it overflows if want is empty.
func expectAt(t *testing.T, node uint32, want string) func(*sssp.Result, error) {
	return func(r *sssp.Result, err error) {
		t.Helper()
		if want == "" {
			require.ErrorIs(t, err, sssp.ErrOverflow)
			assert.ErrorContains(t, err, fmt.Sprint("node ", node))
		} else if assert.NoError(t, err) {
			assert.Equal(t, want, r.Distance(node).String())
		}
	}
}

func TestIntegersStayExact(t *testing.T) {
	for _, sum := range []uint64{1<<31 - 1, 1 << 31, 1<<32 - 1, 1 << 32, 1<<53 + 1, 1 << 63, math.MaxUint64 - 1} {
		forEachSolver(t, 4, chain(sum/2, sum-sum/2), expectAt(t, 2, strconv.FormatUint(sum, 10)))
	}
}

func TestOverflow(t *testing.T) {
	forEachSolver(t, 3, chain[uint64](1<<63, 1<<63), expectAt(t, 2, ""))
	forEachSolver(t, 3, chain[uint64](1<<63, 1<<63-1), expectAt(t, 2, ""))
	forEachSolver(t, 3, chain(1e308, 1e308), expectAt(t, 2, ""))
}

func TestOverflowOffTheShortestPathsIsHarmless(t *testing.T) {
	integers := append(chain[uint64](5, math.MaxUint64), graph.Edge[uint64]{From: 0, To: 2, Weight: 7})
	forEachSolver(t, 4, integers, expectAt(t, 2, "7"))
	reals := append(chain(1e308, 1e308), graph.Edge[float64]{From: 0, To: 2, Weight: 1.5e308})
	forEachSolver(t, 4, reals, expectAt(t, 2, "1.5e+308"))
}

func TestDistanceText(t *testing.T) {
	for _, want := range []string{"0", "7", "2.5", "0.30000000000000004", "1234567.5", "0.000001", "1e-07", "1e+21"} {
		weight, err := strconv.ParseFloat(want, 64)
		require.NoError(t, err)
		forEachSolver(t, 3, chain(weight), expectAt(t, 1, want))
	}
	forEachSolver(t, 3, chain(1), expectAt(t, 2, "inf"))
	forEachSolver(t, 3, chain(1.5), expectAt(t, 2, "inf"))
}

func TestBadArguments(t *testing.T) {
	g, err := graph.Grid(2, 2, 1)
	require.NoError(t, err)
	for want, opts := range map[string]sssp.Options{
		"workers is -1":         {Workers: -1},
		"workers is 4097":       {Workers: kprio.MaxWorkers + 1, Queue: kprio.WS},
		"k is -1":               {Workers: 1, Queue: kprio.WS, K: -1},
		`unknown queue "stack"`: {Workers: 1, Queue: "stack"},
	} {
		_, err := sssp.Solve(t.Context(), g, 0, opts)
		assert.ErrorContains(t, err, want)
	}
	_, err = sssp.Sequential(g, 4)
	assert.ErrorContains(t, err, "source 4")
	_, err = sssp.Search(t.Context(), g, sssp.Query{}, sssp.Options{})
	assert.ErrorContains(t, err, "no source")
	_, err = sssp.Search(t.Context(), g, sssp.Query{Sources: []uint32{0}, Target: new(uint32(4))}, sssp.Options{})
	assert.ErrorContains(t, err, "target 4")
	_, err = sssp.Sequential(new(graph.Graph), 0)
	assert.ErrorContains(t, err, "source 0")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = sssp.Solve(ctx, g, 0, sssp.DefaultOptions())
	assert.ErrorIs(t, err, context.Canceled)
	_, err = sssp.SearchSequential(ctx, g, sssp.Query{Sources: []uint32{0}})
	assert.ErrorIs(t, err, context.Canceled)
}
