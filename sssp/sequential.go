package sssp

import (
	"context"
	"math"

	"github.com/kprio/kprio/internal/prefetch"
	"github.com/kprio/kprio/internal/seq"
	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/internal/length"
)

// largeNode is the number of arcs from which a node ends its run, and has only its shorter offers made.
const largeNode = 256

// runSequential is Dijkstra's algorithm on the nodes in the queue. It runs until the search is over, or
// reports that a team should take over, with the queue's least key as its floor.
//
// It puts off the offers of a run of nodes, so that their cache misses overlap. The run ends before
// any node that is as far as an offer, so each node is still relaxed at its final distance.
func (s *search[W, D]) runSequential(ctx context.Context, o *outlook) (handOver bool, err error) {
	dist, queue := s.dist, &s.queue
	var leastFound uint64 // of the keys that the last run queued
	for runs := 0; queue.Ready(s.sift) && uint64(queue.Min().Key) < uint64(*s.goal); runs++ {
		if runs%64 == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
		next := uint64(queue.Min().Key)
		// Workers would relax again any node at or above their floor, and they keep no trail.
		if o.due() && next > o.furthest && s.trail.full() && o.review(next, queue.Len()) {
			return true, nil
		}
		offers, limit, relaxed := s.room, uint64(*s.goal), 0
		var large []graph.Arc[W]
		var from uint64
		links := 0
		for len(offers)+largeNode <= maxOffers && queue.Ready(s.sift) && uint64(queue.Min().Key) < limit {
			item := queue.Take()
			if dist[item.Value] != item.Key {
				continue
			}
			relaxed++
			from = uint64(item.Key)
			links |= count(relaxed == 1) & count(from == leastFound)
			arcs := s.Out(item.Value)
			if len(arcs) >= largeNode {
				large = arcs
				break
			}
			added := offers[len(offers):][:len(arcs)]
			for i, arc := range arcs {
				d := length.Add(from, arc.Weight)
				added[i], limit = offer{arc.To, d}, min(limit, d)
			}
			offers = offers[:len(offers)+len(arcs)]
		}
		s.relaxed += relaxed
		o.furthest = max(o.furthest, from)
		o.recent.links += int64(links)
		o.recent.nodes += int64(relaxed)
		o.recent.arcs += int64(len(offers) + len(large))
		leastFound = math.MaxUint64
		for offers = shorter(offers, dist); len(offers) > 0 || len(large) > 0; offers, large = scan(s.room, large, dist, from) {
			for _, o := range offers {
				if uint64(D(o.length)) != o.length {
					return false, errNarrow
				}
				if old := dist[o.node]; o.length < uint64(old) {
					if !s.trail.full() && old == s.infinite {
						s.trail.add(o.node)
					}
					dist[o.node], leastFound = D(o.length), min(leastFound, o.length)
					queue.Push(D(o.length), o.node)
				}
			}
		}
	}
	return false, nil
}

// emptyQueue keeps the queue's memory.
func (s *search[W, D]) emptyQueue() {
	if s.queue.Len() > 0 {
		s.queue.Filter(func([]seq.Item[D, uint32]) int { return 0 })
	}
}

// dropDead moves the live ones of the items that are about to leave the queue to the start, fetches
// their arcs, and returns their number.
func (s *search[W, D]) dropDead(items []seq.Item[D, uint32]) (kept int) {
	for _, item := range items {
		items[kept] = item
		kept += count(s.dist[item.Value] == item.Key)
	}
	var spans [seq.LeafSize]prefetch.Span
	for i, item := range items[:kept] {
		spans[i] = prefetch.Span{End: s.First[item.Value+1], First: s.First[item.Value]}
	}
	s.fetch(spans[:kept])
	return kept
}
