// Package shapes builds graphs on which parallel shortest paths are apt to lose, for tests and benchmarks.
// Each is meant to be searched from node 0.
package shapes

import (
	"math"
	"math/rand/v2"

	"github.com/kprio/kprio/sssp/graph"
)

// A Shape is a family of graphs.
type Shape struct {
	Name string
	// Narrow says that workers cannot pay, and Broad that they can, in at least a part of the search.
	// A shape between the two is neither.
	Narrow, Broad bool
	build         func(b *builder, size int)
}

// All lists the shapes.
var All = []Shape{
	{Name: "path", Narrow: true, build: func(b *builder, n int) { b.strip(1, n, b.even) }},
	{Name: "star", build: func(b *builder, n int) { b.star(n, b.even) }},
	{Name: "star-distinct", build: func(b *builder, n int) { b.star(n, b.distinct) }},
	{Name: "broom", build: (*builder).broom},
	{Name: "strip4", Narrow: true, build: func(b *builder, n int) { b.strip(4, n, b.even) }},
	{Name: "strip16", Narrow: true, build: func(b *builder, n int) { b.strip(16, n, b.even) }},
	{Name: "strip32", build: func(b *builder, n int) { b.strip(32, n, b.even) }},
	{Name: "strip64", build: func(b *builder, n int) { b.strip(64, n, b.even) }},
	{Name: "strip256", Broad: true, build: func(b *builder, n int) { b.strip(256, n, b.even) }},
	{Name: "strip-unit", Broad: true, build: func(b *builder, n int) { b.strip(256, n, func() uint64 { return 1 }) }},
	{Name: "strip-heavy", build: func(b *builder, n int) { b.strip(256, n, b.pareto) }},
	{Name: "strip-scales", build: func(b *builder, n int) { b.strip(256, n, b.logUniform) }},
	{Name: "squares", Narrow: true, build: (*builder).squares},
	{Name: "dense", Broad: true, build: func(b *builder, n int) { b.dense(n, b.distinct) }},
	{Name: "dense-scales", build: func(b *builder, n int) { b.dense(n, b.logUniform) }},
	{Name: "random", Broad: true, build: func(b *builder, n int) { b.random(n/2, 3*n, b.even) }},
	{Name: "random-heavy", build: func(b *builder, n int) { b.random(n/2, 3*n, b.pareto) }},
	{Name: "random-scales", Broad: true, build: func(b *builder, n int) { b.random(n/2, 3*n, b.logUniform) }},
	{Name: "random-zeros", build: func(b *builder, n int) { b.random(n/2, 3*n, func() uint64 { return b.Uint64N(4) }) }},
	// These turn narrow after workers have come in.
	{Name: "random-then-path", Broad: true, build: func(b *builder, n int) { b.random(n/2, 3*n, b.even); b.bridge(); b.strip(1, n, b.even) }},
	{Name: "random-then-squares", Broad: true, build: func(b *builder, n int) { b.random(n/2, 3*n, b.even); b.bridge(); b.squares(n) }},
	{Name: "beads", Broad: true, build: func(b *builder, n int) {
		for range 4 {
			b.random(n/4, 3*n/2, b.even)
			b.bridge()
			b.strip(1, n/8, b.even)
			b.bridge()
		}
	}},
}

// Graph returns the graph of this shape that takes about as much work as a grid of size nodes.
func (s Shape) Graph(size int) (*graph.Graph, error) {
	b := builder{Rand: rand.New(rand.NewPCG(1, 1))}
	s.build(&b, size)
	return graph.FromEdges(b.nodes+1, b.arcs, false)
}

// A builder adds parts one after another, each on nodes of its own.
type builder struct {
	*rand.Rand
	nodes int
	arcs  []graph.Edge[uint64]
}

func (b *builder) even() uint64       { return 1 + b.Uint64N(255) }
func (b *builder) distinct() uint64   { return 1 + b.Uint64N(1<<30) }
func (b *builder) pareto() uint64     { return uint64(min(10/math.Pow(1-b.Float64(), 2), 1e9)) }
func (b *builder) logUniform() uint64 { return uint64(math.Exp2(24 * b.Float64())) }

// arc joins two nodes of the current part.
func (b *builder) arc(from, to int, weight uint64) {
	b.arcs = append(b.arcs, graph.Edge[uint64]{From: b.nodes + from, To: b.nodes + to, Weight: weight})
}

func (b *builder) edge(u, v int, weight uint64) {
	b.arc(u, v, weight)
	b.arc(v, u, weight)
}

// bridge leads from the last part to the next, which starts only when the last is done.
func (b *builder) bridge() {
	for back := 1; back <= 4; back++ {
		b.arc(-back, 0, 10_000)
	}
}

// strip is a grid of that width.
func (b *builder) strip(width, nodes int, weight func() uint64) {
	for u := range nodes {
		if (u+1)%width != 0 && u+1 < nodes {
			b.edge(u, u+1, weight())
		}
		if u+width < nodes {
			b.edge(u, u+width, weight())
		}
	}
	b.nodes += nodes
}

func (b *builder) star(nodes int, weight func() uint64) {
	for leaf := 1; leaf < nodes; leaf++ {
		b.edge(0, leaf, weight())
	}
	b.nodes += nodes
}

// broom is a path with a distant leaf at each node, so that many nodes wait while one at a time can be relaxed.
func (b *builder) broom(nodes int) {
	for u := 0; u+2 < nodes; u += 2 {
		b.edge(u, u+1, 1<<29+b.Uint64N(1<<20))
		b.edge(u, u+2, b.even())
	}
	b.nodes += nodes
}

// squares has an arc from each node to every later one, which weighs the square of their difference. All nodes
// are waiting from the start, and each has a shorter path through the one before.
func (b *builder) squares(size int) {
	nodes := int(4 * math.Sqrt(float64(size)))
	for u := range nodes {
		for v := u + 1; v < nodes; v++ {
			b.arc(u, v, uint64(v-u)*uint64(v-u))
		}
	}
	b.nodes += nodes
}

func (b *builder) dense(size int, weight func() uint64) {
	b.random(int(3*math.Sqrt(float64(size))), 8*size, weight)
}

// random has edges between nodes that are drawn uniformly.
func (b *builder) random(nodes, edges int, weight func() uint64) {
	for range edges {
		b.edge(b.IntN(nodes), b.IntN(nodes), weight())
	}
	b.nodes += nodes
}
