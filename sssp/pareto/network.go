package pareto

import "slices"

// none stands for no node, no arc or no step.
const none = ^uint32(0)

// A link is an arc as one of its ends sees it, with the node at the other end.
type link struct{ node, arc uint32 }

// adjacency holds the links of every node.
type adjacency struct {
	first []uint32
	links []link
}

func (a *adjacency) of(node uint32) []link { return a.links[a.first[node]:a.first[node+1]] }

// reversed returns the same arcs as their other ends see them.
func (a *adjacency) reversed() adjacency {
	first, links := make([]uint32, len(a.first)+1), make([]link, len(a.links))
	for _, l := range a.links {
		first[l.node+2]++
	}
	for i := 2; i < len(first); i++ {
		first[i] += first[i-1]
	}
	for node := range uint32(len(a.first) - 1) {
		for _, l := range a.of(node) {
			links[first[l.node+1]] = link{node, l.arc}
			first[l.node+1]++
		}
	}
	return adjacency{first[:len(a.first)], links}
}

// A network is the graph of a query, or a smaller one that has all the routes that matter.
// Nothing changes it once it is built.
type network struct {
	source, target uint32
	out, in        adjacency  // arc i is out.links[i]
	costs          [][]uint64 // costs[c][i] is cost c of arc i

	// Arc i stands for the path parts[firstPart[i]:firstPart[i+1]] in parent, if there is a parent.
	parent           *network
	firstPart, parts []uint32
}

func (n *network) nodes() int { return len(n.out.first) - 1 }

// original returns a path of n as arcs of the user's graph.
func (n *network) original(path []uint32) []uint32 {
	for ; n.parent != nil; n = n.parent {
		var longer []uint32
		for _, arc := range path {
			longer = append(longer, n.parts[n.firstPart[arc]:n.firstPart[arc+1]]...)
		}
		path = longer
	}
	return path
}

// derive returns a network on the kept nodes, which include the source and the target. For each link
// that leaves one of them, follow appends to parts a path that starts with that link, and returns its
// end. The path becomes an arc if it ends at another kept node.
func (n *network) derive(kept []uint32, follow func(from uint32, l link, parts []uint32) ([]uint32, uint32)) *network {
	number, most := slices.Repeat([]uint32{none}, n.nodes()), 0
	for i, node := range kept {
		number[node] = uint32(i)
		most += len(n.out.of(node))
	}
	first, links := make([]uint32, 1, len(kept)+1), make([]link, 0, most)
	firstPart, parts := make([]uint32, 1, most+1), make([]uint32, 0, most)
	for _, from := range kept {
		for _, l := range n.out.of(from) {
			if longer, to := follow(from, l, parts); to != none && to != from && number[to] != none {
				parts, firstPart = longer, append(firstPart, uint32(len(longer)))
				links = append(links, link{number[to], uint32(len(links))})
			}
		}
		first = append(first, uint32(len(links)))
	}
	d := &network{source: number[n.source], target: number[n.target], out: adjacency{first, links}, parent: n, firstPart: firstPart, parts: parts}
	d.in = d.out.reversed()
	for _, cost := range n.costs {
		sums := make([]uint64, len(links))
		for i := range sums {
			for _, part := range parts[firstPart[i]:firstPart[i+1]] {
				sums[i] = add(sums[i], cost[part])
			}
		}
		d.costs = append(d.costs, sums)
	}
	return d
}

// simplified returns n without its dead ends, and with an arc in place of each chain of nodes that
// offer no choice.
func (n *network) simplified() *network {
	// The neighbours of a node are those at the other ends of its arcs, whichever way these lead.
	type neighbours struct {
		count    uint32
		xor      uint32 // of their numbers, which gives the last one when the others are known
		seenFrom uint32 // one more than the last node that counted this one
		stays    bool
	}
	all := make([]neighbours, n.nodes())
	all[n.source].stays, all[n.target].stays = true, true
	for node := range uint32(len(all)) {
		here := &all[node]
		here.seenFrom = node + 1
		for side, links := range [...][]link{n.out.of(node), n.in.of(node)} {
			for _, l := range links {
				if there := &all[l.node]; there.seenFrom != node+1 {
					there.seenFrom, here.count, here.xor = node+1, here.count+1, here.xor^l.node
				} else if side == 0 && l.node != node {
					here.stays = true // its parallel arcs are a choice
				}
			}
		}
	}
	for node := range uint32(len(all)) {
		for all[node].count == 1 && !all[node].stays {
			next := all[node].xor
			all[node].count = 0
			all[next].count--
			all[next].xor ^= node
			node = next
		}
	}
	var kept []uint32
	for node := range all {
		if all[node].stays = all[node].stays || all[node].count > 2; all[node].stays {
			kept = append(kept, uint32(node))
		}
	}
	return n.derive(kept, func(from uint32, l link, parts []uint32) ([]uint32, uint32) {
		for !all[l.node].stays && all[l.node].count == 2 {
			next, links := all[l.node].xor^from, n.out.of(l.node)
			i := slices.IndexFunc(links, func(l link) bool { return l.node == next })
			if i < 0 {
				return nil, none
			}
			parts, from, l = append(parts, l.arc), l.node, links[i]
		}
		return append(parts, l.arc), l.node
	})
}
