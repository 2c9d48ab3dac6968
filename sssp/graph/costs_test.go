package graph_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/sssp/graph"
)

const dimacsTop = "p sp 3 2\n"

// readCosts writes the texts to the files a, b, c and so on, and reads those.
func readCosts(t *testing.T, o opts, texts ...string) ([]*graph.Graph, error) {
	t.Chdir(t.TempDir())
	var paths []string
	for i, text := range texts {
		paths = append(paths, string(rune('a'+i)))
		require.NoError(t, os.WriteFile(paths[i], []byte(text), 0o600))
	}
	return graph.ReadCostFiles(paths, o)
}

func TestCosts(t *testing.T) {
	const two = numbered + " | 1>2:0.5 2>3:0"
	for _, c := range []struct {
		name  string
		texts []string
		opts  opts
		want  string
	}{
		{"dimacs", []string{dimacsTop + "a 1 2 5 0.5\nc x\na 2 3 7 0 # y\n"}, opts{}, two},
		{"two files", []string{dimacsTop + "a 1 2 5\na 2 3 7\n", zipped(t, "c times\n"+dimacsTop+"a 1 2 .5\na 2 3 0\n")}, opts{}, two},
		{"undirected", []string{"p sp 2 1\na 1 2 5 6 7\n"}, opts{Undirected: true}, "1>2:5 2>1:5 | 1>2:6 2>1:6 | 1>2:7 2>1:7"},
		{"eight", []string{"p sp 1 1\na 1 1 1 1 1 1 1 1 1 2\n"}, opts{}, strings.Repeat("1>1:1 | ", 7) + "1>1:2"},
		{"no arcs", []string{"p sp 1 0\n"}, opts{}, "1 | 1"},
		{"by name", []string{"Roads\ntoll;to;from;weight;Time\n0,5;2;1;9;5\n0;3;2;9;7\n"}, opts{Costs: "time, toll"}, two},
		{"by number", []string{"1 2 0.5 5\n2 3 0 7\n"}, opts{Costs: "4,3"}, two},
		{"unknown names", []string{"x,p,q,y\n5,1,2,0.5\n7,2,3,0\n"}, opts{Costs: "x,y"}, two},
		{"with columns", []string{"5,2,1,0.5\n7,3,2,0\n"}, opts{Costs: "1,4", Columns: "3,2"}, two},
		{"networkx", []string{"1 2 {'x': 5, 'y': 0.5}\n2 3 {'y': 0, 'x': 7}\n"}, opts{Costs: "x,y"}, two},
		{"tntp", []string{tntpTop + "1 2 9 5 0.5 ;\n2 3 9 7 0 ;\n"}, opts{Costs: "length,free_flow_time"}, numbered + " 4 | 1>2:0.5 2>3:0 4"},
		{"directions", []string{"u,v,oneway,x,y\n2,1,-1,5,1\n2,3,no,7,2\n"}, opts{Costs: "x,y"}, numbered + " 3>2:7 | 1>2:1 2>3:2 3>2:2"},
		{"a way back", []string{"source,target,km,cost,reverse_cost\n1,2,5,1,-1\n2,3,7,2,3\n"}, opts{Costs: "km,cost"}, numbered + " 3>2:7 | 1>2:1 2>3:2 3>2:3"},
	} {
		costs, err := readCosts(t, c.opts, c.texts...)
		require.NoError(t, err, c.name)
		var got []string
		for _, g := range costs {
			got = append(got, describe(g))
		}
		assert.Equal(t, c.want, strings.Join(got, " | "), c.name)
	}
}

