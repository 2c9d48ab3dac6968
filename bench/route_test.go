package bench

import (
	"container/heap"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kprio/kprio/sssp"
	"github.com/kprio/kprio/sssp/graph"
)

// A router returns the length of a shortest route, and its nodes.
type router func(source, target uint32) (uint64, []uint32)

// BenchmarkRoute times a query and its route, between nodes that many columns apart in a road-like grid of a
// million nodes. It cycles through 256 such pairs.
func BenchmarkRoute(b *testing.B) {
	const side = 1000
	g, err := graph.Grid(side, side, 1)
	if err != nil {
		b.Fatal(err)
	}
	ours := func(search func(sssp.Query) (*sssp.Result, error)) router {
		return func(source, target uint32) (uint64, []uint32) {
			r, err := search(sssp.Query{Sources: []uint32{source}, Target: &target})
			if err != nil {
				b.Fatal(err)
			}
			length, _ := r.Distance(target).Uint64()
			return length, r.Route(target)
		}
	}
	searcher, err := sssp.NewSearcher(g, sssp.Options{})
	if err != nil {
		b.Fatal(err)
	}
	reference := arrayRouter(g.Uint32)
	for _, hops := range []uint32{6, 60} {
		var sources [256]uint32
		r := rand.New(rand.NewPCG(1, 1))
		for i := range sources {
			sources[i] = side*r.Uint32N(side) + r.Uint32N(side-hops)
		}
		for _, solver := range []struct {
			name  string
			route router
		}{
			{"arrays", reference},
			{"maps", mapRouter(g.Uint32)},
			{"searcher", ours(func(q sssp.Query) (*sssp.Result, error) { return searcher.Search(b.Context(), q) })},
			{"search", ours(func(q sssp.Query) (*sssp.Result, error) { return sssp.Search(b.Context(), g, q, sssp.Options{}) })},
		} {
			b.Run(fmt.Sprintf("hops=%d/solver=%s", hops, solver.name), func(b *testing.B) {
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					source := sources[i%len(sources)]
					solver.route(source, source+hops)
				}
				want, _ := reference(sources[0], sources[0]+hops)
				if got, route := solver.route(sources[0], sources[0]+hops); got != want || len(route) <= int(hops) {
					b.Fatalf("the route is %v of length %d, want length %d", route, got, want)
				}
			})
		}
	}
}

func climb(source, target uint32, parent func(uint32) uint32) []uint32 {
	route := []uint32{target}
	for target != source {
		target = parent(target)
		route = append(route, target)
	}
	slices.Reverse(route)
	return route
}

// mapRouter is Dijkstra's algorithm as it is commonly written for short routes: a map, and container/heap.
func mapRouter(g *graph.Flat[uint32]) router {
	type label struct {
		dist   uint64
		parent uint32
	}
	return func(source, target uint32) (uint64, []uint32) {
		labels := map[uint32]label{source: {}}
		for queue := (&nodeHeap[uint64]{{0, source}}); queue.Len() > 0; {
			next, _ := heap.Pop(queue).(heapNode[uint64])
			if next.node == target {
				return next.dist, climb(source, target, func(u uint32) uint32 { return labels[u].parent })
			}
			if next.dist > labels[next.node].dist {
				continue
			}
			for _, arc := range g.Out(next.node) {
				d := next.dist + uint64(arc.Weight)
				if old, seen := labels[arc.To]; !seen || d < old.dist {
					labels[arc.To] = label{d, next.node}
					heap.Push(queue, heapNode[uint64]{d, arc.To})
				}
			}
		}
		return 0, nil
	}
}

// arrayRouter is the tuned way to write it: arrays that are kept between queries and reset by a list of the
// nodes touched, and a typed binary heap.
func arrayRouter(g *graph.Flat[uint32]) router {
	dist, parent := slices.Repeat([]uint64{math.MaxUint64}, g.Nodes()), make([]uint32, g.Nodes())
	var touched []uint32
	var queue binaryHeap
	return func(source, target uint32) (uint64, []uint32) {
		for _, u := range touched {
			dist[u] = math.MaxUint64
		}
		dist[source], touched, queue = 0, append(touched[:0], source), append(queue[:0], heapNode[uint64]{0, source})
		for len(queue) > 0 {
			next := queue.pop()
			if next.node == target {
				return next.dist, climb(source, target, func(u uint32) uint32 { return parent[u] })
			}
			if next.dist > dist[next.node] {
				continue
			}
			for _, arc := range g.Out(next.node) {
				if d := next.dist + uint64(arc.Weight); d < dist[arc.To] {
					dist[arc.To], parent[arc.To], touched = d, next.node, append(touched, arc.To)
					queue.push(heapNode[uint64]{d, arc.To})
				}
			}
		}
		return 0, nil
	}
}

type binaryHeap []heapNode[uint64]

func (h *binaryHeap) push(item heapNode[uint64]) {
	*h = append(*h, item)
	items, at := *h, len(*h)-1
	for ; at > 0 && item.dist < items[(at-1)/2].dist; at = (at - 1) / 2 {
		items[at] = items[(at-1)/2]
	}
	items[at] = item
}

func (h *binaryHeap) pop() heapNode[uint64] {
	items, n := *h, len(*h)-1
	least, last, at := items[0], items[n], 0
	for child := 1; child < n; at, child = child, 2*child+1 {
		if child+1 < n && items[child+1].dist < items[child].dist {
			child++
		}
		if last.dist <= items[child].dist {
			break
		}
		items[at] = items[child]
	}
	items[at], *h = last, items[:n]
	return least
}
