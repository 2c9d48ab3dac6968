// Package fronts gives tests and benchmarks the graphs with several costs, and the queries on them whose
// answers outside solvers agree on.
package fronts

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/verify/realgraphs"
	"github.com/kprio/kprio/sssp/graph"
)

// A Query is a row of EXPECTED.tsv.
type Query struct {
	Graph          string
	Source, Target uint32 // counted from 0
	Points         int
	Sums           [3]uint64 // of each cost over the points
	Timed          bool
}

func (q Query) String() string { return fmt.Sprintf("%s-%d-%d", q.Graph, q.Source+1, q.Target+1) }

// Queries returns all the rows.
func Queries(tb testing.TB) (queries []Query) {
	text, err := os.ReadFile(realgraphs.FrontPath(tb, "EXPECTED.tsv"))
	require.NoError(tb, err)
	_, rows, _ := strings.Cut(string(text), "\n")
	for row := range strings.Lines(rows) {
		var q Query
		var use string
		_, err := fmt.Sscan(row, &q.Graph, &q.Source, &q.Target, &q.Points, &q.Sums[0], &q.Sums[1], &q.Sums[2], &use)
		require.NoError(tb, err, row)
		q.Source, q.Target, q.Timed = q.Source-1, q.Target-1, use == "time"
		queries = append(queries, q)
	}
	require.NotEmpty(tb, queries)
	return queries
}

// Load returns one graph for each cost.
func Load(tb testing.TB, name string) []*graph.Graph {
	switch name {
	case "GRID":
		const side = 80
		var edges []graph.Edge[int]
		for i := range side * (side - 1) {
			inRow := i + i/(side-1)
			edges = append(edges, graph.Edge[int]{From: i, To: i + side}, graph.Edge[int]{From: inRow, To: inRow + 1})
		}
		shape, err := graph.FromEdges(side*side, edges, true)
		require.NoError(tb, err)
		return []*graph.Graph{
			reweighed(tb, shape, func(a, _ uint64) uint64 { return 1 + a%100 }),
			reweighed(tb, shape, func(a, b uint64) uint64 { return 1 + (99-a%100+b%100)/2 }),
		}
	case "NY2":
		roads, err := graph.ReadFile(realgraphs.Path(tb, "USA-road-d.NY.gr.gz"), graph.Options{})
		require.NoError(tb, err)
		return []*graph.Graph{roads, reweighed(tb, roads, func(a, _ uint64) uint64 { return 1 + a%1000 })}
	case "NY3":
		costs := Load(tb, "NY2")
		return append(costs, reweighed(tb, costs[0], func(_, b uint64) uint64 { return 1 + b%1000 }))
	case "BAY3":
		costs := Load(tb, "BAY5")
		return append(costs, reweighed(tb, costs[0], func(_, _ uint64) uint64 { return 1 }))
	}
	costs, err := graph.ReadCostFiles([]string{realgraphs.FrontPath(tb, name+".gr.gz")}, graph.Options{})
	require.NoError(tb, err)
	return costs
}

// reweighed returns g with each weight made from two hashes of the arc's ends, which are the same both ways.
func reweighed(tb testing.TB, g *graph.Graph, weight func(a, b uint64) uint64) *graph.Graph {
	var edges []graph.Edge[uint64]
	for from := range uint32(g.Nodes()) {
		for to := range g.Out(from) {
			x := (uint64(min(from, to)+1)*7919 + uint64(max(from, to)+1)*104729) % 1000003
			edges = append(edges, graph.Edge[uint64]{From: int(from), To: int(to), Weight: weight(x*x%1000003, x*x%999983)})
		}
	}
	g, err := graph.FromEdges(g.Nodes(), edges, false)
	require.NoError(tb, err)
	return g
}
