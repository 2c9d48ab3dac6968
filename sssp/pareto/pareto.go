// Package pareto finds shortest paths with several costs, such as time, distance and toll.
//
// One route dominates another if it is no worse in any cost, and better in one. The front between two
// nodes has a point for the costs of each route that no other dominates. [NewGraph] prepares a graph,
// and [Graph.Search] finds a front in it, on any number of workers.
//
// The search works on labels. A label is a path from the source, with its costs, and to expand it is to
// extend it by each arc that leaves its last node.
//
// [Compare] is an order with which kprio's queues are relaxed Pareto queues, for searches of your own.
package pareto

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kprio/kprio/internal/memory"
	"github.com/kprio/kprio/sssp/graph"
)

// MaxCosts is the most costs that an arc can have.
const MaxCosts = graph.MaxCosts

// MaxLabels is the most labels that a search can expand, and the default of [Options.MaxLabels].
const MaxLabels int64 = 4e9

// The errors with which a search ends early, besides that of its context.
var (
	ErrLabels   = errors.New("too many labels")
	ErrMemory   = errors.New("not enough memory")
	ErrOverflow = errors.New("overflow: it does not fit in 64 bits")
)

// A Graph has several costs on each arc. Any number of goroutines may search it at once.
type Graph struct {
	network network // without a source or a target
	units   []unit
	total   uint64 // the greatest sum of one cost over all arcs
}

// NewGraph makes one graph of 2 to [MaxCosts], each of which gives one cost. They must have the same
// arcs in the same order, as they do from [graph.ReadCostFiles], or from [graph.FromEdges] on lists that
// differ only in their weights. It keeps none of them.
//
// Integers are added exactly. So are reals, as the decimals that they print as, if the total of all arcs
// has at most 18 digits. Otherwise each is rounded to fit, but the median keeps at least 12 digits.
func NewGraph(costs ...*graph.Graph) (*Graph, error) {
	if len(costs) < 2 || len(costs) > MaxCosts {
		return nil, fmt.Errorf("a front needs from 2 to %d costs, not %d", MaxCosts, len(costs))
	}
	if slices.Contains(costs, nil) {
		panic("pareto: one of costs is nil")
	}
	if err := memory.Check(int64(costs[0].Arcs())*int64(24+8*len(costs)) + 8*int64(costs[0].Nodes())); err != nil {
		return nil, err
	}
	g := new(Graph)
	out := adjacency{make([]uint32, 1, costs[0].Nodes()+1), make([]link, 0, costs[0].Arcs())}
	for node := range uint32(costs[0].Nodes()) {
		for to := range costs[0].Out(node) {
			out.links = append(out.links, link{to, uint32(len(out.links))})
		}
		out.first = append(out.first, uint32(len(out.links)))
	}
	g.network.out, g.network.in = out, out.reversed()
	for c, cost := range costs {
		if !hasArcs(cost, &out) {
			return nil, fmt.Errorf("the graphs of costs 1 and %d do not have the same nodes and arcs in the same order", c+1)
		}
		weights, unit := inUnits(cost)
		g.network.costs, g.units = append(g.network.costs, weights), append(g.units, unit)
		var total uint64
		for _, weight := range weights {
			total = add(total, weight)
		}
		g.total = max(g.total, total)
	}
	return g, nil
}

func hasArcs(g *graph.Graph, out *adjacency) bool {
	if g.Nodes() != len(out.first)-1 || g.Arcs() != len(out.links) {
		return false
	}
	arc := uint32(0)
	for node := range uint32(g.Nodes()) {
		for to := range g.Out(node) {
			if arc == out.first[node+1] || out.links[arc].node != to {
				return false
			}
			arc++
		}
		if arc != out.first[node+1] {
			return false
		}
	}
	return true
}

// A Query says which front to find.
type Query struct {
	Source, Target uint32

	// Max, if not empty, has an upper limit for each cost, or +Inf. Routes that exceed one are left out.
	Max []float64

	// Tolerance, if not 0, asks for fewer points. For each point of the front, the result then has
	// one that is at most 1 + Tolerance times as great in every cost. Its points are those of real routes
	// within Max, and none dominates another, but they need not lie on the front.
	Tolerance float64
}

// Options set what a search may use. The zero value is ready to use.
type Options struct {
	// Workers is one for each core if it is 0.
	Workers int

	// MaxLabels ends the search with [ErrLabels] soon after it has expanded that many labels.
	MaxLabels int64

	// Progress, if not nil, is told the number of labels expanded, every 100,000 or so. Its calls do not
	// overlap, and the search waits for them.
	Progress func(expanded int64)
}

// A Result is a front, or the part of it that was certain when the search ended early.
type Result struct {
	Points   []Point // in ascending order of their costs; none if there is no route
	Expanded int64   // labels
}

// A Point is the costs of a route. Where several routes have the same costs, it has any one of them.
type Point struct {
	Costs []Cost

	query *network
	arcs  func() []uint32
}

// Arcs returns the route's arcs as indices into [graph.Flat.Arcs], which tells parallel arcs apart.
func (p Point) Arcs() []uint32 { return p.arcs() }

// Route returns the route's nodes, from the source to the target. None of them comes twice.
func (p Point) Route() []uint32 {
	route := []uint32{p.query.source}
	for _, arc := range p.arcs() {
		route = append(route, p.query.out.links[arc].node)
	}
	return route
}

// Search finds the front between two nodes.
//
// A front can have exponentially many points. If the search ends early, because of ctx, [ErrLabels] or
// [ErrMemory], it returns that error and the points already known to be on the front. [ErrOverflow]
// tells that a point has a sum that is too large, and comes with the other points. The result is nil
// only if the query or the options are wrong.
func (g *Graph) Search(ctx context.Context, q Query, opts Options) (*Result, error) {
	s, err := g.newSearch(ctx, q, opts)
	if err != nil {
		return nil, err
	}
	defer s.stop(nil)
	return s.run()
}
