package sssp

import (
	"slices"

	"github.com/kprio/kprio/sssp/internal/length"
)

// A tree holds each node's parent plus one, or 0 if it has no path. A source is its own parent.
// A single query that reached few nodes has a map, so that a short route in a large graph stays cheap.
type tree struct {
	dense   []uint32
	sparse  map[uint32]uint32
	visited []uint32 // the nodes that have an entry, breadth first
}

func (t *tree) entry(node uint32) uint32 {
	if t.sparse != nil {
		return t.sparse[node]
	}
	return t.dense[node]
}

func (t *tree) has(node uint32) bool { return t.entry(node) != 0 }

func (t *tree) add(node, parent uint32) {
	if t.sparse != nil {
		t.sparse[node] = parent + 1
	} else {
		t.dense[node] = parent + 1
	}
	t.visited = append(t.visited, node)
}

// forget empties a dense tree.
func (t *tree) forget() {
	for _, node := range t.visited {
		t.dense[node] = 0
	}
	t.visited = t.visited[:0]
}

// route returns the path from a source to a node that has one.
func (t *tree) route(node uint32) []uint32 {
	hops := 0
	for u := node; t.entry(u)-1 != u; u = t.entry(u) - 1 {
		hops++
	}
	route := make([]uint32, hops+1)
	for ; hops >= 0; hops-- {
		route[hops], node = node, t.entry(node)-1
	}
	return route
}

func (s *search[W, D]) routes() *tree {
	s.treeOnce.Do(s.growTree)
	return &s.tree
}

// growTree walks breadth first, after the search, over the arcs that lie on shortest paths. A node's parent
// was visited before it, so there is no cycle, even where arcs weigh nothing or are lost in rounding.
//
// A node whose label is not under the goal is at least that far. So the walk is that of a full search,
// up to the goal, however far the workers happened to run.
func (s *search[W, D]) growTree() {
	t, dist, goal := &s.tree, s.dist, uint64(*s.goal)
	switch {
	case t.dense != nil:
	case s.reached < len(dist)/32:
		t.sparse = make(map[uint32]uint32, s.reached)
	default:
		t.dense = make([]uint32, len(dist))
	}
	t.visited = slices.Grow(t.visited, s.reached)
	for _, source := range s.sources {
		t.add(source, source)
	}
	for i := 0; i < len(t.visited); i++ {
		u := t.visited[i]
		from := min(uint64(dist[u]), goal)
		for _, arc := range s.Out(u) {
			if d := length.Add(from, arc.Weight); d == min(uint64(dist[arc.To]), goal) && d != uint64(s.infinite) && !t.has(arc.To) {
				t.add(arc.To, u)
			}
		}
	}
}
