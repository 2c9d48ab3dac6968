// Package graph stores, reads and generates weighted graphs for shortest paths.
//
// [ReadFile] and [Read] take DIMACS, Matrix Market, METIS and edge lists, [FromEdges] takes a
// program's own arcs, and [Gnp], [Uniform] and [Grid] generate graphs from a seed.
// [ReadCostFiles] and [ReadCosts] read several costs for each arc.
// Nodes are numbered from 0, whatever the file calls them. Weights are finite and not negative.
package graph

import "iter"

// The limits on a graph's size. An undirected edge counts as two arcs.
const (
	MaxNodes = 1 << 28
	MaxArcs  = 1<<31 - 1
)

// Weight lists the types in which weights are stored. A graph uses the narrowest that holds all of
// its weights exactly. Add integer weights as uint64, and real weights as float64.
type Weight interface {
	uint32 | uint64 | float32 | float64
}

// An Arc leads to the node To. It takes 8 bytes where W has 32 bits.
type Arc[W Weight] struct {
	To     uint32
	Weight W
}

// Flat holds all arcs in one array, grouped by the node that they leave.
// Parallel arcs and self loops are kept. Nothing may change it once it is built.
type Flat[W Weight] struct {
	First []uint32 // the arcs of node u are Arcs[First[u]:First[u+1]]
	Arcs  []Arc[W]
}

// Nodes returns the number of nodes.
func (f *Flat[W]) Nodes() int { return len(f.First) - 1 }

// Out returns the arcs that leave node u.
func (f *Flat[W]) Out(u uint32) []Arc[W] { return f.Arcs[f.First[u]:f.First[u+1]] }

// A Graph is a set of named nodes and the arcs between them.
// Any number of goroutines may read it at once.
type Graph struct {
	// Exactly one of these is not nil. [Graph.Out] reads whichever it is.
	Uint32  *Flat[uint32]
	Uint64  *Flat[uint64]
	Float32 *Flat[float32]
	Float64 *Flat[float64]

	// Notes tells how the file was read where there was a choice, one line each, for showing to the user.
	Notes []string

	// WeightName is the name that the file's header gives the column of the weights, if any.
	WeightName string

	names names
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.first()) - 1 }

// Arcs returns the number of arcs. An undirected edge is two arcs, unless it is a self loop.
func (g *Graph) Arcs() int { return int(g.first()[g.Nodes()]) }

// Out yields the end and the weight of each arc that leaves node, whatever type the weights are stored in.
// It rounds an integer above 2^53, which [Graph.Uint64] holds exactly.
func (g *Graph) Out(node uint32) iter.Seq2[uint32, float64] {
	return func(yield func(to uint32, weight float64) bool) {
		switch {
		case g.Uint32 != nil:
			g.Uint32.walk(node, yield)
		case g.Uint64 != nil:
			g.Uint64.walk(node, yield)
		case g.Float32 != nil:
			g.Float32.walk(node, yield)
		default:
			g.Float64.walk(node, yield)
		}
	}
}

func (f *Flat[W]) walk(node uint32, yield func(uint32, float64) bool) {
	for _, arc := range f.Out(node) {
		if !yield(arc.To, float64(arc.Weight)) {
			return
		}
	}
}

func (g *Graph) first() []uint32 {
	switch {
	case g.Uint32 != nil:
		return g.Uint32.First
	case g.Uint64 != nil:
		return g.Uint64.First
	case g.Float32 != nil:
		return g.Float32.First
	case g.Float64 != nil:
		return g.Float64.First
	}
	return []uint32{0}
}
