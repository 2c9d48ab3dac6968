package sssp

import (
	"math/bits"
	"unsafe"

	"github.com/kprio/kprio/internal/prefetch"
	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/internal/length"
)

// Nodes are relaxed a group at a time, in passes: gather the live ones, extend their paths by each arc,
// keep the shorter paths, lower the distances. No branch in the first three depends on a distance, so the
// cache misses of a whole group overlap.
const (
	groupSize = 64   // a power of two
	maxOffers = 1024 // likewise
	stride    = 4    // arcs that extend takes at once
	manyArcs  = 32   // of a node for which scan is faster than to make every offer
)

// An offer is a path to a node.
type offer struct {
	node   uint32 // first, for prefetch.Indexed
	length uint64
}

// A group holds live nodes, by their distances and the arcs that are yet to be followed.
type group struct {
	next, end uint
	keys      [groupSize]uint64
	spans     [groupSize]prefetch.Span
	offers    [maxOffers + stride]offer
}

func (g *group) done() bool { return g.next == g.end }

// isLive is 1 or 0.
func isLive[D label](key, dist D, goal uint64) int {
	return count(key == dist) & count(uint64(key) < goal)
}

func (s *search[W, D]) fetch(spans []prefetch.Span) {
	prefetch.Spans(unsafe.Pointer(unsafe.SliceData(s.Arcs)), unsafe.Sizeof(graph.Arc[W]{}), spans)
}

// fetchFor fetches the element of array for each offer's node.
func fetchFor[E any](offers []offer, array []E) {
	prefetch.Indexed(unsafe.Pointer(unsafe.SliceData(array)), unsafe.Sizeof(array[0]),
		unsafe.Pointer(unsafe.SliceData(offers)), unsafe.Sizeof(offer{}), len(offers))
}

// extend follows the group's next arcs, as many as there is room for.
func extend[W graph.Weight, D label](g *group, arcs []graph.Arc[W], dist []D) []offer {
	n := uint(0)
	for next := g.next; next < g.end; next++ {
		span, from := &g.spans[next%groupSize], g.keys[next%groupSize]
		first, degree := uint(span.First), uint(span.End-span.First)
		if degree >= manyArcs || n+degree >= maxOffers || first+degree+stride > uint(len(arcs)) {
			offers, rest := scan(g.offers[:n:maxOffers], arcs[first:first+degree], dist, from)
			if len(rest) > 0 {
				g.next, span.First = next, span.End-uint32(len(rest))
				return offers
			}
			n = uint(len(offers))
			continue
		}
		// This runs past the node's last arc, and the next node overwrites the excess. On a road map it
		// nearly always takes one turn, which the processor predicts.
		for i := uint(0); ; {
			in, out := (*[stride]graph.Arc[W])(arcs[first+i:first+i+stride]), (*[stride]offer)(g.offers[(n+i)%maxOffers:])
			out[0] = offer{in[0].To, length.Add(from, in[0].Weight)}
			out[1] = offer{in[1].To, length.Add(from, in[1].Weight)}
			out[2] = offer{in[2].To, length.Add(from, in[2].Weight)}
			out[3] = offer{in[3].To, length.Add(from, in[3].Weight)}
			if i += stride; i >= degree {
				break
			}
		}
		n += degree
	}
	g.next = g.end
	return g.offers[:n]
}

// scan appends just the offers that beat their node's distance, while there is room, and returns the arcs
// that are left. It is the faster way where few do.
//
//go:noinline
func scan[W graph.Weight, D label](offers []offer, arcs []graph.Arc[W], dist []D, from uint64) ([]offer, []graph.Arc[W]) {
	for len(arcs) > 0 && len(offers)+64 <= cap(offers) {
		part := arcs[:min(len(arcs), 64)]
		arcs = arcs[len(part):]
		for found := beats(part, dist, from); found != 0; found &= found - 1 {
			arc := part[len(part)-1-bits.TrailingZeros64(found)]
			offers = append(offers, offer{arc.To, length.Add(from, arc.Weight)})
		}
	}
	return offers, arcs
}

// beats has a bit for each of up to 64 arcs. Bit 0 stands for the last.
//
//go:noinline
func beats[W graph.Weight, D label](arcs []graph.Arc[W], dist []D, from uint64) (found uint64) {
	for _, arc := range arcs {
		_, less := bits.Sub64(length.Add(from, arc.Weight), uint64(load(&dist[arc.To])), 0)
		found, _ = bits.Add64(found, found, less)
	}
	return found
}

// shorter keeps the offers that beat their node's distance. Inlined, its loop would run out of registers.
//
//go:noinline
func shorter[D label](offers []offer, dist []D) []offer {
	var n uint64
	for _, o := range offers {
		offers[n] = o
		_, less := bits.Sub64(o.length, uint64(load(&dist[o.node])), 0)
		n, _ = bits.Add64(n, 0, less)
	}
	return offers[:n]
}
