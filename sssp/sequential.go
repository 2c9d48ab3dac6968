package sssp

import (
	"math/bits"
	"unsafe"

	"github.com/kprio/kprio/internal/seq"
	"github.com/kprio/kprio/sssp/internal/length"
	"github.com/kprio/kprio/sssp/internal/prefetch"
)

// runSequential is Dijkstra's algorithm. It returns the number of relaxations.
func (s *search[W, D]) runSequential() (relaxed int, err error) {
	dist := s.dist
	queue := seq.New(seq.Ordered[D, uint32]())
	queue.Push(0, s.source)
	dropDead := s.dropDead
	for queue.Ready(dropDead) {
		item := queue.Take()
		key, node := item.Key, item.Value
		if dist[node] != key {
			continue
		}
		relaxed++
		for rest := s.Out(node); len(rest) > 0; {
			arcs := rest[:min(len(rest), batch)]
			rest = rest[len(arcs):]
			for found := shorter(arcs, dist, uint64(key)); found != 0; found &= found - 1 {
				arc := arcs[len(arcs)-1-bits.TrailingZeros64(found)]
				d := length.Add(uint64(key), arc.Weight)
				if d >= uint64(dist[arc.To]) {
					continue // a parallel arc was shorter
				}
				if uint64(D(d)) != d {
					return 0, errNarrow
				}
				dist[arc.To] = D(d)
				queue.Push(D(d), arc.To)
			}
		}
	}
	return relaxed, nil
}

// dropDead is [search.dead] for the items that are about to leave the queue. It moves the live ones
// to the start without a branch, and returns their number.
func (s *search[W, D]) dropDead(items []seq.Item[D, uint32]) (kept int) {
	for _, item := range items {
		items[kept] = item
		live := 0
		if s.dist[item.Value] == item.Key {
			live = 1
		}
		kept += live
	}
	for _, item := range items[:kept] {
		if first, end := s.First[item.Value], s.First[item.Value+1]; first < end {
			prefetch.Range(unsafe.Pointer(&s.Arcs[first]), unsafe.Pointer(&s.Arcs[end-1]))
		}
	}
	return kept
}
