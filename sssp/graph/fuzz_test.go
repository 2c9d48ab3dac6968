package graph_test

import (
	"math"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/sssp/graph"
)

var (
	fuzzOptions = []opts{
		{}, {Undirected: true}, {Format: "dimacs"}, {Format: "mtx"}, {Format: "metis"}, {Format: "edges"},
		{Header: "yes"}, {Header: "no"}, {Columns: "3,1,2"}, {Columns: "from,2"}, {Delimiter: ";", Decimal: ","},
		{Comments: "none", IDs: "number"}, {SkipLines: 1, Encoding: "shift_jis"},
	}
	// A header may rightly ask for a gigabyte of isolated nodes.
	manyNodes = regexp.MustCompile(`(?is)(p\s+sp|MatrixMarket|sym|bip).*\b0*[1-9][0-9]{5,8}\b`)
)

// FuzzRead checks that any bytes give a sound graph, or an error of one line.
func FuzzRead(f *testing.F) {
	for i, c := range accepted {
		f.Add(c.text, uint8(i%2*i))
	}
	for _, c := range refused {
		f.Add(c.text, uint8(0))
	}
	f.Add(zipped(f, "1 2 3\n"), uint8(0))
	f.Fuzz(func(t *testing.T, text string, option uint8) {
		if manyNodes.MatchString(text) {
			t.Skip()
		}
		o := fuzzOptions[int(option)%len(fuzzOptions)]
		g, err := graph.Read(strings.NewReader(text), "g", o)
		if option >= 128 {
			o.Costs = []string{"", "3,4", "weight,5"}[option%3]
			var costs []*graph.Graph
			if costs, err = graph.ReadCosts(strings.NewReader(text), "g", o); err == nil {
				g = costs[len(costs)-1]
				require.Equal(t, costs[0].Arcs(), g.Arcs())
			}
		}
		if err != nil {
			var located *graph.Error
			require.ErrorAs(t, err, &located)
			require.True(t, located.Line > 0 || option >= 128, err) // no one line lacks a second cost
			require.True(t, utf8.ValidString(err.Error()) && !strings.ContainsAny(err.Error(), "\r\n"), err)
			return
		}
		for _, a := range arcsOf(g) {
			require.Less(t, int(a.to), g.Nodes())
			require.True(t, a.weight >= 0 && !math.IsInf(a.weight, 1), a)
		}
		for u := range uint32(min(g.Nodes(), 100)) {
			got, ok := g.Lookup(g.Name(u))
			require.True(t, ok && got == u && utf8.ValidString(g.Name(u)), g.Name(u))
		}
	})
}

// FuzzFastPaths checks that rows read as they do with an empty cell after each, which forces the general path.
func FuzzFastPaths(f *testing.F) {
	for layout := range uint8(12) {
		f.Add("1,2,3\n 4, 5 ,0.25\n6,07,1e3\n123456789012,1,1.234\n1,2,18446744073709551615", layout)
		f.Add("a,\"b\",1\n#a,b,1\n\"a,b\",a long name of a node,\"2\"\np,q,r\nb,a,2", layout)
		f.Add("1,2,1.250\n1,2,1.500\n2,3,\"1,5\"\n1,,2\n1,2,", layout)
	}
	f.Fuzz(func(t *testing.T, rows string, layout uint8) {
		delimiter := []string{",", ";", "\t", " "}[layout%4]
		o := opts{Delimiter: delimiter, Columns: []string{"p,q,r", "q,p", "r,q,p"}[layout/4%3]}
		read := func(end string) string {
			text := "p,q,r\n1,2,3\n"
			for row := range strings.SplitSeq(rows, "\n") {
				if strings.Count(row, `"`)%2 == 1 || strings.ContainsAny(row, "\r\x00") {
					t.Skip() // the empty cell would fall inside a field or on another line, or change the share of zeros
				}
				text += row + end
			}
			g, err := graph.Read(strings.NewReader(strings.ReplaceAll(text, ",", delimiter)), "g", o)
			if err != nil {
				return "refused"
			}
			return describe(g)
		}
		require.Equal(t, read(`,""`+"\n"), read("\n"))
	})
}
