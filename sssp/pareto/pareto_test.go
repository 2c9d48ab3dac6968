package pareto

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/verify/realgraphs/fronts"
	"github.com/kprio/kprio/sssp/graph"
)

func TestKnownFronts(t *testing.T) {
	graphs := map[string]*Graph{}
	for _, q := range fronts.Queries(t) {
		t.Run(q.String(), func(t *testing.T) {
			if (testing.Short() || race) && q.Points > 100 {
				t.Skip("a large front")
			}
			if graphs[q.Graph] == nil {
				g, err := NewGraph(fronts.Load(t, q.Graph)...)
				require.NoError(t, err)
				graphs[q.Graph] = g
			}
			g := graphs[q.Graph]
			r, err := g.Search(t.Context(), Query{Source: q.Source, Target: q.Target}, Options{Workers: 3})
			require.NoError(t, err)
			var sums, routeSums [3]uint64
			for _, p := range r.Points {
				arcs := p.Arcs()
				for c, cost := range p.Costs {
					sums[c] += cost.units
					for _, arc := range arcs {
						routeSums[c] += g.network.costs[c][arc]
					}
				}
			}
			assert.Equal(t, q.Points, len(r.Points))
			assert.Equal(t, q.Sums, sums)
			assert.Equal(t, q.Sums, routeSums)
		})
	}
}

// grid has streets both ways, some of them missing, with random costs.
func grid(side, costs int, seed uint64) instance {
	in, random := instance{nodes: side * side, costs: costs}, rand.New(rand.NewPCG(seed, 0))
	for from := range in.nodes {
		for _, to := range []int{from - side, from - 1, from + 1, from + side} {
			if 0 <= to && to < in.nodes && (to/side == from/side || to%side == from%side && min(from, to)%7 < 5) {
				arc := testArc{from, to, nil}
				for range costs {
					arc.costs = append(arc.costs, random.Uint64N(50))
				}
				in.arcs = append(in.arcs, arc)
			}
		}
	}
	return in
}

// bellmanFord finds a front on a graph that is too large for brute force.
func (in instance) bellmanFord(q Query) [][]uint64 {
	type label struct {
		node int
		sums []uint64
	}
	at := make([][][]uint64, in.nodes)
	for queue := []label{{int(q.Source), make([]uint64, in.costs)}}; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		if !in.within(q.Max, l.sums) || !addToFront(&at[l.node], l.sums) {
			continue
		}
		for _, arc := range in.arcs {
			if arc.from == l.node {
				sums := slices.Clone(l.sums)
				for c := range sums {
					sums[c] += arc.costs[c]
				}
				queue = append(queue, label{arc.to, sums})
			}
		}
	}
	return slices.SortedFunc(slices.Values(at[q.Target]), Compare)
}

// On these graphs the spans are cut several times over, and the workers run at the same time.
func TestGrids(t *testing.T) {
	for seed, size := range [][2]int{{16, 2}, {16, 2}, {16, 2}, {16, 2}, {9, 3}, {9, 3}, {7, 4}, {6, 6}} {
		in := grid(size[0], size[1], uint64(seed))
		g, q := in.graph(t), Query{Target: uint32(in.nodes - 1)}
		if seed%2 == 1 {
			q.Max = slices.Repeat([]float64{math.Inf(1)}, in.costs)
			q.Max[seed/2%2] = 45 * float64(size[0])
		}
		front := in.bellmanFord(q)
		require.Greater(t, len(front), 5)
		for _, workers := range []int{1, 2, 80} {
			for _, q.Tolerance = range []float64{0, 0.02, 0.3} {
				s, err := g.newSearch(t.Context(), q, Options{Workers: workers})
				require.NoError(t, err)
				s.patience, s.smallSpan = 0, 10
				r, err := s.run()
				require.NoError(t, err)
				points := in.checked(t, q, r)
				if requireCover(t, points, front, q.Tolerance); q.Tolerance == 0 {
					require.Equal(t, front, points)
				} else if q.Tolerance > 0.1 {
					require.Less(t, len(points), len(front))
				}
			}
		}
	}
}

// doublings is a chain whose front has a point for each way to share 2^steps - 1 between two costs.
func doublings(steps, costs int) (instance, Query) {
	in := instance{nodes: steps + 1, costs: costs}
	for i := range 2 * steps {
		in.arcs = append(in.arcs, testArc{i / 2, i/2 + 1, make([]uint64, costs)})
		in.arcs[i].costs[i%2] = 1 << (i / 2)
	}
	return in, Query{Target: uint32(steps)}
}

