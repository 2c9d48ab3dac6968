package sssp

import (
	"math"
	"slices"

	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/internal/length"
)

// These bound which nodes a task relaxes itself under [Options.Nearby]. No choice of them changes a distance.
const (
	maxNearby       = 128 // nodes in a task, beside its own
	maxNearbyDegree = 8   // with more arcs a node on average, a node is work enough for a task

	// A task looks no further than this share of its own distance from the source. Where all paths
	// have few arcs, most nodes are near to each other, and this keeps a task from running ahead.
	nearbyShare = 1.0 / 64
)

// nearbyRadius returns the distance within which a typical node has a handful of others, or 0 if
// the graph is too dense to gain from that. On a road map it is about four median arcs.
func nearbyRadius[W graph.Weight](g *graph.Flat[W]) float64 {
	degree := float64(len(g.Arcs)) / float64(g.Nodes())
	if degree == 0 || degree > maxNearbyDegree {
		return 0
	}
	var sample [127]W
	for i := range sample {
		sample[i] = g.Arcs[uint64(i)*uint64(len(g.Arcs))/uint64(len(sample))].Weight
	}
	slices.Sort(sample[:])
	degree = max(degree, 2)
	return float64(sample[len(sample)/2]) * 32 / (degree * degree)
}

// nearbyHorizon returns the length below which a node is near to one at distance from.
// Should the sum wrap, no node is.
func nearbyHorizon[W graph.Weight](from uint64, radius float64) uint64 {
	if length.Real[W]() {
		d := math.Float64frombits(from)
		return math.Float64bits(d + min(radius, d*nearbyShare))
	}
	return from + uint64(int64(min(radius, float64(from)*nearbyShare)))
}
