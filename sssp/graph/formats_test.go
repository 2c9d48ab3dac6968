package graph_test

import (
	"bytes"
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/sssp/graph"
)

// A format writes a graph of uint32 weights as text.
type format struct {
	name    string
	head    string // takes the numbers of nodes, arcs and edges
	line    string // takes the two nodes and the weight; "" for METIS
	node    func(u uint32) string
	divisor float64 // of the weights
}

func fromOne(u uint32) string { return strconv.FormatUint(uint64(u)+1, 10) }

var formats = []format{
	{"dimacs", "p sp %[1]d %[2]d\n", "a %s %s %s\n", fromOne, 1},
	{"mtx", "%%%%MatrixMarket matrix coordinate real general\n%[1]d %[1]d %[2]d\n", "%s %s %s\n", fromOne, 7},
	{"metis", "%[1]d %[3]d 1\n", "", fromOne, 1},
	{"tsv", "# Nodes: %[1]d Edges: %[2]d\n", "%s\t%s\t%s\n", fromOne, 1},
	{"reals", "# %[1]d nodes\n", "%s %s %s\n", fromOne, 1000},
	{"reordered", "%[1]d nodes\nweight,to,from\n", "%[3]s,%[2]s,%[1]s\n", fromOne, 1},
	{"directions", "%[1]d nodes\nu,v,length,oneway\n", "%s,%s,%s,False\n", fromOne, 1},
	{"sparse", "# %[1]d nodes\n", "%s %s %s\n", func(u uint32) string { return strconv.FormatUint(uint64(u)*0x9e3779b97f4a7c15, 10) }, 1},
	{"names", "%[1]d nodes\nfrom,to,weight\n", "%s,%s,%s\n", func(u uint32) string { return "stop " + fromOne(u) }, 1},
}

func (f format) write(g *graph.Graph) []byte {
	text := fmt.Appendf(nil, f.head, g.Nodes(), g.Arcs(), g.Arcs()/2)
	for u := range uint32(g.Nodes()) {
		for _, a := range g.Uint32.Out(u) {
			w := strconv.FormatFloat(float64(a.Weight)/f.divisor, 'f', -1, 64)
			if f.line == "" {
				text = fmt.Appendf(text, "%s %s ", f.node(a.To), w)
			} else {
				text = fmt.Appendf(text, f.line, f.node(u), f.node(a.To), w)
			}
		}
		if f.line == "" {
			text = append(text, '\n')
		}
	}
	return text
}

// BenchmarkRead loads text of about the size of New York's roads, of ten times that, and of a graph
// whose arcs have no locality.
func BenchmarkRead(b *testing.B) {
	for _, shape := range []struct {
		name string
		make func() (*graph.Graph, error)
	}{
		{"grid", func() (*graph.Graph, error) { return graph.Grid(514, 514, 1) }},
		{"grid10x", func() (*graph.Graph, error) { return graph.Grid(1626, 1626, 1) }},
		{"uniform", func() (*graph.Graph, error) { return graph.Uniform(1<<18, 1<<21, 1) }},
	} {
		b.Run(shape.name, func(b *testing.B) {
			g, err := shape.make()
			require.NoError(b, err)
			for _, f := range formats {
				b.Run(f.name, func(b *testing.B) {
					text := f.write(g)
					b.SetBytes(int64(len(text)))
					b.ReportAllocs()
					for b.Loop() {
						_, err := graph.Read(bytes.NewReader(text), "", opts{})
						require.NoError(b, err)
					}
				})
			}
		})
	}
}
