package graph

import (
	"fmt"
	"math"

	"github.com/kprio/kprio/internal/memory"
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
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
	var list arcList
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
	return list.build(nodes, mirror{all: undirected})
}

func checkNodes(nodes int) error {
	if nodes < 0 || nodes > MaxNodes {
		return fmt.Errorf("%d nodes, but a graph has 0 to %d", nodes, MaxNodes)
	}
	return nil
}

var errTooManyArcs = fmt.Errorf("more arcs than the limit of %d", MaxArcs)

// A mirror tells which arcs of a list also lead the other way.
type mirror struct {
	all  bool
	some []table.Way // nil, or one for each arc
}

func (m *mirror) isEmpty() bool { return !m.all && m.some == nil }

// has needs a mirror that is not empty.
func (m *mirror) has(i int, a *rawArc) bool {
	return (m.all || m.some[i] == table.Both) && a.from != a.to
}

// build sorts the arcs by the node that they leave, and otherwise keeps their order.
func (l *arcList) build(nodes int, both mirror) (*Graph, error) {
	if err := memory.Check(4 * int64(nodes)); err != nil {
		return nil, err
	}
	degrees := newDegrees(nodes)
	total, directed := l.len(), both.isEmpty()
	for i, a := range l.all() {
		degrees.count(a.from)
		if !directed && both.has(i, a) {
			degrees.count(a.to)
			total++
		}
	}
	if total > MaxArcs {
		return nil, errTooManyArcs
	}
	narrow, size := l.ored <= math.MaxUint32, int64(16)
	if l.real {
		narrow = l.fitsFloat32()
	}
	if narrow {
		size = 8
	}
	switch err := memory.Check(size * total); {
	case err != nil:
		return nil, err
	case !l.real && narrow:
		return &Graph{Uint32: flatten[uint32](l, degrees, both)}, nil
	case !l.real:
		return &Graph{Uint64: flatten[uint64](l, degrees, both)}, nil
	case narrow:
		return &Graph{Float32: flatten[float32](l, degrees, both)}, nil
	}
	return &Graph{Float64: flatten[float64](l, degrees, both)}, nil
}

func flatten[W Weight](l *arcList, d degrees, both mirror) *Flat[W] {
	f, directed := newFiller[W](d), both.isEmpty()
	for i, a := range l.all() {
		w := W(a.weight)
		if l.real {
			w = W(math.Float64frombits(a.weight))
		}
		f.put(a.from, a.to, w)
		if !directed && both.has(i, a) {
			f.put(a.to, a.from, w)
		}
	}
	return f.flat()
}

// degrees is the first half of a counting sort. The count of node u is at u+2, so that the same array
// serves as the filler's cursors, at u+1, and ends as Flat.First.
type degrees []uint32

func newDegrees(nodes int) degrees { return make(degrees, nodes+2) }

func (d degrees) count(u uint32) { d[u+2]++ }

// A filler is the second half: it must be given exactly the arcs that were counted.
type filler[W Weight] struct {
	next []uint32
	arcs []Arc[W]
}

func newFiller[W Weight](d degrees) *filler[W] {
	for i := 2; i < len(d); i++ {
		d[i] += d[i-1]
	}
	return &filler[W]{d, make([]Arc[W], d[len(d)-1])}
}

func (f *filler[W]) put(from, to uint32, w W) {
	f.arcs[f.next[from+1]] = Arc[W]{to, w}
	f.next[from+1]++
}

func (f *filler[W]) flat() *Flat[W] { return &Flat[W]{f.next[:len(f.next)-1], f.arcs} }
