package bench

import (
	"container/heap"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/verify/realgraphs"
	"github.com/kprio/kprio/internal/verify/shapes"
	"github.com/kprio/kprio/sssp"
	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/sim"
)

var ssspGraphs = []struct {
	name string
	load func(testing.TB) (*graph.Graph, error)
}{
	{"ny", func(tb testing.TB) (*graph.Graph, error) {
		return graph.ReadFile(realgraphs.Path(tb, "USA-road-d.NY.gr.gz"), graph.Options{})
	}},
	{"uniform", func(testing.TB) (*graph.Graph, error) { return graph.Uniform(1<<20, 1<<23, 1) }},
	{"kronecker", func(testing.TB) (*graph.Graph, error) { return kronecker(20, 1<<23) }},
	{"real", func(testing.TB) (*graph.Graph, error) { return uniformReal(1<<20, 1<<23) }},
	{"paper", func(testing.TB) (*graph.Graph, error) { return graph.Gnp(10_000, 0.5, 1) }},
	// Road-like graphs of New York's size and ten times that, to show how time and memory grow.
	{"grid1x", func(testing.TB) (*graph.Graph, error) { return graph.Grid(514, 514, 1) }},
	{"grid10x", func(testing.TB) (*graph.Graph, error) { return graph.Grid(1626, 1626, 1) }},
}

// kronecker has the Graph 500's skewed degrees, and weights from 1 to 255. Node 0 is its largest hub.
func kronecker(scale, edges int) (*graph.Graph, error) {
	r := rand.New(rand.NewPCG(1, 1))
	name := r.Perm(1 << scale)
	list := make([]graph.Edge[int], edges)
	for i := range list {
		var u, v int
		for range scale {
			u, v = 2*u, 2*v
			switch percent := r.IntN(100); {
			case percent >= 95:
				u, v = u+1, v+1
			case percent >= 76:
				u++
			case percent >= 57:
				v++
			}
		}
		list[i] = graph.Edge[int]{From: name[u] ^ name[0], To: name[v] ^ name[0], Weight: 1 + r.IntN(255)}
	}
	return graph.FromEdges(1<<scale, list, true)
}

// uniformReal is graph.Uniform with weights uniform in (0, 1], the same both ways.
func uniformReal(nodes, edges int) (*graph.Graph, error) {
	g, err := graph.Uniform(nodes, edges, 1)
	if err != nil {
		return nil, err
	}
	f := &graph.Flat[float32]{First: g.Uint32.First, Arcs: make([]graph.Arc[float32], 0, g.Arcs())}
	for u := range uint32(nodes) {
		for v := range g.Out(u) {
			ends := rand.NewPCG(uint64(min(u, v)), uint64(max(u, v)))
			f.Arcs = append(f.Arcs, graph.Arc[float32]{To: v, Weight: float32(ends.Uint64()>>40+1) / (1 << 24)})
		}
	}
	return &graph.Graph{Float32: f}, nil
}

// gonumMaxArcs is the most arcs that gonum is given: its maps take over 100 bytes for each.
const gonumMaxArcs = 1 << 23

// A solution gives each node's distance, and the number of nodes relaxed, or 0 if that is unknown.
type solution struct {
	distance func(node uint32) float64
	relaxed  int
}

// BenchmarkSSSP times one search from node 0, without loading, and then checks every distance.
// solver=default is whichever queue sssp.DefaultOptions names.
func BenchmarkSSSP(b *testing.B) {
	for _, input := range ssspGraphs {
		b.Run("graph="+input.name, func(b *testing.B) {
			g, err := input.load(b)
			if err != nil {
				b.Fatal(err)
			}
			benchmarkSolvers(b, g)
		})
	}
}

func benchmarkSolvers(b *testing.B, g *graph.Graph) {
	want := sync.OnceValue(func() solution { return heapDijkstra(g) })
	measure := func(b *testing.B, solve func() solution) {
		b.ReportAllocs()
		runtime.GC()
		var got solution
		relaxed := 0.0
		for b.Loop() {
			got = solve()
			relaxed += float64(got.relaxed)
		}
		if relaxed > 0 {
			b.ReportMetric(relaxed/float64(b.N), "relaxed/op")
			b.ReportMetric(100*(relaxed/float64(b.N)/float64(want().relaxed)-1), "%wasted")
		}
		for node := range uint32(g.Nodes()) {
			if got.distance(node) != want().distance(node) {
				b.Fatalf("node %d is at %v, but the baseline has %v", node, got.distance(node), want().distance(node))
			}
		}
	}
	measureOurs := func(b *testing.B, solve func() (*sssp.Result, error)) {
		measure(b, func() solution {
			r, err := solve()
			if err != nil {
				b.Fatal(err)
			}
			return solution{func(node uint32) float64 { return r.Distance(node).Float64() }, r.Relaxed}
		})
	}

	b.Run("solver=baseline/workers=1", func(b *testing.B) {
		measure(b, func() solution { return heapDijkstra(g) })
	})
	b.Run("solver=sequential/workers=1", func(b *testing.B) {
		measureOurs(b, func() (*sssp.Result, error) { return sssp.Sequential(g, 0) })
	})
	k := sssp.DefaultK(2)
	for _, solver := range []struct {
		name string
		opts sssp.Options
	}{
		{"default", sssp.Options{Workers: 2}},
		{"default-no-nearby", sssp.Options{Workers: 2, Queue: sssp.DefaultOptions().Queue, K: k}},
		{"ws", sssp.Options{Workers: 2, Queue: kprio.WS, K: k, Nearby: true}},
		{"hybridk", sssp.Options{Workers: 2, Queue: kprio.HybridK, K: k, Nearby: true}},
		{"centralk", sssp.Options{Workers: 2, Queue: kprio.CentralK, K: k, Nearby: true}},
	} {
		b.Run(fmt.Sprintf("solver=%s/workers=2", solver.name), func(b *testing.B) {
			measureOurs(b, func() (*sssp.Result, error) { return sssp.Solve(b.Context(), g, 0, solver.opts) })
		})
	}
	b.Run("solver=gonum/workers=1", func(b *testing.B) {
		if g.Arcs() > gonumMaxArcs {
			b.Skipf("%d arcs are too many for gonum's maps", g.Arcs())
		}
		theirs := toGonum(g.Uint32)
		measure(b, func() solution {
			tree := path.DijkstraFrom(simple.Node(0), theirs)
			return solution{distance: func(node uint32) float64 { return tree.WeightTo(int64(node)) }}
		})
	})
}

