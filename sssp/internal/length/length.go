// Package length holds path lengths of every kind of weight as unsigned integers.
//
// The length of a path of integer weights is itself. That of a path of real weights is the bits of
// its float64, which order as the numbers do, since none is negative.
package length

import (
	"math"
	"slices"
	"unsafe"

	"github.com/kprio/kprio/sssp/graph"
)

const infinityBits = 0x7ff << 52

// Real reports whether W is a floating-point type. It compiles to a constant.
func Real[W graph.Weight]() bool { return W(1)/2 != 0 }

// Wide reports whether W has 64 bits: only then can the length of a path overflow. It compiles to a constant.
func Wide[W graph.Weight]() bool { return unsafe.Sizeof(W(0)) == 8 }

// Infinite is longer than every length that fits.
func Infinite[W graph.Weight]() uint64 {
	if Real[W]() {
		return infinityBits
	}
	return math.MaxUint64
}

// Add extends a path by one arc. A sum that does not fit is [Infinite].
func Add[W graph.Weight](path uint64, arc W) uint64 {
	// Real and Wide are spelled out: a nested generic call would cost the inner loops a dictionary lookup.
	if W(1)/2 != 0 {
		return math.Float64bits(math.Float64frombits(path) + float64(arc))
	}
	sum := path + uint64(arc)
	if unsafe.Sizeof(arc) == 8 && sum < path {
		return math.MaxUint64
	}
	return sum
}

// FromSources returns the tentative distances with which a search starts.
func FromSources[D int32 | uint64](nodes int, infinite D, sources ...uint32) []D {
	dist := slices.Repeat([]D{infinite}, nodes)
	for _, source := range sources {
		dist[source] = 0
	}
	return dist
}

// Between returns by how much one finite path is longer than another, rounded.
func Between[W graph.Weight](shorter, longer uint64) float64 {
	if Real[W]() {
		return math.Float64frombits(longer) - math.Float64frombits(shorter)
	}
	return float64(longer - shorter)
}

// Past returns the least length that is longer than a finite path by more than margin, which is not negative.
func Past[W graph.Weight](path uint64, margin float64) uint64 {
	if Real[W]() {
		return Add(path, margin) + 1
	}
	return Add(path, uint64(min(margin, 1<<62))+1)
}
