package graph

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/kprio/kprio/internal/memory"
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
)

// Number lists the types of weight that [FromEdges] takes.
type Number interface {
	~int | ~int32 | ~int64 | ~uint | ~uint32 | ~uint64 | ~float32 | ~float64
}

// An Edge joins two nodes, which are numbered from 0.
type Edge[W Number] struct {
	From, To int
	Weight   W
}

// FromEdges builds a graph on the nodes 0 to nodes-1. With undirected, each edge leads both ways.
// Weights must be finite and not negative. Integers stay integers, and reals stay reals.
func FromEdges[W Number](nodes int, edges []Edge[W], undirected bool) (*Graph, error) {
	if err := checkNodes(nodes); err != nil {
		return nil, err
	}
	var half W = 1
	half /= 2 // 0 where W is an integer type
	list := arcList{undirected: undirected}
	for i, e := range edges {
		if min(e.From, e.To) < 0 || max(e.From, e.To) >= nodes {
			return nil, fmt.Errorf("edge %d joins %d and %d, but the nodes are 0 to %d", i, e.From, e.To, nodes-1)
		}
		if x := float64(e.Weight); x < 0 || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("edge %d weighs %v, but weights must be finite and not negative", i, e.Weight)
		}
		w := numeral.Value{Bits: uint64(e.Weight)}
		if half != 0 {
			w = numeral.Real(float64(e.Weight))
		}
		list.add(uint32(e.From), uint32(e.To), w)
	}
	return list.build(nodes)
}

func checkNodes(nodes int) error {
	if nodes < 0 || nodes > MaxNodes {
		return fmt.Errorf("%d nodes, but a graph has 0 to %d", nodes, MaxNodes)
	}
	return nil
}

var errTooManyArcs = fmt.Errorf("more arcs than the limit of %d", MaxArcs)

// build sorts the arcs by the node that they leave, and otherwise keeps their order.
func (l *arcList) build(nodes int) (_ *Graph, err error) {
	var g Graph
	switch {
	case !l.real && l.ored <= math.MaxUint32:
		g.Uint32, err = flatten[uint32](l, nodes)
	case !l.real:
		g.Uint64, err = flatten[uint64](l, nodes)
	case l.fitsFloat32():
		g.Float32, err = flatten[float32](l, nodes)
	default:
		g.Float64, err = flatten[float64](l, nodes)
	}
	return unlessError(g, err)
}

func unlessError(g Graph, err error) (*Graph, error) {
	if err != nil {
		return nil, err
	}
	return &g, nil
}

func flatten[W Weight](l *arcList, nodes int) (*Flat[W], error) {
	return sortArcs(nodes, func(s *sorter[W]) {
		for i, a := range l.all() {
			from, to, back := l.orient(i, a)
			if s.count(from); back {
				s.count(to)
			}
		}
	}, func(s *sorter[W]) {
		for i, a := range l.all() {
			w := W(a.weight)
			if l.real {
				w = W(math.Float64frombits(a.weight))
			}
			from, to, back := l.orient(i, a)
			if s.put(from, to, w); back {
				s.put(to, from, w)
			}
		}
	})
}

// sortArcs groups arcs by a counting sort. fill must put exactly the arcs that count has counted.
func sortArcs[W Weight](nodes int, count, fill func(*sorter[W])) (*Flat[W], error) {
	if err := memory.Check(4 * int64(nodes)); err != nil {
		return nil, err
	}
	s := &sorter[W]{next: make([]uint32, nodes+2)}
	count(s)
	var total int64
	for i, degree := range s.next {
		total += int64(degree)
		s.next[i] = uint32(total)
	}
	if total > MaxArcs {
		return nil, errTooManyArcs
	}
	if err := memory.Check(total * int64(unsafe.Sizeof(Arc[W]{}))); err != nil {
		return nil, err
	}
	s.arcs = make([]Arc[W], total)
	fill(s)
	return &Flat[W]{s.next[:nodes+1], s.arcs}, nil
}

// A sorter keeps the count of node u at next[u+2], so that the same array serves as the cursors, at u+1,
// and ends as Flat.First.
type sorter[W Weight] struct {
	next []uint32
	arcs []Arc[W]
}

func (s *sorter[W]) count(from uint32) { s.next[from+2]++ }

func (s *sorter[W]) put(from, to uint32, w W) {
	s.arcs[s.next[from+1]] = Arc[W]{to, w}
	s.next[from+1]++
}
