// Package sssp finds the shortest paths from one source, in parallel or sequentially.
//
// [Solve] is the parallel Dijkstra of Wimmer et al., "Data Structures for Task-based Priority
// Scheduling": each relaxation of a node is a task of [kprio.Run], with the node's tentative distance
// as its key. [Sequential] is Dijkstra's own. Both give exactly the same distances.
//
// Integer weights are added exactly, and real weights as float64.
package sssp

import (
	"context"
	"errors"
	"fmt"

	"github.com/kprio/kprio/sssp/graph"
)

// ErrOverflow tells that the shortest path to some node is longer than 2^64 - 2 or, with real
// weights, than the largest float64. Longer paths that are not shortest do no harm.
var ErrOverflow = errors.New("overflow: it does not fit in 64 bits")

// Solve finds the shortest paths from source in parallel. It stops early, with the context's error,
// if ctx ends.
func Solve(ctx context.Context, g *graph.Graph, source uint32, opts Options) (*Result, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	return solve(g, source, &parallel{ctx, opts})
}

// Sequential finds the shortest paths from source on the calling goroutine. It wastes no relaxation.
func Sequential(g *graph.Graph, source uint32) (*Result, error) { return solve(g, source, nil) }

func solve(g *graph.Graph, source uint32, p *parallel) (*Result, error) {
	switch {
	case int64(source) >= int64(g.Nodes()):
		return nil, fmt.Errorf("source %d is not among the %d nodes", source, g.Nodes())
	case g.Uint32 != nil:
		if r, err := solveAs[uint32, int32](g, g.Uint32, source, p); !errors.Is(err, errNarrow) {
			return r, err
		}
		return solveAs[uint32, uint64](g, g.Uint32, source, p)
	case g.Uint64 != nil:
		return solveAs[uint64, uint64](g, g.Uint64, source, p)
	case g.Float32 != nil:
		return solveAs[float32, uint64](g, g.Float32, source, p)
	default:
		return solveAs[float64, uint64](g, g.Float64, source, p)
	}
}
