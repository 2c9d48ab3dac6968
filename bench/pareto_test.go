package bench

import (
	"fmt"
	"testing"

	"github.com/kprio/kprio/internal/verify/realgraphs/fronts"
	"github.com/kprio/kprio/sssp/pareto"
)

// BenchmarkPareto times one search for a front, without loading, and then checks its points.
// docs/pareto.md compares the same queries with solvers that are not in Go.
func BenchmarkPareto(b *testing.B) {
	for _, q := range fronts.Queries(b) {
		if !q.Timed {
			continue
		}
		b.Run("query="+q.String(), func(b *testing.B) {
			g, err := pareto.NewGraph(fronts.Load(b, q.Graph)...)
			if err != nil {
				b.Fatal(err)
			}
			for _, workers := range []int{1, 2} {
				b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) { benchmarkFront(b, g, q, workers) })
			}
		})
	}
}

func benchmarkFront(b *testing.B, g *pareto.Graph, q fronts.Query, workers int) {
	b.ReportAllocs()
	var front *pareto.Result
	for b.Loop() {
		var err error
		if front, err = g.Search(b.Context(), pareto.Query{Source: q.Source, Target: q.Target}, pareto.Options{Workers: workers}); err != nil {
			b.Fatal(err)
		}
	}
	var sums [3]uint64
	for _, point := range front.Points {
		for c, cost := range point.Costs {
			sum, _ := cost.Uint64()
			sums[c] += sum
		}
	}
	if len(front.Points) != q.Points || sums != q.Sums {
		b.Fatalf("%d points that sum to %v, want %d and %v", len(front.Points), sums, q.Points, q.Sums)
	}
	b.ReportMetric(float64(front.Expanded), "labels")
}
