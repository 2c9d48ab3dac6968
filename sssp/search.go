package sssp

import (
	"fmt"
	"math"
	"math/bits"
	"unsafe"

	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/internal/length"
	"github.com/kprio/kprio/sssp/internal/prefetch"
)

// A search holds the tentative distances from one source. They only ever fall.
type search[W graph.Weight, D label] struct {
	graph.Flat[W]
	source   uint32
	dist     []D
	infinite D
}

// solveAs searches flat, which is g's, with labels of type D: in parallel, unless p is nil.
func solveAs[W graph.Weight, D label](g *graph.Graph, flat *graph.Flat[W], source uint32, p *parallel) (*Result, error) {
	infinite := D(length.Infinite[W]())
	s := &search[W, D]{*flat, source, length.FromSource(flat.Nodes(), source, infinite), infinite}
	var relaxed int
	var err error
	if p == nil {
		relaxed, err = s.runSequential()
	} else {
		relaxed, err = s.runParallel(p)
	}
	if err != nil {
		return nil, err
	}
	r := newResult(s, relaxed)
	if length.Wide[W]() && r.Reached < len(s.dist) {
		if node, found := s.overflowed(); found {
			return nil, fmt.Errorf("distance to node %s: %w", g.AppendName(nil, node), ErrOverflow)
		}
	}
	return r, nil
}

// dead reports whether a shorter path to node has been found than the one of length key. Queues ask
// this of several tasks shortly before they run, which is the moment to fetch their arcs.
func (s *search[W, D]) dead(key D, node uint32) bool {
	// Without a branch on the answer, the misses of successive calls overlap.
	dead := load(&s.dist[node]) != key
	var live uint32
	if !dead {
		live = 1
	}
	node &= -live // node 0 stands in for a dead one
	if first, end := s.First[node], s.First[node+1]; first < end {
		prefetch.Range(unsafe.Pointer(&s.Arcs[first]), unsafe.Pointer(&s.Arcs[end-1]))
	}
	return dead
}

// batch is the most arcs that shorter looks at.
const batch = 64

// shorter finds the arcs that, after a path of length from, beat the distance of their target.
// Bit 0 of its result stands for the last arc. No branch depends on a distance, so the cache misses
// of all arcs overlap.
func shorter[W graph.Weight, D label](arcs []graph.Arc[W], dist []D, from uint64) (found uint64) {
	for _, arc := range arcs {
		_, less := bits.Sub64(length.Add(from, arc.Weight), uint64(load(&dist[arc.To])), 0)
		found, _ = bits.Add64(found, found, less)
	}
	return found
}

// overflowed finds, after the search, a node that has paths but none whose length fits.
func (s *search[W, D]) overflowed() (node uint32, found bool) {
	for u, d := range s.dist {
		if d == s.infinite {
			continue
		}
		for _, arc := range s.Out(uint32(u)) {
			if s.dist[arc.To] == s.infinite {
				return arc.To, true
			}
		}
	}
	return 0, false
}

func (s *search[W, D]) distance(node uint32) Distance {
	if s.dist[node] == s.infinite {
		return infiniteDistance
	}
	return Distance{uint64(s.dist[node]), length.Real[W]()}
}

const noParent = math.MaxUint32

// tree returns each node's parent, after the search. It walks breadth first over the arcs that lie
// on shortest paths. A node's parent was visited before it, so there is no cycle, even where arcs
// weigh nothing or are lost in rounding.
func (s *search[W, D]) tree() []uint32 {
	parents := make([]uint32, len(s.dist))
	for i := range parents {
		parents[i] = noParent
	}
	parents[s.source] = s.source
	visited := append(make([]uint32, 0, len(s.dist)), s.source)
	for i := 0; i < len(visited); i++ {
		u := visited[i]
		for _, arc := range s.Out(u) {
			if length.Add(uint64(s.dist[u]), arc.Weight) == uint64(s.dist[arc.To]) && parents[arc.To] == noParent {
				parents[arc.To] = u
				visited = append(visited, arc.To)
			}
		}
	}
	return parents
}
