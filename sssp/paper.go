package sssp

import (
	"context"
	"math/bits"
	"slices"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/prefetch"
	"github.com/kprio/kprio/sssp/internal/length"
)

// runOneByOne is the paper's algorithm, in which each task is one node.
func (s *search[W, D]) runOneByOne(ctx context.Context, o Options) error {
	counts := make([]struct {
		relaxed int
		trail   trail
		_       padding
	}, o.Workers)
	for i := range counts {
		counts[i].trail.limit = s.trail.limit
	}
	relax := func(w *kprio.Worker[D, uint32], key D, node uint32) error {
		if isLive(key, load(&s.dist[node]), uint64(load(s.goal))) == 0 {
			return nil
		}
		own := &counts[w.Index()]
		own.relaxed++
		for arcs := range slices.Chunk(s.Out(node), 64) {
			for found := beats(arcs, s.dist, uint64(key)); found != 0; found &= found - 1 {
				arc := arcs[len(arcs)-1-bits.TrailingZeros64(found)]
				if d := length.Add(uint64(key), arc.Weight); uint64(D(d)) != d {
					return errNarrow
				} else if old := lower(&s.dist[arc.To], D(d)); d < uint64(old) {
					if old == s.infinite {
						own.trail.add(arc.To)
					}
					w.Spawn(D(d), arc.To)
				}
			}
		}
		return nil
	}
	// Queues ask this of several tasks shortly before they run, which is the moment to fetch their arcs.
	dead := func(key D, node uint32) bool {
		live := count(load(&s.dist[node]) == key)
		node &= -uint32(live) // node 0 stands in for a dead one, without a branch
		s.fetch([]prefetch.Span{{First: s.First[node], End: s.First[node+1]}})
		return live == 0
	}
	err := kprio.RunAll(ctx, make([]D, len(s.sources)), s.sources, relax, o.scheduling(o.Workers, kprio.WithDead(dead))...)
	for i := range counts {
		s.relaxed += counts[i].relaxed
		for _, node := range counts[i].trail.nodes {
			s.trail.add(node)
		}
	}
	return err
}
