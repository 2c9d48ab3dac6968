package pareto

import (
	"math/bits"
	"slices"

	"github.com/kprio/kprio/pq"
)

// scan finds the span's points by bi-objective A* (Hernández et al., ICAPS 2020). It takes labels in
// exact order of their first cost, so a label is dominated unless its second cost is the least yet at
// its node. bounds are the trees of the two costs, and light that of the weights; all lead to the target.
// Each label, completed along light, is offered as a point.
//
// It gives up if it looks like needing more than patience labels, or when the search is stopped, and
// then returns only the points that it has passed.
func (s *span) scan(bounds [2]*tree, light *tree, w weighting, patience float64) (_ []candidate[uint64, [3]uint64], done bool) {
	type label struct {
		y uint64 // the path's second cost; the key gives the first
		step
	}
	n, restX, restY := s.net, bounds[0].dist, bounds[1].dist
	if s.ctx.Err() != nil {
		return nil, false
	}
	least, most := pair{restX[n.source], restY[n.source]}, pair{s.wanted[len(s.wanted)-1].x, s.wanted[0].y}
	if least.x >= most.x || least.y >= most.y {
		return s.certain(infinite), true
	}
	// A key has all of the first cost's lower bound, and as much of the second's as fits.
	up := bits.LeadingZeros64(most.x - least.x)
	down := max(0, bits.Len64(most.y-least.y)-up)

	var (
		queue    = pq.New[uint64, label]()
		lowest   = slices.Repeat([]uint64{infinite}, n.nodes()) // second cost of a label expanded at each node
		rest     = n.sums(light)
		trail    = new(trail)
		pen      = pen{trail: trail}
		tally    tally
		spent    int
		stair    int    // the last one that starts at or before x
		heaviest uint64 // of the points still wanted
		crowded  bool   // so many stairs lie ahead that offers must wait for the target
		stale    int    // labels until heaviest is found anew
	)
	defer tally.flush(&s.meter)
	queue.Push(0, label{0, step{none, none}})
	for key, l, ok := queue.Pop(); ok; key, l, ok = queue.Pop() {
		x, node := least.x+key>>up, n.source
		if l.arc != none {
			node = n.out.links[l.arc].node
		}
		if l.y >= lowest[node] {
			continue
		}
		if tally.due(&s.meter) || patience == 0 {
			spent += tally.expanded
			progress := float64(x-least.x) / float64(most.x-least.x)
			if tally.flush(&s.meter); float64(spent) > patience*(progress+0.05) || s.ctx.Err() != nil {
				return s.certain(x), false
			}
		}
		for stair+1 < len(s.wanted) && s.wanted[stair+1].x <= x {
			stair++
		}
		if stale--; stale < 0 {
			heaviest, stale = s.wanted[stair:].heaviest(w), len(s.wanted)-stair
		}
		path := pair{x - restX[node], l.y}
		if path.y+restY[node] >= s.wanted[stair].y || add(w.of(path), light.dist[node]) > heaviest {
			continue
		}
		// A child with the same x would be next in the queue, so this loop goes straight on to it.
		for isNew := true; node != none; {
			if crowded = crowded || len(s.wanted)-stair > s.mostAhead; isNew && !crowded || node == n.target {
				s.complete(path.plus(rest.at(node)), trail, l.step, light, node)
			}
			if lowest[node] = path.y; s.slack.node[1] > 0 {
				lowest[node] = lowered(path.y, s.slack.node[1])
			}
			tally.expanded++
			from, parent, before, ceiling := node, path, pen.write(l.step), s.wanted[stair].y
			node = none
			for _, to := range n.out.of(from) {
				child := parent.plus(n.pair(to.arc))
				bound := pair{add(child.x, restX[to.node]), add(child.y, restY[to.node])}
				switch {
				case child.y >= lowest[to.node] || bound.y >= ceiling || bound.x >= most.x:
				case add(w.of(child), light.dist[to.node]) > heaviest:
				case bound.x == x && node == none:
					node, path, l.step, isNew = to.node, child, step{to.arc, before}, to.arc != light.toRoot[from].arc
				default:
					queue.Push((bound.x-least.x)<<up|(bound.y-least.y)>>down, label{child.y, step{to.arc, before}})
					tally.queued++
				}
			}
		}
	}
	return s.certain(infinite), true
}

// complete offers the route that follows a trail to a node, and then a tree to the target.
//
// The two parts may cross. But the shorter route that leaves the trail at the crossing was offered
// before, so such a route is never wanted.
func (s *span) complete(costs pair, trail *trail, last step, light *tree, node uint32) {
	if n := s.net; s.wanted.wants(costs) {
		s.offer(costs, func() []uint32 { return n.original(append(trail.path(last), light.path(node)...)) })
	}
}