func TestCostsOfLongFiles(t *testing.T) {
	const n = 10_000
	for _, f := range []struct{ top, row, costs string }{
		{fmt.Sprintf("p sp %d %d\n", n+1, n), "a %d %d %d %d.5 %d\n", ""},
		{"from,to,x,y,z\n", "%d,%d,%d,%d.5,%d\n", "x,y,z"},
	} {
		text := []byte(f.top)
		for u := int64(n); u > 0; u-- {
			text = fmt.Appendf(text, f.row, u, u+1, u, u, u<<32)
		}
		costs, err := graph.ReadCosts(strings.NewReader(string(text)), "", opts{Costs: f.costs})
		require.NoError(t, err)
		require.Len(t, costs, 3)
		assert.Equal(t, f.costs, strings.Trim(costs[0].WeightName+","+costs[1].WeightName+","+costs[2].WeightName, ","))
		for u := range uint32(n) {
			require.Equal(t, []graph.Arc[uint32]{{u + 1, u + 1}}, costs[0].Uint32.Out(u))
			require.Equal(t, []graph.Arc[float32]{{u + 1, float32(u) + 1.5}}, costs[1].Float32.Out(u))
			require.Equal(t, []graph.Arc[uint64]{{u + 1, uint64(u+1) << 32}}, costs[2].Uint64.Out(u))
		}
	}
}

func TestFaultyCosts(t *testing.T) {
	const one, table = dimacsTop + "a 1 2 5\na 2 3 7\n", "from,to,x,y\n1,2,5,1\n"
	for _, c := range []struct {
		texts []string
		opts  opts
		want  string
	}{
		{[]string{one}, opts{}, "a: each arc has only one cost"},
		{[]string{dimacsTop + "a 1 2 5 1\na 2 3 7\n"}, opts{}, "a:3: a cost is missing: this arc has 1, but those above it have 2"},
		{[]string{dimacsTop + "a 1 2 5\na 2 3 7 1\n"}, opts{}, "a:3: this arc has 2 costs, but those above it have 1"},
		{[]string{dimacsTop + "a 1 2 5 1\na 2 3 7 -1\n"}, opts{}, "a:3: the weight -1 is negative"},
		{[]string{dimacsTop + "a 1 2 1 2 3 4 5 6 7 8 9\n"}, opts{}, "a:2: this arc has more than the limit of 8"},
		{slices.Repeat([]string{one}, 9), opts{}, "a: the 9 files give more than the limit of 8"},
		{[]string{one, "p sp 4 2\na 1 2 5\na 2 3 7\n"}, opts{}, "b: 4 nodes and 2 arcs, but a has 3 and 2"},
		{[]string{one, dimacsTop + "a 1 2 5\na 2 1 7\n"}, opts{}, `b: an arc from "2" leads to "1", but in a to "3"`},
		{[]string{one, dimacsTop + "a 1 2 5\na 3 2 7\n"}, opts{}, `b: the number of arcs from "2" is 0, but in a it is 1`},
		{[]string{one, "1 2 5\n2 4 7\n"}, opts{}, `b: it has the node "4" where a has "3"`},
		{[]string{one, dimacsTop + "a 1 2 5\n"}, opts{}, "b:2: the file is truncated"},
		{[]string{one}, opts{Costs: "3,4"}, "--costs is for edge lists"},
		{[]string{table}, opts{}, `a:1: the header "from,to,x,y" does not tell which columns are the costs`},
		{[]string{"from,to,x\n1,2,5\n"}, opts{}, "fewer than two columns"},
		{[]string{table}, opts{Costs: "x,z"}, `a:1: --costs has "z"`},
		{[]string{table}, opts{Costs: "x"}, "must name 2 to 8"},
		{[]string{table}, opts{Costs: "x,x"}, "twice"},
		{[]string{table}, opts{Costs: "x,y", Columns: "1,2,3"}, "must be FROM,TO"},
		{[]string{table + "2,3,,1\n"}, opts{Costs: "x,y"}, `a:3: in "x", the weight is missing`},
		{[]string{table + "2,3,7,\n"}, opts{Costs: "x,y"}, `a:3: the weight is missing from "y"`},
	} {
		_, err := readCosts(t, c.opts, c.texts...)
		assert.ErrorContains(t, err, c.want)
		var located *graph.Error
		assert.ErrorAs(t, err, &located)
	}
	_, err := graph.Read(strings.NewReader(table), "", opts{Costs: "x,y"})
	assert.ErrorContains(t, err, "--costs is for reading several costs")
}
