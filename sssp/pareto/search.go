package pareto

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/memory"
)

// A search is what the workers of one query share.
type search struct {
	meter
	network *network
	units   []unit
	limits  [MaxCosts]uint64
	slack   slack
	total   uint64 // as in Graph

	// These tune the search on two costs. Tests lower them, to take every path on a small graph.
	patience  float64 // labels that the first scan may expand for each node in its trees
	smallSpan int     // the most nodes in a span that is not cut
	mostAhead int     // the most stairs that a scan may have to move to insert one
}

func (g *Graph) newSearch(ctx context.Context, q Query, opts Options) (*search, error) {
	opts.Workers = cmp.Or(opts.Workers, min(runtime.GOMAXPROCS(0), kprio.MaxWorkers))
	opts.MaxLabels = min(cmp.Or(opts.MaxLabels, MaxLabels), MaxLabels)
	n := g.network
	switch {
	case int64(q.Source) >= int64(n.nodes()):
		return nil, fmt.Errorf("source %d is not among the %d nodes", q.Source, n.nodes())
	case int64(q.Target) >= int64(n.nodes()):
		return nil, fmt.Errorf("target %d is not among the %d nodes", q.Target, n.nodes())
	case len(q.Max) != 0 && len(q.Max) != len(g.units):
		return nil, fmt.Errorf("each of the %d costs needs a limit, but the query has %d", len(g.units), len(q.Max))
	case slices.ContainsFunc(q.Max, func(limit float64) bool { return !(limit >= 0) }):
		return nil, fmt.Errorf("the limits are %v, but each must be 0 or more", q.Max)
	case !(q.Tolerance >= 0) || math.IsInf(q.Tolerance, 0):
		return nil, fmt.Errorf("tolerance is %v, but must be finite and 0 or more", q.Tolerance)
	case opts.Workers < 1 || opts.Workers > kprio.MaxWorkers:
		return nil, fmt.Errorf("workers is %d, but must be from 1 to %d", opts.Workers, kprio.MaxWorkers)
	case opts.MaxLabels < 0:
		return nil, fmt.Errorf("the limit on labels is %d, but must not be negative", opts.MaxLabels)
	}
	n.source, n.target = q.Source, q.Target
	s := &search{network: &n, units: g.units, total: g.total, patience: 1, smallSpan: 300, mostAhead: 1024}
	for c := range s.limits {
		if s.limits[c] = overflowed; c < len(q.Max) {
			s.limits[c] = g.units[c].atMost(q.Max[c])
		}
	}
	s.opts, s.slack = opts, newSlack(q.Tolerance, n.nodes(), s.limits)
	s.ctx, s.stop = context.WithCancelCause(ctx)
	// The trees and the smaller networks take about this much before the first label.
	if err := memory.Check(int64(len(g.units)) * (24*int64(n.nodes()) + 16*int64(len(n.out.links)))); err != nil {
		s.stop(fmt.Errorf("%w for a search of this graph", ErrMemory))
	}
	return s, nil
}

// run chooses the method.
func (s *search) run() (*Result, error) {
	switch costs := len(s.units); {
	case s.ctx.Err() != nil:
		return result[uint64, [3]uint64](s, nil)
	case costs == 2 && s.total <= roomy:
		return result(s, s.byRanges())
	case costs == 3 && s.total < 1<<31:
		return result(s, relaxed[uint32, [3]uint32](s))
	case costs <= 3:
		return result(s, relaxed[uint64, [3]uint64](s))
	case costs == 4:
		return result(s, relaxed[uint64, [4]uint64](s))
	default:
		return result(s, relaxed[uint64, [MaxCosts]uint64](s))
	}
}

// A candidate is a route that a search has found.
type candidate[C word, V vector[C]] struct {
	costs V
	arcs  func() []uint32 // in the user's graph; few callers want them all, so they are found on demand
}

// result makes points of the candidates that no other covers.
func result[C word, V vector[C]](s *search, candidates []candidate[C, V]) (*Result, error) {
	slices.SortFunc(candidates, func(a, b candidate[C, V]) int {
		c := 0
		for c < len(a.costs)-1 && a.costs[c] == b.costs[c] {
			c++
		}
		return cmp.Compare(a.costs[c], b.costs[c])
	})
	r, err := &Result{Expanded: s.expanded}, context.Cause(s.ctx)
	var kept front[C, V]
	for _, found := range candidates {
		probe, costs := found.costs, make([]Cost, len(s.units))
		var fault error
		for c, unit := range s.units {
			probe[c], costs[c] = raised(probe[c], s.slack.result), Cost{uint64(found.costs[c]), unit}
			if err := costs[c].check(); err != nil {
				fault = fmt.Errorf("cost %d of a route on the front: %w", c+1, err)
			}
		}
		if kept.add(&found.costs, &probe) {
			if err = cmp.Or(err, fault); fault == nil {
				r.Points = append(r.Points, Point{costs, s.network, found.arcs})
			}
		}
	}
	return r, err
}

// each calls do for 0 to n-1, on the search's workers, and waits for the calls.
func (s *search) each(n int, do func(i int)) {
	var next atomic.Int32
	work := func() {
		for i := int(next.Add(1)); i <= n; i = int(next.Add(1)) {
			do(i - 1)
		}
	}
	var others sync.WaitGroup
	for range min(n, s.opts.Workers) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}