// BenchmarkShapes sets the default options beside the sequential solver, on graphs that are hard for workers.
func BenchmarkShapes(b *testing.B) {
	for _, shape := range shapes.All {
		for _, size := range []int{100, 20_000, 250_000} {
			b.Run(fmt.Sprintf("shape=%s/size=%d", shape.Name, size), func(b *testing.B) {
				g, err := shape.Graph(size)
				if err != nil {
					b.Fatal(err)
				}
				for _, solver := range []struct {
					name    string
					workers int
				}{{"sequential", 1}, {"default", 0}, {"most-workers", kprio.MaxWorkers}} {
					b.Run("solver="+solver.name, func(b *testing.B) {
						for b.Loop() {
							if _, err := sssp.Solve(b.Context(), g, 0, sssp.Options{Workers: solver.workers}); err != nil {
								b.Fatal(err)
							}
						}
					})
				}
			})
		}
	}
}

// BenchmarkSimulatedWaste is a simulation, and its time means nothing. It plays 80 places in lockstep on the
// paper's graph, with the paper's tasks of one node and the default queue and k.
func BenchmarkSimulatedWaste(b *testing.B) {
	const places = 80
	var wasted, reached int
	for seed := uint64(1); b.Loop(); seed++ {
		g, err := graph.Gnp(10_000, 0.5, seed)
		if err != nil {
			b.Fatal(err)
		}
		counts, err := sim.Lockstep(g, 0, string(sssp.DefaultOptions().Queue), places, sssp.DefaultK(places), seed)
		if err != nil {
			b.Fatal(err)
		}
		wasted, reached = wasted+counts.Relaxed-counts.Reached, reached+counts.Reached
	}
	b.ReportMetric(100*float64(wasted)/float64(reached), "%wasted")
}

// toGonum keeps the lightest of parallel arcs and no self loops, as a simple graph must.
func toGonum(g *graph.Flat[uint32]) gonum.Graph {
	theirs := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for u := range uint32(g.Nodes()) {
		for _, arc := range g.Out(u) {
			if known, _ := theirs.Weight(int64(u), int64(arc.To)); float64(arc.Weight) < known {
				theirs.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(u), T: simple.Node(arc.To), W: float64(arc.Weight)})
			}
		}
	}
	return theirs
}

// heapDijkstra is the baseline: flat arrays and container/heap, with stale entries skipped.
func heapDijkstra(g *graph.Graph) solution {
	if g.Uint32 != nil {
		return heapDijkstraOf[uint32, uint64](g.Uint32, math.MaxUint64)
	}
	return heapDijkstraOf(g.Float32, math.Inf(1))
}

func heapDijkstraOf[W uint32 | float32, D uint64 | float64](g *graph.Flat[W], infinite D) solution {
	dist := make([]D, g.Nodes())
	for i := range dist {
		dist[i] = infinite
	}
	dist[0] = 0
	relaxed := 0
	for queue := (&nodeHeap[D]{{}}); queue.Len() > 0; {
		next, _ := heap.Pop(queue).(heapNode[D])
		if next.dist > dist[next.node] {
			continue
		}
		relaxed++
		for _, arc := range g.Out(next.node) {
			if d := next.dist + D(arc.Weight); d < dist[arc.To] {
				dist[arc.To] = d
				heap.Push(queue, heapNode[D]{d, arc.To})
			}
		}
	}
	return solution{func(node uint32) float64 {
		if dist[node] == infinite {
			return math.Inf(1)
		}
		return float64(dist[node])
	}, relaxed}
}

type heapNode[D uint64 | float64] struct {
	dist D
	node uint32
}

type nodeHeap[D uint64 | float64] []heapNode[D]

func (h *nodeHeap[D]) Len() int           { return len(*h) }
func (h *nodeHeap[D]) Less(i, j int) bool { return (*h)[i].dist < (*h)[j].dist }
func (h *nodeHeap[D]) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }

func (h *nodeHeap[D]) Push(x any) {
	item, _ := x.(heapNode[D])
	*h = append(*h, item)
}

func (h *nodeHeap[D]) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
