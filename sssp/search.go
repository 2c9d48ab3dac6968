package sssp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/kprio/kprio/internal/memory"
	"github.com/kprio/kprio/internal/seq"
	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/internal/length"
)

// A search holds the tentative distances from the sources. Within a query they only ever fall.
//
// Whoever lowers a distance sees to a relaxation for it. That relaxation is dead once its key is no longer
// the node's distance, or is not under the target's. So each node nearer than the target is relaxed at its
// final distance.
type search[W graph.Weight, D label] struct {
	graph.Flat[W]
	names    *graph.Graph
	dist     []D
	infinite D

	sources []uint32 // ascending
	goal    *D       // the target's distance, or infinite
	relaxed int
	trail   trail
	team    *team[W, D] // nil until workers come in

	// What the calling goroutine needs to search by itself.
	queue seq.Queue[D, uint32]
	sift  seq.Sift[D, uint32] // dropDead
	room  []offer

	tree     tree
	treeOnce sync.Once
	reached  int
}

// A trail lists the nodes that have a label, until it is full. From then on they are so many that a pass
// over all labels costs little for each.
type trail struct {
	nodes []uint32
	limit int
}

// trailShare is the number of the graph's nodes for each that a trail holds.
const trailShare = 64

func (t *trail) full() bool { return len(t.nodes) >= t.limit }

func (t *trail) add(node uint32) {
	if !t.full() {
		t.nodes = append(t.nodes, node)
	}
}

// newSearch prepares for queries on flat, which is g's. parents is nil, or a zero for each node.
func newSearch[W graph.Weight, D label](g *graph.Graph, flat *graph.Flat[W], parents []uint32) (solver, error) {
	s := &search[W, D]{
		Flat: *flat, names: g, infinite: D(length.Infinite[W]()), queue: seq.Make(seq.Ordered[D, uint32]()),
		trail: trail{limit: flat.Nodes()/trailShare + 1}, tree: tree{dense: parents},
	}
	if err := memory.Check(int64(flat.Nodes()) * int64(unsafe.Sizeof(s.infinite))); err != nil {
		return nil, err
	}
	s.dist, s.sift = length.FromSources(flat.Nodes(), s.infinite), s.dropDead
	s.room = make([]offer, 0, min(maxOffers, len(flat.Arcs)+64))
	return s, nil
}

func (s *search[W, D]) solve(ctx context.Context, q Query, opts Options) (*Result, error) {
	s.forget()
	s.sources = append(s.sources, q.Sources...)
	slices.Sort(s.sources)
	s.sources = slices.Compact(s.sources)
	for _, source := range s.sources {
		s.dist[source] = 0
		s.trail.add(source)
	}
	if s.goal = &s.infinite; q.Target != nil {
		s.goal = &s.dist[*q.Target]
	}
	run := s.run
	if opts.asInPaper() {
		run = s.runOneByOne
	}
	if err := run(ctx, opts); err != nil {
		return nil, err
	}
	r := s.result()
	if length.Wide[W]() && r.Reached < len(s.dist) && *s.goal == s.infinite {
		if node, found := s.overflowed(); found {
			return nil, fmt.Errorf("distance to node %s: %w", s.names.AppendName(nil, node), ErrOverflow)
		}
	}
	return r, nil
}

// forget undoes the last query, however it ended.
func (s *search[W, D]) forget() {
	if s.trail.full() {
		s.dist[0] = s.infinite
		for done := 1; done < len(s.dist); {
			done += copy(s.dist[done:], s.dist[:min(done, 4096)])
		}
	} else {
		for _, node := range s.trail.nodes {
			s.dist[node] = s.infinite
		}
	}
	s.emptyQueue()
	s.tree.forget()
	s.team = nil
	s.sources, s.trail.nodes, s.relaxed, s.treeOnce = s.sources[:0], s.trail.nodes[:0], 0, sync.Once{}
}

// retire lets go of what only another query would need.
func (s *search[W, D]) retire() {
	s.queue, s.room, s.trail, s.team = seq.Queue[D, uint32]{}, nil, trail{}, nil
}

// run searches on the calling goroutine, and hands over to workers whenever they are likely to pay.
func (s *search[W, D]) run(ctx context.Context, opts Options) error {
	for _, source := range s.sources {
		s.queue.Push(0, source)
	}
	outlook := newOutlook(opts.Workers, len(s.dist), s.work(), s.goal == &s.infinite)
	for {
		if handOver, err := s.runSequential(ctx, &outlook); !handOver {
			return err
		}
		if s.team == nil {
			s.team = newTeam(s, opts, outlook.most)
		}
		if err := s.team.takeOver(ctx, &outlook); err != nil {
			return err
		}
	}
}

// work is that of relaxing every node once.
func (s *search[W, D]) work() uint64 { return position(uint32(s.Nodes()), s.First[s.Nodes()]) }

// eachWaiting visits the nodes whose distance is at least floor, and under the goal.
func (s *search[W, D]) eachWaiting(floor uint64, visit func(key D, node uint32)) {
	var room [1024]uint32
	goal := uint64(*s.goal)
	for first := 0; first < len(s.dist) && floor < goal; first += len(room) {
		labels := s.dist[first:min(first+len(room), len(s.dist))]
		for _, node := range room[:within(labels, uint32(first), floor, goal-floor, room[:])] {
			visit(s.dist[node], node)
		}
	}
}

// overflowed finds, after the search, the first node that has paths but none whose length fits.
func (s *search[W, D]) overflowed() (node uint32, found bool) {
	node = math.MaxUint32
	look := func(_ D, from uint32) {
		for _, arc := range s.Out(from) {
			if s.dist[arc.To] == s.infinite {
				node, found = min(node, arc.To), true
			}
		}
	}
	if s.trail.full() {
		s.eachWaiting(0, look)
	} else {
		for _, from := range s.trail.nodes {
			look(0, from)
		}
	}
	return node, found
}

// result ends the search.
func (s *search[W, D]) result() *Result {
	goal, nearer := uint64(*s.goal), 0
	if s.trail.full() {
		for _, d := range s.dist {
			nearer += count(uint64(d) < goal)
		}
	} else {
		for _, node := range s.trail.nodes {
			nearer += count(uint64(s.dist[node]) < goal)
		}
	}
	found := count(*s.goal != s.infinite) // the target itself
	s.reached = nearer + found
	return &Result{Reached: s.reached, Relaxed: s.relaxed + found, paths: s}
}

// distance is for after the search. The distances under the goal are final. The others are only upper
// bounds, and the tree tells which of those nodes are just as far as the target.
func (s *search[W, D]) distance(node uint32) Distance {
	d, goal := uint64(s.dist[node]), uint64(*s.goal)
	if d >= goal && (*s.goal == s.infinite || d > goal && !s.routes().has(node)) {
		return infiniteDistance
	}
	return Distance{min(d, goal), length.Real[W]()}
}

// count compiles to no branch.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
