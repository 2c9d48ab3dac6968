package pareto

import (
	"context"
	"slices"

	"github.com/kprio/kprio/pq"
)

// A tree holds shortest paths between its root and other nodes. It is Dijkstra's algorithm, in a form
// that can go on where it stopped.
type tree struct {
	links   *adjacency
	lengths []uint64 // of each arc
	// guide, if not nil, is the distance from each node to a goal. An arc then counts only for what it adds
	// to the shortest path to the goal, so that the tree grows along the nearly shortest ones, as in A*.
	guide []uint64
	queue *pq.Queue[uint64, uint32]

	dist    []uint64 // final for a settled node, and no less than theirs for the others
	toRoot  []link   // the first arc from each node towards the root
	settled []uint32 // nearest first
}

// newTree returns a tree of paths from root if links are those that leave each node, and of paths to
// root if they are those that enter it.
func newTree(links *adjacency, lengths []uint64, root uint32) *tree {
	nodes := len(links.first) - 1
	t := &tree{
		links: links, lengths: lengths, queue: pq.New[uint64, uint32](),
		dist: slices.Repeat([]uint64{infinite}, nodes), toRoot: make([]link, nodes), settled: make([]uint32, 0, nodes),
	}
	t.dist[root], t.toRoot[root] = 0, link{none, none}
	t.queue.Push(0, root)
	return t
}

// grow settles nodes until it has settled goal, which may be none, or every node within radius.
// It stops early if ctx ends, which the caller must check before it relies on the tree.
func (t *tree) grow(ctx context.Context, goal uint32, radius uint64) {
	dist := t.dist
	for d, node, ok := t.queue.Pop(); ok; d, node, ok = t.queue.Pop() {
		if d > dist[node] {
			continue
		}
		if d > radius || len(t.settled)%4096 == 0 && ctx.Err() != nil {
			t.queue.Push(d, node)
			return
		}
		t.settled = append(t.settled, node)
		for _, l := range t.links.of(node) {
			if further := t.through(d, node, l); further < dist[l.node] {
				dist[l.node], t.toRoot[l.node] = further, link{node, l.arc}
				t.queue.Push(further, l.node)
			}
		}
		if node == goal {
			return
		}
	}
}

// through returns the distance to the end of a link from a node that has distance d.
func (t *tree) through(d uint64, node uint32, l link) uint64 {
	if d = add(d, t.lengths[l.arc]); t.guide != nil {
		d = add(d, t.guide[l.node]) - t.guide[node]
	}
	return d
}

// path returns the arcs between a settled node and the root, from the node's end.
func (t *tree) path(node uint32) (arcs []uint32) {
	for l := t.toRoot[node]; l.arc != none; l = t.toRoot[l.node] {
		arcs = append(arcs, l.arc)
	}
	return arcs
}
