package sssp

import "math/bits"

// probes is the number of nodes whose labels stand for all, when a team estimates how much is waiting.
const probes = 512

// crowded reports whether a crowd is waiting above a floor. guess is that work as the length of a queue
// suggests it, which dead entries inflate; it saves looking where there is clearly none.
func (t *team[W, D]) crowded(floor uint64, guess int64) bool {
	var room [probes]uint64
	crowd := crowdPhases * t.price
	return guess >= crowd/2 && t.workOf(t.probe(floor, room[:0])) >= crowd
}

// probe appends the labels of the probes that are waiting above a floor.
func (t *team[W, D]) probe(floor uint64, waiting []uint64) []uint64 {
	t.placed.Do(t.placeProbes)
	goal := uint64(load(t.goal))
	for _, node := range &t.probes {
		if d := uint64(load(&t.dist[node])); floor <= d && d < goal {
			waiting = append(waiting, d)
		}
	}
	return waiting
}

// workOf estimates the work of the nodes for which those probes stand.
func (t *team[W, D]) workOf(waiting []uint64) int64 {
	return int64(len(waiting)) * int64(t.work()) / probes
}

// placeProbes finds, for evenly spaced positions in the graph's work, the last node that starts no later.
// The binary searches go in step, so that their cache misses overlap.
func (t *team[W, D]) placeProbes() {
	nodes, first, total := uint32(t.Nodes()), t.First, t.work()
	for step := uint32(1) << bits.Len32(nodes) / 2; step > 0; step /= 2 {
		for i, node := range &t.probes {
			next := min(node+step, nodes)
			t.probes[i] += step & -uint32(count(position(next, first[next]) <= total*uint64(2*i+1)/(2*probes)))
		}
	}
}