func TestAnExponentialFront(t *testing.T) {
	for _, costs := range []int{2, 3} {
		in, q := doublings(30, costs)
		g := in.graph(t)
		ctx, cancel := context.WithCancel(t.Context())
		r, err := g.Search(ctx, q, Options{Workers: 1, Progress: func(int64) { cancel() }})
		require.ErrorIs(t, err, context.Canceled)
		require.NotEmpty(t, r.Points)
		assert.Less(t, r.Expanded, int64(200_000))

		r, err = g.Search(ctx, q, Options{})
		require.ErrorIs(t, err, context.Canceled)
		assert.Empty(t, r.Points)

		q.Tolerance = 1
		r, err = g.Search(t.Context(), q, Options{Workers: 1, MaxLabels: 5e6})
		require.NoError(t, err)
		var sample [][]uint64
		for x := uint64(1); x < 1<<30; x += x/3 + 1 {
			sample = append(sample, []uint64{x, 1<<30 - 1 - x, 0}[:costs], []uint64{1<<30 - 1 - x, x, 0}[:costs])
		}
		requireCover(t, in.checked(t, q, r), sample, q.Tolerance)
	}
}

func TestReals(t *testing.T) {
	// The first cost of each arc: 0 → 1 → 2, and 0 → 2. The second is 1 on each.
	for _, c := range []struct {
		weights [3]float64
		want    string
	}{
		{[3]float64{0.1, 0.2, 0.3}, "[[0.3 1]]"},
		{[3]float64{0.1, 0.7, 0.8}, "[[0.8 1]]"}, // as float64, the sum is less
		{[3]float64{0.25, 0.5, 1e9}, "[[0.75 2] [1000000000 1]]"},
		{[3]float64{1e-300, 2e-300, 4e-300}, "[[3e-300 2] [4e-300 1]]"},
		{[3]float64{0x1p990, 0x1p990, 0x1p990}, "[[1.0463951242053"},
		{[3]float64{math.Pi, math.E, 7}, "[[5.85987448204883"},
		{[3]float64{1e300, 0.5, 0.25}, "[[0.25 1]]"},
		{[3]float64{0.25, 0.5, 1e300}, "overflow"},
		{[3]float64{1e300, 1e300, 0.25}, "too many orders of magnitude"},
		{[3]float64{1e308, 1e308, -1}, "overflow"},
	} {
		var costs []*graph.Graph
		for _, w := range [][3]float64{c.weights, {1, 1, 1}} {
			edges := []graph.Edge[float64]{{From: 0, To: 1, Weight: w[0]}, {From: 1, To: 2, Weight: w[1]}, {From: 0, To: 2, Weight: w[2]}}
			if c.weights[2] < 0 {
				edges = edges[:2]
			}
			cost, err := graph.FromEdges(3, edges, false)
			require.NoError(t, err)
			costs = append(costs, cost)
		}
		g, err := NewGraph(costs...)
		require.NoError(t, err)
		r, err := g.Search(t.Context(), Query{Target: 2}, Options{})
		var points [][]Cost
		for _, p := range r.Points {
			points = append(points, p.Costs)
		}
		assert.Contains(t, fmt.Sprint(points, err), c.want, c.weights)
	}
}

func TestBadArguments(t *testing.T) {
	arcs := func(nodes int, ends ...int) *graph.Graph {
		var edges []graph.Edge[int]
		for e := range slices.Chunk(ends, 2) {
			edges = append(edges, graph.Edge[int]{From: e[0], To: e[1]})
		}
		g, err := graph.FromEdges(nodes, edges, false)
		require.NoError(t, err)
		return g
	}
	a := arcs(3, 0, 2, 1, 2)
	for _, other := range []*graph.Graph{arcs(4, 0, 2, 1, 2), arcs(3, 0, 2), arcs(3, 0, 2, 1, 0), arcs(3, 0, 2, 0, 2), arcs(3, 1, 2, 1, 2)} {
		_, err := NewGraph(a, a, other)
		assert.ErrorContains(t, err, "costs 1 and 3 do not have the same")
	}
	for _, n := range []int{0, 1, 9} {
		_, err := NewGraph(slices.Repeat([]*graph.Graph{a}, n)...)
		assert.ErrorContains(t, err, "from 2 to 8 costs")
	}
	assert.PanicsWithValue(t, "pareto: one of costs is nil", func() { _, _ = NewGraph(a, nil) })

	g, err := NewGraph(a, a)
	require.NoError(t, err)
	for want, c := range map[string]struct {
		Query
		Options
	}{
		"source 3":          {Query: Query{Source: 3}},
		"target 3":          {Query: Query{Target: 3}},
		"needs a limit":     {Query: Query{Max: []float64{1}}},
		"must be 0 or more": {Query: Query{Max: []float64{1, math.NaN()}}},
		"tolerance is -1":   {Query: Query{Tolerance: -1}},
		"workers is -1":     {Options: Options{Workers: -1}},
		"labels is -1":      {Options: Options{MaxLabels: -1}},
	} {
		_, err := g.Search(t.Context(), c.Query, c.Options)
		assert.ErrorContains(t, err, want)
	}
}
