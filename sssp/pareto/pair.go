package pareto

import "slices"

// A pair is the two costs of a path.
type pair struct{ x, y uint64 }

func (p pair) plus(q pair) pair { return pair{p.x + q.x, p.y + q.y} }

// A weighting makes one number, the weight, of two costs.
type weighting struct{ x, y float64 }

// tying returns a weighting under which a and b weigh the same, about 2^52. a is less in x, and b in y.
func tying(a, b pair) weighting {
	x, y := float64(a.y-b.y), float64(b.x-a.x)
	scale := 1 << 52 / (x*float64(a.x) + y*float64(a.y))
	return weighting{x * scale, y * scale}
}

func (w weighting) of(p pair) uint64 { return whole(w.x*float64(p.x) + w.y*float64(p.y)) }

func (n *network) pair(arc uint32) pair { return pair{n.costs[0][arc], n.costs[1][arc]} }

func (n *network) sum(path []uint32) (sum pair) {
	for _, arc := range path {
		sum = sum.plus(n.pair(arc))
	}
	return sum
}

func (n *network) weights(w weighting) []uint64 {
	weights := make([]uint64, len(n.out.links))
	for arc := range weights {
		weights[arc] = w.of(n.pair(uint32(arc)))
	}
	return weights
}

// treeSums gives the costs of the paths in a tree. It adds up only those that are asked for, each once.
type treeSums struct {
	net   *network
	tree  *tree
	sums  []pair
	known []bool
	stack []uint32
}

func (n *network) sums(t *tree) *treeSums {
	s := &treeSums{net: n, tree: t, sums: make([]pair, n.nodes()), known: make([]bool, n.nodes())}
	s.known[t.settled[0]] = true
	return s
}

// at returns the costs of the path between a settled node and the root.
func (s *treeSums) at(node uint32) pair {
	for s.stack = s.stack[:0]; !s.known[node]; node = s.tree.toRoot[node].node {
		s.stack = append(s.stack, node)
	}
	sum := s.sums[node]
	for _, node := range slices.Backward(s.stack) {
		sum = sum.plus(s.net.pair(s.tree.toRoot[node].arc))
		s.sums[node], s.known[node] = sum, true
	}
	return sum
}
