package sssp

import (
	"slices"

	"github.com/kprio/kprio/internal/prefetch"
	"github.com/kprio/kprio/sssp/graph"
)

// A worker holds what one goroutine of a team needs to relax nodes.
type worker[W graph.Weight, D label] struct {
	*team[W, D]
	relaxed  int
	reported int   // of those, the relaxations that the search has counted
	tally    tally // not yet in the budget
	settled  tally // all that is

	horizon   uint64 // the nodes found under it are near, and the others far
	again     int    // how often it has lowered a distance that was under the horizon already
	unprobed  int64  // the work since it last looked at what is waiting
	near, far list[D]

	furthest   uint64  // the highest horizon that it has had
	unfinished list[D] // the tasks that it was given after the team gave up

	group group
}

// A list holds nodes and their keys, and can be appended to without a branch. Both slices are n or longer.
type list[D label] struct {
	n     int
	keys  []D
	nodes []uint32
}

// reserve makes room for that many more nodes.
func (l *list[D]) reserve(more int) {
	if l.n+more > len(l.keys) {
		size := max(l.n+more, 2*len(l.keys), 2*maxOffers)
		l.keys, l.nodes = slices.Grow(l.keys, size-len(l.keys))[:size], slices.Grow(l.nodes, size-len(l.nodes))[:size]
	}
}

func (l *list[D]) add(key D, node uint32) {
	l.reserve(1)
	l.keys[l.n], l.nodes[l.n] = key, node
	l.n++
}

// settle enters the worker's tally in the budget, and reports whether the team may go on.
func (w *worker[W, D]) settle() bool {
	t := w.tally
	w.tally, w.settled = tally{}, w.settled.plus(t)
	return w.budget.settle(t)
}

// gather makes a group of the live ones of the near nodes from start to end, and fetches their arcs.
func (w *worker[W, D]) gather(start, end int) {
	g, dist, first, bound, live := &w.group, w.dist, w.First, w.bound(), uint(0)
	keys := w.near.keys[start:end]
	for i, node := range w.near.nodes[start:end] {
		key := keys[i]
		g.keys[live%groupSize], g.spans[live%groupSize].First = uint64(key), node
		live += uint(isLive(key, load(&dist[node]), bound))
	}
	spans, work := g.spans[:live], uint64(0)
	for i := range spans {
		node := spans[i].First
		span := prefetch.Span{End: first[node+1], First: first[node]}
		from, to := position(node, span.First), position(node+1, span.End)
		if spans[i], work = span, work+to-from; (from^to)>>sampleShift != 0 {
			w.tally.repeated += w.marks.repeated(from, to)
		}
	}
	w.fetch(spans)
	g.next, g.end = 0, live
	w.relaxed += len(spans)
	w.tally.work += int64(work)
	w.tally.overhead += passCost
}

// nextOffers follows the group's next arcs, and returns the offers that beat their node's distance.
func (w *worker[W, D]) nextOffers() []offer {
	offers := extend(&w.group, w.Arcs, w.dist)
	fetchFor(offers, w.dist)
	return shorter(offers, w.dist)
}
