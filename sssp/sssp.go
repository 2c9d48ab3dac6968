// Package sssp finds shortest paths, in parallel or sequentially.
//
// [Solve] and [Search] start as Dijkstra's algorithm on the calling goroutine, and bring in workers for as
// long as they pay. The workers run the parallel Dijkstra of Wimmer et al., "Data Structures for Task-based
// Priority Scheduling", in which a node is a task of package kprio with its tentative distance as its key.
// A [Searcher] answers many queries on one graph, each at a cost that follows the nodes that it touches.
// [Sequential] and [SearchSequential] never use workers. All give exactly the same distances and routes.
//
// Integer weights are added exactly, and real weights as float64.
package sssp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kprio/kprio/sssp/graph"
)

// ErrOverflow tells that the shortest path to some node is longer than 2^64 - 2 or, with real
// weights, than the largest float64. Longer paths that are not shortest do no harm.
var ErrOverflow = errors.New("overflow: it does not fit in 64 bits")

// A Query says where paths start, and where the search may end.
type Query struct {
	// Sources holds at least one node. Each distance is from the nearest of them.
	Sources []uint32

	// Target, if not nil, ends the search once the distance to that node is certain. The result then
	// has the nodes that are no further than the target, and reports no path to the others.
	Target *uint32
}

func (q Query) check(nodes int64) error {
	switch {
	case len(q.Sources) == 0:
		return errors.New("the query has no source")
	case int64(slices.Max(q.Sources)) >= nodes:
		return fmt.Errorf("source %d is not among the %d nodes", slices.Max(q.Sources), nodes)
	case q.Target != nil && int64(*q.Target) >= nodes:
		return fmt.Errorf("target %d is not among the %d nodes", *q.Target, nodes)
	}
	return nil
}

// Solve finds the shortest paths from source to every node, in parallel where that pays. It stops early,
// with the context's error, if ctx ends.
func Solve(ctx context.Context, g *graph.Graph, source uint32, opts Options) (*Result, error) {
	return Search(ctx, g, Query{Sources: []uint32{source}}, opts)
}

// Search is [Solve] for a query. It prepares a distance for every node of the graph, however few the
// query needs: for many short queries, use a [Searcher].
func Search(ctx context.Context, g *graph.Graph, q Query, opts Options) (*Result, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	once := Searcher{graph: g, opts: opts.filled()}
	r, err := once.Search(ctx, q)
	if err == nil {
		once.solver.retire()
	}
	return r, err
}

// Sequential finds the shortest paths from source on the calling goroutine. It wastes no relaxation.
func Sequential(g *graph.Graph, source uint32) (*Result, error) {
	return SearchSequential(context.Background(), g, Query{Sources: []uint32{source}})
}

// SearchSequential is [Sequential] for a query. It stops early, with the context's error, if ctx ends.
func SearchSequential(ctx context.Context, g *graph.Graph, q Query) (*Result, error) {
	return Search(ctx, g, q, Options{Workers: 1})
}
