package graph

import (
	"fmt"
	"io"
	"slices"
)

// MaxCosts is the most costs that an arc can have.
const MaxCosts = 8

// A costCount tells how many costs one file is to give.
type costCount uint8

const (
	oneCost   costCount = iota
	someCosts           // one or more, since other files give the rest
	allCosts            // two or more
)

// ReadCostFiles reads a graph with 2 to [MaxCosts] costs for each arc, as one Graph for each cost.
// All have the same nodes and the same arcs in the same order, and the first has the notes.
//
// One file gives the costs as further numbers on its DIMACS arc lines, or in the columns of an edge list
// that [Options.Costs] names. Several files give their costs in turn, and must list the same arcs in
// the same order. Every error is an [*Error].
func ReadCostFiles(paths []string, opts Options) (costs []*Graph, err error) {
	want := someCosts
	if len(paths) == 0 {
		panic("graph: ReadCostFiles needs at least one path")
	} else if len(paths) == 1 {
		want = allCosts
	}
	for i, path := range paths {
		more, err := readFile(path, opts, want)
		if err != nil {
			return nil, err
		}
		if len(costs)+len(more)+len(paths)-1-i > MaxCosts {
			return nil, locate(path, 0, fmt.Errorf("the %d files give more than the limit of %d costs", len(paths), MaxCosts))
		}
		if i > 0 {
			if err := sameArcs(more[0], costs[0], paths[0]); err != nil {
				return nil, locate(path, 0, fmt.Errorf("%w; the files must list the same arcs in the same order", err))
			}
			for _, note := range more[0].Notes {
				costs[0].Notes = append(costs[0].Notes, path+": "+note)
			}
			more[0].Notes = nil
		}
		costs = append(costs, more...)
	}
	return costs, nil
}

// ReadCosts is [ReadCostFiles] for one stream. name is as for [Read].
func ReadCosts(r io.Reader, name string, opts Options) ([]*Graph, error) {
	return read(r, name, opts, allCosts, false)
}

// countCosts holds each DIMACS arc line to as many costs as the first has.
func (r *reader) countCosts(found int) error {
	switch want := len(r.lists); {
	case found > MaxCosts:
		return fmt.Errorf("this arc has more than the limit of %d costs", MaxCosts)
	case r.arcs.len() == 0:
		r.setCosts(found)
	case found < want:
		return fmt.Errorf("a cost is missing: this arc has %d, but those above it have %d%s", found, want, r.truncationHint())
	case found > want:
		return fmt.Errorf("this arc has %d costs, but those above it have %d", found, want)
	}
	return nil
}

// sameArcs names the first way in which g differs from other, apart from the weights.
func sameArcs(g, other *Graph, otherName string) error {
	if g.Nodes() != other.Nodes() || g.Arcs() != other.Arcs() {
		return fmt.Errorf("%d nodes and %d arcs, but %s has %d and %d", g.Nodes(), g.Arcs(), otherName, other.Nodes(), other.Arcs())
	}
	var name, otherNode []byte
	var ends, otherEnds []uint32
	for u := range uint32(g.Nodes()) {
		if name, otherNode = g.AppendName(name[:0], u), other.AppendName(otherNode[:0], u); !slices.Equal(name, otherNode) {
			return fmt.Errorf("it has the node %.40q where %s has %.40q", name, otherName, otherNode)
		}
		if ends, otherEnds = g.appendEnds(ends[:0], u), other.appendEnds(otherEnds[:0], u); len(ends) != len(otherEnds) {
			return fmt.Errorf("the number of arcs from %.40q is %d, but in %s it is %d", name, len(ends), otherName, len(otherEnds))
		}
		for i, v := range ends {
			if v != otherEnds[i] {
				return fmt.Errorf("an arc from %.40q leads to %.40q, but in %s to %.40q", name, g.Name(v), otherName, other.Name(otherEnds[i]))
			}
		}
	}
	return nil
}

// appendEnds appends the end of each arc that leaves u.
func (g *Graph) appendEnds(ends []uint32, u uint32) []uint32 {
	for v := range g.Out(u) {
		ends = append(ends, v)
	}
	return ends
}
