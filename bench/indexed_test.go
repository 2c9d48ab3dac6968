package bench

import (
	"container/heap"
	"fmt"
	"math"
	"testing"

	"github.com/kprio/kprio/internal/verify/realgraphs"
	"github.com/kprio/kprio/pq"
	"github.com/kprio/kprio/sssp/graph"
)

// tracked is an item of container/heap that knows its index, as in that package's own example.
type tracked struct {
	key   uint64
	id    uint32
	index int // -1 once it has left
}

type trackedHeap []*tracked

func (h trackedHeap) Len() int           { return len(h) }
func (h trackedHeap) Less(i, j int) bool { return h[i].key < h[j].key }

func (h trackedHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *trackedHeap) Push(x any) {
	item := x.(*tracked) //nolint:forcetypeassert // container/heap is untyped
	item.index, *h = len(*h), append(*h, item)
}

func (h *trackedHeap) Pop() any {
	last := len(*h) - 1
	item := (*h)[last]
	item.index, (*h)[last], *h = -1, nil, (*h)[:last]
	return item
}

// BenchmarkIndexed sets pq.Indexed beside container/heap with Fix and Remove. An op is a node or a timer.
func BenchmarkIndexed(b *testing.B) {
	for _, source := range []struct {
		name string
		load func(testing.TB) (*graph.Graph, error)
	}{
		{"ny", func(tb testing.TB) (*graph.Graph, error) {
			return graph.ReadFile(realgraphs.Path(tb, "USA-road-d.NY.gr.gz"), graph.Options{})
		}},
		{"grid", func(testing.TB) (*graph.Graph, error) { return graph.Grid(300, 300, 1) }},
		{"uniform", func(testing.TB) (*graph.Graph, error) { return graph.Uniform(1<<16, 1<<18, 1) }},
	} {
		b.Run("dijkstra/"+source.name, func(b *testing.B) {
			g, err := source.load(b)
			if err != nil {
				b.Fatal(err)
			}
			ratios := inTurns(b, g.Nodes(), func() uint64 { return dijkstraOnIndexed(g.Uint32) }, func() uint64 { return dijkstraWithFix(g.Uint32) })
			b.ReportMetric(ratios[0], "x-container/heap")
		})
	}
	for _, pending := range []int{100, 10_000, 100_000} {
		b.Run(fmt.Sprint("timers/", pending), func(b *testing.B) {
			ratios := inTurns(b, timerCount, func() uint64 { return timersOnIndexed(pending) }, func() uint64 { return timersWithRemove(pending) })
			b.ReportMetric(ratios[0], "x-container/heap")
		})
	}
}

func unreached(g *graph.Flat[uint32]) []uint64 {
	distances := make([]uint64, len(g.First)-1)
	for i := 1; i < len(distances); i++ {
		distances[i] = math.MaxUint64
	}
	return distances
}

// dijkstraOnIndexed returns the sum of the distances from node 0.
func dijkstraOnIndexed(g *graph.Flat[uint32]) (sum uint64) {
	distances := unreached(g)
	q, handles := pq.NewIndexed[uint64, uint32](), make([]pq.Handle, len(distances))
	q.Push(0, 0)
	for distance, node := range q.Drain() {
		sum += distance
		for _, arc := range g.Arcs[g.First[node]:g.First[node+1]] {
			if next, old := distance+uint64(arc.Weight), distances[arc.To]; next < old {
				if distances[arc.To] = next; old == math.MaxUint64 {
					handles[arc.To] = q.Push(next, arc.To)
				} else {
					q.Update(handles[arc.To], next)
				}
			}
		}
	}
	return sum
}

func dijkstraWithFix(g *graph.Flat[uint32]) (sum uint64) {
	distances := unreached(g)
	h, items := &trackedHeap{{}}, make([]*tracked, len(distances))
	for h.Len() > 0 {
		distance, node := (*h)[0].key, (*h)[0].id
		heap.Pop(h)
		sum += distance
		for _, arc := range g.Arcs[g.First[node]:g.First[node+1]] {
			if next, old := distance+uint64(arc.Weight), distances[arc.To]; next < old {
				if distances[arc.To] = next; old == math.MaxUint64 {
					items[arc.To] = &tracked{key: next, id: arc.To}
					heap.Push(h, items[arc.To])
				} else {
					items[arc.To].key = next
					heap.Fix(h, items[arc.To].index)
				}
			}
		}
	}
	return sum
}

// One timer starts at each tick, on a random one of so many connections. Nine times in ten that cancels the
// connection's last timer, which is mostly still pending: timeouts are 3 to 6 times the mean gap between two.
const timerCount = 500_000

func timerAt(tick, connections int) (connection int, deadline uint64, cancels bool) {
	r := noise()[tick]
	return int(r & 0xfffff * uint64(connections) >> 20), uint64(tick+3*connections) + r>>20*uint64(3*connections)>>20, r%10 > 0
}

// timersOnIndexed returns the sum of the deadlines that passed.
func timersOnIndexed(connections int) (sum uint64) {
	q, handles := pq.NewIndexed[uint64, uint32](), make([]pq.Handle, connections)
	for tick := range timerCount {
		connection, deadline, cancels := timerAt(tick, connections)
		if cancels {
			q.Remove(handles[connection])
		}
		handles[connection] = q.Push(deadline, uint32(connection))
		for due, _, _ := q.Peek(); due <= uint64(tick); due, _, _ = q.Peek() {
			q.Pop()
			sum += due
		}
	}
	return sum
}

func timersWithRemove(connections int) (sum uint64) {
	h, timers := new(trackedHeap), make([]*tracked, connections)
	for tick := range timerCount {
		connection, deadline, cancels := timerAt(tick, connections)
		if last := timers[connection]; cancels && last != nil && last.index >= 0 {
			heap.Remove(h, last.index)
		}
		timers[connection] = &tracked{key: deadline, id: uint32(connection)}
		heap.Push(h, timers[connection])
		for (*h)[0].key <= uint64(tick) {
			sum += (*h)[0].key
			heap.Pop(h)
		}
	}
	return sum
}
