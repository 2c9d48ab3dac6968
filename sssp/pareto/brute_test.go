package pareto

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio/sssp/graph"
)

type testArc struct {
	from, to int
	costs    []uint64
}

// An instance has integer costs. Where tenths is set, the graph gets a tenth of each as a real.
type instance struct {
	nodes, costs int
	arcs         []testArc // in order of from, as in a graph
	tenths       bool
}

func (in instance) graph(t require.TestingT) *Graph {
	var costs []*graph.Graph
	for c := range in.costs {
		var integers []graph.Edge[uint64]
		var reals []graph.Edge[float64]
		for _, arc := range in.arcs {
			integers = append(integers, graph.Edge[uint64]{From: arc.from, To: arc.to, Weight: arc.costs[c]})
			reals = append(reals, graph.Edge[float64]{From: arc.from, To: arc.to, Weight: float64(arc.costs[c]) / 10})
		}
		g, err := graph.FromEdges(in.nodes, integers, false)
		if in.tenths {
			g, err = graph.FromEdges(in.nodes, reals, false)
		}
		require.NoError(t, err)
		costs = append(costs, g)
	}
	g, err := NewGraph(costs...)
	require.NoError(t, err)
	return g
}

// drawInstance draws a graph in which most arcs join near nodes, so that it has chains and many routes
// from the first node to the last.
func drawInstance(t *rapid.T, weights ...*rapid.Generator[uint64]) instance {
	in := instance{nodes: rapid.IntRange(1, 12).Draw(t, "nodes"), costs: rapid.SampledFrom([]int{2, 2, 2, 2, 3, 3, 4, 5, 8}).Draw(t, "costs")}
	weight := weights[rapid.IntRange(0, len(weights)-1).Draw(t, "weights")]
	for from := range in.nodes {
		for range rapid.SampledFrom([]int{3, 2, 4, 1, 2, 3, 0}).Draw(t, "degree") {
			to := from + rapid.SampledFrom([]int{1, 1, 2, -1, 1, 3, 0, -3}).Draw(t, "hop")
			in.arcs = append(in.arcs, testArc{from, min(max(to, 0), in.nodes-1), rapid.SliceOfN(weight, in.costs, in.costs).Draw(t, "arc")})
		}
	}
	return in
}

var (
	tiny  = rapid.Uint64Range(0, 2)
	small = rapid.Map(rapid.Uint64(), func(x uint64) uint64 { return x * 0x9e3779b97f4a7c15 >> 57 }) // evenly spread
	// large has sums that differ by less than a float64 can tell.
	large = rapid.Custom(func(t *rapid.T) uint64 { return tiny.Draw(t, "high")<<55 + small.Draw(t, "low") })
	huge  = rapid.OneOf(small, small, rapid.Uint64Range(1<<62, math.MaxUint64))
)

// sum adds the costs of a path, and gives the greatest uint64 for a sum that is too large.
func (in instance) sum(path []uint32) []uint64 {
	sums := make([]uint64, in.costs)
	for c := range sums {
		var sum big.Int
		for _, arc := range path {
			sum.Add(&sum, new(big.Int).SetUint64(in.arcs[arc].costs[c]))
		}
		if sums[c] = math.MaxUint64; sum.IsUint64() && sum.Uint64() < overflowed {
			sums[c] = sum.Uint64()
		}
	}
	return sums
}

func (in instance) value(sum uint64) float64 {
	if in.tenths {
		return float64(sum) / 10
	}
	return float64(sum)
}

func (in instance) within(limits []float64, sums []uint64) bool {
	for c, limit := range limits {
		if in.value(sums[c]) > limit {
			return false
		}
	}
	return true
}

func addToFront(front *[][]uint64, sums []uint64) bool {
	if slices.ContainsFunc(*front, func(p []uint64) bool { return Dominates(p, sums) || slices.Equal(p, sums) }) {
		return false
	}
	*front = append(slices.DeleteFunc(*front, func(p []uint64) bool { return Dominates(sums, p) }), sums)
	return true
}

// bruteForce tries every route on which no node comes twice.
func (in instance) bruteForce(q Query) (front [][]uint64) {
	visited := make([]bool, in.nodes)
	var visit func(node int, path []uint32)
	visit = func(node int, path []uint32) {
		if node == int(q.Target) {
			if sums := in.sum(path); in.within(q.Max, sums) {
				addToFront(&front, sums)
			}
			return
		}
		visited[node] = true
		for i, arc := range in.arcs {
			if arc.from == node && !visited[arc.to] {
				visit(arc.to, append(path, uint32(i)))
			}
		}
		visited[node] = false
	}
	visit(int(q.Source), nil)
	slices.SortFunc(front, Compare)
	return front
}

// checked returns the points' costs, having checked that each is the sum over its route.
func (in instance) checked(t require.TestingT, q Query, r *Result) (points [][]uint64) {
	for _, p := range r.Points {
		route, sums := p.Route(), in.sum(p.Arcs())
		require.Equal(t, [2]uint32{q.Source, q.Target}, [2]uint32{route[0], route[len(route)-1]})
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(route))), len(route), "a node comes twice in %v", route)
		for i, arc := range p.Arcs() {
			require.Equal(t, [2]int{int(route[i]), int(route[i+1])}, [2]int{in.arcs[arc].from, in.arcs[arc].to})
		}
		for c, cost := range p.Costs {
			require.Equal(t, in.value(sums[c]), cost.Float64())
			if exact, ok := cost.Uint64(); !in.tenths {
				require.True(t, ok && exact == sums[c], "%v is not %d", cost, sums[c])
			}
		}
		points = append(points, sums)
	}
	return points
}

