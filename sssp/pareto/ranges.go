package pareto

import (
	"math"
	"slices"
	"sync"

	"github.com/kprio/kprio"
)

// A span is a task of the search on two costs: to find the part of the front between two of its points.
//
// Weigh the costs so that those two points tie. The points still wanted lie under the staircase of
// those that are known, so none is heavier than its heaviest corner. Two runs of Dijkstra's algorithm
// give the lightest route through each arc. These routes are points, which lower the staircase, and an
// arc whose lightest route is still too heavy can go. The lightest route of all is on the front, and cuts
// the span into two, each of which needs fewer arcs again. A span with few arcs is scanned label by label.
type span struct {
	*search
	net         *network // has a route for each wanted point
	left, right pair
	wanted      staircase
}

// byRanges finds a front of two costs.
func (s *search) byRanges() []candidate[uint64, [3]uint64] {
	n := s.network
	all := span{search: s, net: n}
	var bounds [2]*tree
	s.each(2, func(c int) {
		bounds[c] = newTree(&n.in, n.costs[c], n.target)
		bounds[c].grow(s.ctx, n.source, s.limits[c])
	})
	if s.ctx.Err() != nil || bounds[0].dist[n.source] > s.limits[0] || bounds[1].dist[n.source] > s.limits[1] {
		return nil
	}
	all.left, all.right = n.sum(bounds[0].path(n.source)), n.sum(bounds[1].path(n.source))
	most := [2]uint64{min(all.right.x, s.limits[0]), min(all.left.y, s.limits[1])}
	all.wanted = box(pair{most[0], most[1]})
	s.each(2, func(c int) { bounds[c].grow(s.ctx, none, most[c]) })
	all.offer(all.right, func() []uint32 { return bounds[1].path(n.source) })

	// Most fronts are small, and a scan finds them in less time than the trees took.
	patience := s.patience * float64(len(bounds[0].settled)+len(bounds[1].settled))
	certain, done := all.scan(bounds, bounds[0], weighting{1, 0}, patience)
	if done || s.ctx.Err() != nil {
		return certain
	}
	var mu sync.Mutex
	s.stopOn(kprio.Run(s.ctx, 0, all, func(w *kprio.Worker[int, span], _ int, task span) error {
		found := task.run(func(half span) { w.Spawn(-half.net.nodes(), half) }) // the largest first
		mu.Lock()
		defer mu.Unlock()
		certain = append(certain, found...)
		return nil
	}, kprio.WithWorkers(s.opts.Workers), kprio.WithK(0)))
	return certain
}

// run returns the span's points, or hands them on to its halves.
func (s *span) run(spawn func(span)) []candidate[uint64, [3]uint64] {
	w := tying(s.left, s.right)
	lightest, ok := s.narrow(w)
	switch {
	case s.ctx.Err() != nil:
		return nil
	case !ok:
		return s.certain(infinite)
	}
	inside := s.left.x < lightest.x && lightest.x < s.right.x && s.right.y < lightest.y && lightest.y < s.left.y
	if n := s.net; inside && n.nodes() > s.smallSpan {
		spawn(span{s.search, n, s.left, lightest, slices.Clone(s.wanted).with(stair{pair: pair{lightest.x + 1, 0}})})
		spawn(span{s.search, n, lightest, s.right, s.wanted.with(stair{pair: pair{0, lightest.y + 1}})})
		return nil
	}
	var trees [3]*tree
	for i, lengths := range [][]uint64{s.net.costs[0], s.net.costs[1], s.net.weights(w)} {
		trees[i] = newTree(&s.net.in, lengths, s.net.target)
		trees[i].grow(s.ctx, none, infinite)
	}
	certain, _ := s.scan([2]*tree(trees[:2]), trees[2], w, math.Inf(1))
	return certain
}

// narrow offers the lightest route through each node, and drops the arcs that no wanted point needs.
// It returns the lightest route's costs, or false if nothing is left to do.
func (s *span) narrow(w weighting) (lightest pair, ok bool) {
	n, weights := s.net, s.net.weights(w)
	back := newTree(&n.in, weights, n.target)
	back.grow(s.ctx, n.source, s.wanted.heaviest(w))
	least := back.dist[n.source]
	if s.ctx.Err() != nil || least > s.wanted.heaviest(w) {
		return pair{}, false
	}
	lightest = n.sum(back.path(n.source))
	s.offer(lightest, func() []uint32 { return n.original(back.path(n.source)) })
	most := max(least, s.wanted.heaviest(w))
	back.grow(s.ctx, none, most)

	fore := newTree(&n.out, weights, n.source)
	fore.guide = back.dist
	fore.grow(s.ctx, none, most-least)
	if s.count(len(fore.settled), 0); s.ctx.Err() != nil { // each of its paths is a label
		return pair{}, false
	}
	before, after := n.sums(fore), n.sums(back)
	for _, node := range fore.settled[1:] {
		if l := fore.toRoot[node]; back.toRoot[l.node].arc != l.arc { // or the route is that through l.node
			s.offer(before.at(node).plus(after.at(node)), func() []uint32 {
				path := fore.path(node)
				slices.Reverse(path)
				return n.original(append(path, back.path(node)...))
			})
		}
	}

	spare := max(least, s.wanted.heaviest(w)) - least
	kept := slices.DeleteFunc(fore.settled, func(node uint32) bool { return fore.dist[node] > spare })
	s.net = n.derive(kept, func(from uint32, l link, parts []uint32) ([]uint32, uint32) {
		if fore.through(fore.dist[from], from, l) > spare {
			return nil, none
		}
		return append(parts, l.arc), l.node
	}).simplified()
	return lightest, true
}

// offer adds a route to the staircase, if it is wanted.
func (s *span) offer(p pair, arcs func() []uint32) {
	if p.x <= s.limits[0] && p.y <= s.limits[1] && s.wanted.wants(p) {
		covered := pair{lowered(p.x, s.slack.target), lowered(p.y, s.slack.target)}
		s.wanted = s.wanted.with(stair{covered, &candidate[uint64, [3]uint64]{[3]uint64{p.x, p.y}, arcs}})
	}
}

// certain returns the known points whose first cost is less than x.
func (s *span) certain(x uint64) (points []candidate[uint64, [3]uint64]) {
	for _, stair := range s.wanted {
		if stair.found != nil && stair.found.costs[0] < x {
			points = append(points, *stair.found)
		}
	}
	return points
}
