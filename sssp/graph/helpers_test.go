package graph_test

import (
	"bytes"
	"compress/gzip"
	"container/heap"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"

	"github.com/kprio/kprio/sssp/graph"
)

// arc is an arc of any storage. exact is its weight in full.
type arc struct {
	from, to uint32
	weight   float64
	exact    string
}

func arcsOf(g *graph.Graph) []arc {
	return slices.Concat(flatArcs(g.Uint32), flatArcs(g.Uint64), flatArcs(g.Float32), flatArcs(g.Float64))
}

func flatArcs[W graph.Weight](f *graph.Flat[W]) (arcs []arc) {
	if f == nil {
		return nil
	}
	arcs = make([]arc, 0, len(f.Arcs))
	for u := range uint32(f.Nodes()) {
		for _, a := range f.Out(u) {
			x := float64(a.Weight)
			exact := strconv.FormatUint(uint64(a.Weight), 10)
			if W(uint64(a.Weight)) != a.Weight {
				exact = strconv.FormatFloat(x, 'g', -1, 64)
			}
			arcs = append(arcs, arc{u, a.To, x, exact})
		}
	}
	return arcs
}

// describe writes a graph as "FROM>TO:WEIGHT ...", followed by the nodes that no arc touches.
func describe(g *graph.Graph) string {
	var parts []string
	touched := make([]bool, g.Nodes())
	for _, a := range arcsOf(g) {
		parts = append(parts, fmt.Sprintf("%s>%s:%s", g.AppendName(nil, a.from), g.AppendName(nil, a.to), a.exact))
		touched[a.from], touched[a.to] = true, true
	}
	for u := range touched {
		if !touched[u] {
			parts = append(parts, g.Name(uint32(u)))
		}
	}
	return strings.Join(parts, " ")
}

type entry struct {
	distance float64
	node     uint32
}

type entries []entry

func (h entries) Len() int           { return len(h) }
func (h entries) Less(i, j int) bool { return h[i].distance < h[j].distance }
func (h entries) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *entries) Push(any)          { panic("append, then call heap.Fix") }
func (h *entries) Pop() any          { *h = (*h)[:len(*h)-1]; return nil }

// dijkstra shares nothing with the solvers.
func dijkstra(g *graph.Graph, source uint32) []float64 {
	return slices.Concat(flatDijkstra(g.Uint32, source), flatDijkstra(g.Uint64, source),
		flatDijkstra(g.Float32, source), flatDijkstra(g.Float64, source))
}

func flatDijkstra[W graph.Weight](f *graph.Flat[W], source uint32) []float64 {
	if f == nil {
		return nil
	}
	distance := slices.Repeat([]float64{math.Inf(1)}, f.Nodes())
	distance[source] = 0
	for h := (entries{{0, source}}); len(h) > 0; {
		top := h[0]
		heap.Pop(&h)
		if top.distance > distance[top.node] {
			continue
		}
		for _, a := range f.Out(top.node) {
			if d := top.distance + float64(a.Weight); d < distance[a.To] {
				distance[a.To] = d
				h = append(h, entry{d, a.To})
				heap.Fix(&h, len(h)-1)
			}
		}
	}
	return distance
}

func zipped(t testing.TB, s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write([]byte(s))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return b.String()
}

func encoded(t testing.TB, enc encoding.Encoding, s string) string {
	s, err := enc.NewEncoder().String(s)
	require.NoError(t, err)
	return s
}