func (in instance) drawQuery(t *rapid.T, limited bool) Query {
	q := Query{Target: uint32(in.nodes - 1)}
	if rapid.IntRange(0, 4).Draw(t, "any ends") == 4 {
		node := rapid.Uint32Range(0, q.Target)
		q.Source, q.Target = node.Draw(t, "source"), node.Draw(t, "target")
	}
	if front := in.bruteForce(q); limited && front != nil {
		for c := range in.costs {
			at := in.value(rapid.SampledFrom(front).Draw(t, "limit")[c])
			q.Max = append(q.Max, rapid.SampledFrom([]float64{math.Inf(1), at, at, max(0, at-0.05)}).Draw(t, "near"))
		}
	}
	return q
}

// drawSearch solves a query in one of the ways in which Search could on a larger graph or machine.
func drawSearch(t *rapid.T, g *Graph, q Query, maxLabels int64) (*Result, error) {
	s, err := g.newSearch(context.Background(), q, Options{Workers: rapid.IntRange(1, 4).Draw(t, "workers"), MaxLabels: maxLabels})
	require.NoError(t, err)
	defer s.stop(nil)
	s.mostAhead = rapid.SampledFrom([]int{1000, 0, 3}).Draw(t, "most ahead")
	switch way := rapid.IntRange(0, 3).Draw(t, "way"); {
	case way == 0 && len(g.units) == 3:
		return lockstep[uint64, [3]uint64](t, s, "ws", 5, 0, 2)
	case way == 0:
		return lockstep[uint64, [MaxCosts]uint64](t, s, "structk", 5, 3, 2)
	case way < 3:
		s.patience, s.smallSpan = 0, rapid.IntRange(0, 6).Draw(t, "small span")
	}
	return s.run()
}

// check runs a property on more cases than rapid's default, since each takes microseconds.
func check(t *testing.T, property func(*rapid.T)) {
	for range 10 {
		rapid.Check(t, property)
	}
}

func TestTheFrontIsThatOfBruteForce(t *testing.T) {
	check(t, func(t *rapid.T) {
		in := drawInstance(t, small, small, tiny)
		in.tenths = rapid.Bool().Draw(t, "tenths")
		q := in.drawQuery(t, rapid.Bool().Draw(t, "limited"))
		r, err := drawSearch(t, in.graph(t), q, 0)
		require.NoError(t, err)
		require.Equal(t, in.bruteForce(q), in.checked(t, q, r))
	})
}

func TestLargeSumsAreExactOrAnError(t *testing.T) {
	check(t, func(t *rapid.T) {
		in := drawInstance(t, large, huge)
		q := in.drawQuery(t, false)
		front := in.bruteForce(q)
		fitting := slices.DeleteFunc(slices.Clone(front), func(p []uint64) bool { return slices.Contains(p, math.MaxUint64) })
		r, err := drawSearch(t, in.graph(t), q, 0)
		require.Equal(t, len(fitting) < len(front), errors.Is(err, ErrOverflow), err)
		require.ElementsMatch(t, fitting, in.checked(t, q, r))
	})
}

func TestAToleranceCoversTheFront(t *testing.T) {
	check(t, func(t *rapid.T) {
		in := drawInstance(t, small, tiny)
		q := in.drawQuery(t, rapid.Bool().Draw(t, "limited"))
		q.Tolerance = rapid.SampledFrom([]float64{0.3, 0.1, 0.02, 1, 5, 1e300}).Draw(t, "tolerance")
		r, err := drawSearch(t, in.graph(t), q, 0)
		require.NoError(t, err)
		front, points := in.bruteForce(q), in.checked(t, q, r)
		for _, p := range points {
			require.True(t, in.within(q.Max, p))
			require.False(t, slices.ContainsFunc(points, func(other []uint64) bool { return Dominates(other, p) }))
		}
		requireCover(t, points, front, q.Tolerance)
	})
}

func requireCover(t require.TestingT, points, front [][]uint64, tolerance float64) {
	for _, exact := range front {
		covered := slices.ContainsFunc(points, func(p []uint64) bool {
			return slices.EqualFunc(p, exact, func(a, b uint64) bool { return float64(a) <= (1+tolerance)*float64(b) })
		})
		require.True(t, covered, "nothing covers %v", exact)
	}
}

func TestAStoppedSearchReturnsOnlyPointsOfTheFront(t *testing.T) {
	partial := 0
	check(t, func(t *rapid.T) {
		in := drawInstance(t, small, small, tiny)
		q := in.drawQuery(t, false)
		r, err := drawSearch(t, in.graph(t), q, rapid.Int64Range(1, 40).Draw(t, "labels"))
		front, points := in.bruteForce(q), in.checked(t, q, r)
		if err == nil {
			require.Equal(t, front, points)
			return
		}
		require.ErrorIs(t, err, ErrLabels)
		require.Subset(t, front, points)
		if 0 < len(points) && len(points) < len(front) {
			partial++
		}
	})
	require.Positive(t, partial)
}
