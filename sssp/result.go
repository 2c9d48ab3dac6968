package sssp

import (
	"math"
	"strconv"
)

// A Result holds the distance from the nearest source to every node. It refers to the graph.
// Any number of goroutines may read it at once.
type Result struct {
	// Reached counts the nodes that have a path from a source, the sources too. Each was relaxed once at
	// its final distance: these are the useful relaxations. If a target was found, it counts the nodes
	// that are nearer, and the target as the last.
	Reached int
	// Relaxed counts all relaxations, useful and wasted.
	Relaxed int

	paths paths // nil once a Searcher has reused them
}

// paths is a finished search, whatever its types.
type paths interface {
	distance(node uint32) Distance
	routes() *tree
}

func (r *Result) current() paths {
	if r.paths == nil {
		panic("sssp: the Result is no longer valid: its Searcher has searched again")
	}
	return r.paths
}

// Wasted counts the relaxations of nodes to which a shorter path was found later, or that lay
// no nearer than the target.
func (r *Result) Wasted() int { return r.Relaxed - r.Reached }

// Distance returns the length of a shortest path from a source to node.
func (r *Result) Distance(node uint32) Distance { return r.current().distance(node) }

// Parent returns the node before this one in a shortest-path tree. A source has none, nor has a
// node without a path.
//
// The first call of Parent or [Result.Route] builds the tree, in one pass over the nodes reached. It depends
// on the graph and the sources alone, and not on the solver or its schedule.
func (r *Result) Parent(node uint32) (parent uint32, ok bool) {
	if parent = r.current().routes().entry(node); parent == 0 || parent-1 == node {
		return 0, false
	}
	return parent - 1, true
}

// Route returns the nodes of a shortest path from the nearest source to target, both included, or nil if
// there is none.
func (r *Result) Route(target uint32) []uint32 {
	if r.Distance(target).IsInf() {
		return nil
	}
	return r.current().routes().route(target)
}

// A Distance is the length of a path: an exact integer where the graph's weights are integers, a
// float64 where they are real, or infinite where there is no path. Distances in one graph can be
// compared with ==.
type Distance struct {
	bits uint64
	real bool
}

var infiniteDistance = Distance{math.Float64bits(math.Inf(1)), true}

// IsInf reports whether there is no path.
func (d Distance) IsInf() bool { return d == infiniteDistance }

// Uint64 returns the distance if it is finite and the graph's weights are integers.
func (d Distance) Uint64() (distance uint64, ok bool) {
	if d.real {
		return 0, false
	}
	return d.bits, true
}

// Float64 returns the distance, or +Inf. It rounds an integer above 2^53.
func (d Distance) Float64() float64 {
	if d.real {
		return math.Float64frombits(d.bits)
	}
	return float64(d.bits)
}

// String returns "inf", or the fewest digits that read back exactly, such as "7" or "2.5".
// A real below 1e-6 or from 1e21 up has an exponent.
func (d Distance) String() string { return string(d.Append(nil)) }

// Append appends [Distance.String] to dst.
func (d Distance) Append(dst []byte) []byte {
	switch x := d.Float64(); {
	case !d.real:
		return strconv.AppendUint(dst, d.bits, 10)
	case d.IsInf():
		return append(dst, "inf"...)
	case x != 0 && x < 1e-6 || x >= 1e21:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	default:
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	}
}
