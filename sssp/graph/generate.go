package graph

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// Each generator draws its edges and its weights from streams of their own, so that it can walk the
// edges twice, to count and to fill, and needs no memory beside the graph.
const (
	edgeStream   = 0x9e3779b97f4a7c15
	weightStream = 0xd1b54a32d192ed03
)

// Gnp returns the paper's undirected random graph: each pair of nodes is joined with probability p,
// at a weight uniform in (0, 1]. Weights are drawn as float32, so [Graph.Float32] holds them exactly.
// The paper's size, 10,000 nodes at p = 0.5, has 50 million arcs and takes 400 MB.
func Gnp(nodes int, p float64, seed uint64) (*Graph, error) {
	if err := checkNodes(nodes); err != nil {
		return nil, err
	}
	if !(p >= 0 && p <= 1) {
		return nil, fmt.Errorf("the probability of an edge is %v, but must be from 0 to 1", p)
	}
	if arcs := float64(nodes) * float64(nodes-1) * p; arcs > MaxArcs {
		return nil, fmt.Errorf("%d nodes at p = %v: %w", nodes, p, errTooManyArcs)
	}
	var g Graph
	var err error
	if p >= 1.0/32 {
		g.Float32, err = denseGnp(uint32(nodes), p, seed)
	} else {
		weights := rand.NewPCG(seed, weightStream)
		g.Float32, err = generate(nodes, sparsePairs(uint32(nodes), p, seed), func() float32 { return float32(aboveZero(weights)) })
	}
	return unlessError(g, err)
}

// aboveZero is uniform in (0, 1].
func aboveZero(r *rand.PCG) float64 { return float64(int64(r.Uint64()>>11)+1) / (1 << 53) }

// denseGnp gives each pair a random number that either end can compute, so that the arcs are written
// in order. A number below the bound is an edge, and is then uniform below the bound: that is its weight.
// Neither loop branches on a number.
func denseGnp(nodes uint32, p float64, seed uint64) (*Flat[float32], error) {
	start, bound := scramble(seed^edgeStream), int64(p*(1<<53))
	draw := func(low, high uint32) (number int64, isEdge uint32) {
		number = int64(scramble(start+(uint64(low)*uint64(nodes)+uint64(high))*goldenGamma) >> 11)
		return number, uint32(uint64(number-bound) >> 63)
	}
	first := make([]uint32, nodes+1)
	var total int64
	for u := range nodes {
		degree := first[u+1]
		for v := u + 1; v < nodes; v++ {
			_, isEdge := draw(u, v)
			degree += isEdge
			first[v+1] += isEdge
		}
		if total += int64(degree); total > MaxArcs-1 {
			return nil, errTooManyArcs
		}
		first[u+1] = uint32(total)
	}
	arcs := make([]Arc[float32], total+1) // a pair without an edge is written too, and then overwritten
	scale, next := 1/float64(bound), uint32(0)
	for u := range nodes {
		for v := range nodes {
			if v != u {
				number, isEdge := draw(min(u, v), max(u, v))
				arcs[next] = Arc[float32]{v, float32(float64(number+1) * scale)}
				next += isEdge
			}
		}
	}
	return &Flat[float32]{first, arcs[:total:total]}, nil
}

const goldenGamma = 0x9e3779b97f4a7c15

// scramble is a step of SplitMix64.
func scramble(x uint64) uint64 {
	x += goldenGamma
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// sparsePairs jumps from one edge to the next, over a geometric number of pairs.
func sparsePairs(nodes uint32, p float64, seed uint64) edgeSource {
	return func(add func(u, v uint32)) {
		r, logMiss := rand.NewPCG(seed, edgeStream), math.Log1p(-p)
		for u := uint32(0); u < nodes && p > 0; u++ {
			for v := u + 1; ; v++ {
				gap := math.Log(aboveZero(r)) / logMiss
				if gap >= float64(nodes-v) {
					break
				}
				v += uint32(gap)
				add(u, v)
			}
		}
	}
}

// Uniform returns an undirected graph whose edges each join two different nodes, chosen uniformly, at
// a weight from 1 to 255. Edges may repeat. The benchmarks use 1<<20 nodes and 1<<23 edges.
func Uniform(nodes, edges int, seed uint64) (*Graph, error) {
	if err := checkNodes(nodes); err != nil {
		return nil, err
	}
	if edges < 0 || edges > MaxArcs/2 {
		return nil, fmt.Errorf("%d edges, but a graph has 0 to %d", edges, MaxArcs/2)
	}
	if edges > 0 && nodes < 2 {
		return nil, fmt.Errorf("an edge needs 2 nodes, but there are %d", nodes)
	}
	return generateUint32(nodes, 1, 255, seed, func(add func(u, v uint32)) {
		r := rand.New(rand.NewPCG(seed, edgeStream))
		for range edges {
			u, v := r.Uint32N(uint32(nodes)), r.Uint32N(uint32(nodes-1))
			if v >= u {
				v++
			}
			add(u, v)
		}
	})
}

// Grid returns a connected, undirected graph that is like a road map: a grid, numbered row by row,
// that has every street along a row and two in five of those between rows, at weights from 100 to
// 2,500. A node has 2.8 arcs on average, as on the roads of New York.
func Grid(width, height int, seed uint64) (*Graph, error) {
	if width < 1 || height < 1 || width > MaxNodes/height {
		return nil, fmt.Errorf("a grid of %d by %d, but a grid has 1 to %d nodes", width, height, MaxNodes)
	}
	w, nodes := uint32(width), uint32(width*height)
	return generateUint32(int(nodes), 100, 2500, seed, func(add func(u, v uint32)) {
		r := rand.New(rand.NewPCG(seed, edgeStream))
		for u := range nodes {
			x := u % w
			if x+1 < w {
				add(u, u+1)
			}
			if u+w < nodes && (x == 0 || r.Uint32N(5) < 2) {
				add(u, u+w)
			}
		}
	})
}

func generateUint32(nodes int, lightest, heaviest uint32, seed uint64, edges edgeSource) (*Graph, error) {
	r := rand.New(rand.NewPCG(seed, weightStream))
	f, err := generate(nodes, edges, func() uint32 { return lightest + r.Uint32N(heaviest-lightest+1) })
	return unlessError(Graph{Uint32: f}, err)
}

// generate builds an undirected graph.
func generate[W Weight](nodes int, edges edgeSource, draw func() W) (*Flat[W], error) {
	return sortArcs(nodes, func(s *sorter[W]) {
		edges.inRuns(func(run [][2]uint32) {
			for _, e := range run {
				s.count(e[0])
				s.count(e[1])
			}
		})
	}, func(s *sorter[W]) {
		var weights [runLength]W
		edges.inRuns(func(run [][2]uint32) {
			for i := range run {
				weights[i] = draw()
			}
			for i, e := range run {
				s.put(e[0], e[1], weights[i])
				s.put(e[1], e[0], weights[i])
			}
		})
	})
}

// An edgeSource adds the same edges each time it is called.
type edgeSource func(add func(u, v uint32))

const runLength = 1024

// inRuns gathers edges, so that a tight loop over them can overlap its cache misses.
func (edges edgeSource) inRuns(visit func(run [][2]uint32)) {
	run := make([][2]uint32, 0, runLength)
	edges(func(u, v uint32) {
		if run = append(run, [2]uint32{u, v}); len(run) == runLength {
			visit(run)
			run = run[:0]
		}
	})
	visit(run)
}
