package graph

import (
	"iter"
	"math"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
)

var unitWeight = numeral.Value{Bits: 1}

type rawArc struct {
	from, to uint32
	weight   uint64
}

// An arcList gathers arcs in any order. It grows by blocks, so it never copies, and never takes
// memory on the word of a header.
type arcList struct {
	full [][]rawArc
	last []rawArc
	held int64  // arcs in full
	real bool   // every weight is the bits of a float64
	ored uint64 // all integer weights together, to tell how wide they are

	undirected bool
	ways       []table.Way // nil, or one for each arc
}

func (l *arcList) len() int64 { return l.held + int64(len(l.last)) }

// all yields the arcs and their indexes, in the order in which they were added.
func (l *arcList) all() iter.Seq2[int, *rawArc] {
	return func(yield func(int, *rawArc) bool) {
		before := 0
		for _, block := range append(l.full, l.last) {
			for i := range block {
				if !yield(before+i, &block[i]) {
					return
				}
			}
			before += len(block)
		}
	}
}

func (l *arcList) add(from, to uint32, w numeral.Value) {
	if len(l.last) == cap(l.last) {
		l.full, l.held = append(l.full, l.last), l.len()
		l.last = make([]rawArc, 0, min(2*cap(l.last)+64, 1<<16))
	}
	if w.IsReal != l.real {
		w = l.mix(w)
	}
	l.ored |= w.Bits
	l.last = append(l.last, rawArc{from, to, w.Bits})
}

// mix makes reals of w and of all weights so far, since one of them is real.
func (l *arcList) mix(w numeral.Value) numeral.Value {
	if l.real {
		return numeral.Real(float64(w.Bits))
	}
	l.real = true
	for _, a := range l.all() {
		a.weight = math.Float64bits(float64(a.weight))
	}
	return w
}

// orient returns the ends of arc i in the order of travel, and whether another arc leads back.
func (l *arcList) orient(i int, a *rawArc) (from, to uint32, back bool) {
	if l.ways == nil || l.undirected {
		return a.from, a.to, l.undirected && a.from != a.to
	}
	if l.ways[i] == table.Backward {
		return a.to, a.from, false
	}
	return a.from, a.to, l.ways[i] == table.Both && a.from != a.to
}

func (l *arcList) fitsFloat32() bool {
	for _, a := range l.all() {
		if x := math.Float64frombits(a.weight); float64(float32(x)) != x {
			return false
		}
	}
	return true
}
