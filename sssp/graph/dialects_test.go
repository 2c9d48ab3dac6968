package graph_test

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/sssp/graph"
)

const (
	mixed   = "a>b:5 b>c:7 c>b:7" // the first row leads one way, and the second both
	tntpTop = "<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n"
	nxStamp = "#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n"
)

var acceptedDialects = []acceptedCase{
	{name: "gephi", text: "Source,Target,Type,Id,Label,Weight\na,b,Directed,0,,5\nc,b,Undirected,1,,7\n", want: mixed, note: `"Type"`},
	{name: "gephi without weights", text: "Source;Target;Type\na;a;Undirected\na;b;undirected\n", want: "a>a:1 a>b:1 b>a:1"},
	{name: "gephi with columns", text: "p,q,kind,n\na,b,Directed,5\nb,c,Undirected,7\n", opts: opts{Columns: "p,q,n"}, want: mixed},
	{name: "gephi without a header", text: "a b 5 directed\nb c 7 undirected\n", want: mixed},
	{name: "gephi past the sample", text: "source,target,type\n" + strings.Repeat("a,a,Directed\n", 600) + "a,b,Undirected\n", want: strings.Repeat("a>a:1 ", 600) + "a>b:1 b>a:1"},
	{name: "a type of road", text: "from,to,type,km\na,b,lane,5\nb,c,both,7\n", want: lettered},
	{name: "a type of link", text: "from,to,type,km\n" + strings.Repeat("a,a,directed,1\n", 600) + "a,b,acted in,5\n", want: strings.Repeat("a>a:1 ", 600) + "a>b:5"},
	{name: "direction as a real", text: "from,to,directed,km\na,b,1E+00,5\nb,c,0.0,7\n", want: mixed},
	{name: "gmns", text: "link_id,from_node_id,to_node_id,directed,length\n1,a,b,TRUE,5\n2,c,b,0,7\n", want: mixed},
	{name: "gmns flag", text: "from_node_id,to_node_id,dir_flag,length\na,b,-1,5\nb,c,0,7\n", want: mixed},
	{name: "oneway", text: "u,v,length,one_way\na,b,5,yes\nb,c,7,\n", want: mixed},
	{name: "oneway is no weight", text: "from,to,oneway\na,b,1\nb,c,0\n", want: "a>b:1 b>c:1 c>b:1"},
	{name: "two-way", text: "p,q,r,IsBidirectional\na,b,5,false\nb,c,7,true\n", want: mixed},
	{name: "osmnx", text: "u,v,osmid,oneway,reversed,length\na,b,9,False,False,5\nb,a,9,False,True,6\n", want: "a>b:5 b>a:6"},
	{name: "direction in words", text: "from,to,km,direction\na,b,5,forward\nb,c,7,both\n", want: mixed},
	{name: "direction in doubt", text: "from,to,km,direction\na,b,5,1\nb,c,7,0\n", want: lettered, note: "--direction"},
	{name: "one-way fares", text: "origin,dest,one_way\na,b,5\nb,c,7\n", want: lettered, note: `"one_way"`},
	{name: "one-way fares beside a length", text: "origin,dest,km,one_way\na,b,5,1\nb,c,7,80\n", opts: opts{Columns: "origin,dest,km"}, want: lettered, note: `no direction from "one_way"`},
	{name: "a way among blank labels", text: "from,to,weight,label\na,b,5,mutual\nb,c,7,\n", want: lettered, note: `no direction from "label"`},
	{name: "a way back by name", text: "from,to,weight,reverse_weight\na,b,5,-1\nb,c,7,7\n", opts: opts{Columns: "from,to,weight"}, want: mixed, note: `"reverse_weight"`},
	{name: "direction by flag", text: "from,to,km,direction\na,b,5,1\nb,c,7,0\n", opts: opts{Direction: "direction"}, want: mixed},
	{name: "direction ignored", text: "from,to,oneway,km\na,b,0,5\nb,c,?,7\n", opts: opts{Direction: "none"}, want: lettered},
	{name: "direction overruled", text: "from,to,oneway,km\n1,2,0,5\n2,3,1,7\n", opts: opts{Undirected: true}, want: heavy},
	{name: "ways under any name", text: "from,to,kind,km\na,b,unidirectional,5\nb,c,bidirectional,7\n", want: mixed, note: `"kind"`},
	{name: "gephi mutual", text: "Source,Target,Type,Weight\n1,2,Mutual,5\n2,3,Mutual,7\n", want: heavy},
	{name: "a way among other kinds", text: "from,to,kind,km\na,b,ramp,5\nb,c,two-way,7\n", want: lettered, note: `no direction from "kind"`},
	{name: "a name like a direction", text: "from,to,km,both_directions\na,b,5,0\nb,c,7,1\n", want: lettered, note: `no direction from "both_directions"`},
	{name: "a name like a way back", text: "from,to,weight,weight_back\na,b,5,1\nb,c,7,1\n", want: lettered, note: `no direction from "weight_back"`},
	{name: "gmns with both", text: "from_node_id,to_node_id,dir_flag,directed,length\na,b,-1,true,5\nb,c,1,false,7\n", want: mixed},
	{name: "osmnx before reversed", text: "u,v,key,osmid,oneway,length\na,b,0,9,False,5\nb,a,0,9,False,6\n", want: "a>b:5 b>a:6"},
	{name: "osmnx undirected", text: "u,v,key,osmid,oneway,reversed,length,from,to\nb,a,0,9,True,False,5,a,b\nb,c,0,8,False,False,7,b,c\n", want: mixed},
	{name: "pgrouting", text: "id,source,target,cost,reverse_cost\n1,1,2,1,2\n2,3,2,-1,4\n3,3,4,-1,-1\n", want: "1>2:1 2>1:2 2>3:4 4"},
	{name: "osm2pgrouting", text: "length,source,target,cost,reverse_cost,cost_s,reverse_cost_s,one_way\n1,a,b,2,-2,5,-5,1\n1,b,c,3,3,7,7,2\n", opts: opts{Columns: "source,target,cost_s"}, want: mixed},
	{name: "pgrouting beside a length", text: "source,target,length,cost,reverse_cost\na,b,1,5,-1\nb,c,1,7,7\n", want: mixed},
	{name: "pgrouting by length", text: "source,target,length,cost,reverse_cost\na,b,5,1,1\nb,c,7,1,1\n", opts: opts{Columns: "1,2,3"}, want: lettered, note: "reverse_cost"},

	{name: "R", text: "\"V1\" \"V2\"\n\"1\" 1 3\n\"2\" 3 4\n", want: "1>3:1 3>4:1"},
	{name: "R with names", text: "\"to\" \"from\" \"weight\"\n\"x\" \"b\" \"a\" 5\n\"y\" \"c\" \"b\" 7\n", want: lettered},
	{name: "R without quotes", text: "V1\tV2\tV3\n4\t1\t2\t5\n9\t2\t3\t7\n", want: numbered},
	{name: "R csv", text: "\"\",\"p\",\"q\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n", want: "a>b:1 b>c:1"},
	{name: "R, read and written again", text: "\"X\",\"from\",\"to\"\n1,1,2\n2,2,3\n", want: "1>2:1 2>3:1", note: "weighing 1"},
	{name: "a weight named X", text: "X,from,to\n5,1,2\n7,2,3\n", want: numbered},
	{name: "row numbers without a header", text: "0,7,8\n1,8,9\n2,7,9\n", want: "0>7:8 1>8:9 2>7:9", note: "--columns 2,3"},
	{name: "a missing value", text: "from,to,weight\na,b,5\nb,NA,7\n", want: "a>b:5 b>NA:7", note: `"NA" on line 3`},
	{name: "a title or row names", text: "Two words\n1 2 5\n2 3 7\n", want: numbered, note: "title"},
	{name: "pandas without names", text: ",0,1\n0,10,11\n1,11,12\n", want: "10>11:1 11>12:1"},
	{name: "pandas with weights", text: "\t0\t1\t2\n0\t1\t2\t5\n1\t2\t3\t7\n", want: numbered},
	{name: "pandas or an arc", text: "0,1,2\n1,2,5\n2,3,7\n", want: "0>1:2 " + numbered, note: "--header"},
	{name: "pandas by flag", text: "0,1,2\n1,2,5\n2,3,7\n", opts: opts{Header: "yes"}, want: numbered},
	{name: "a header that starts with #", text: "#,p,q\n1,10,20\n2,20,30\n", want: "10>20:1 20>30:1"},
	{name: "a row that starts with #", text: "name,from,to,weight\nA1,a,b,5\n# 2 road,a,c,1\nA3,b,c,7\n", want: lettered, note: "--comments"},
	{name: "a first row that starts with #", text: "id,from,to,weight\n#N/A,a,c,1\n2,a,b,5\n3,b,c,7\n", want: lettered, note: "line 2 for a comment"},

	{name: "networkx", text: "# made today\na b {'weight': 5}\nb c {'weight': np.float64(7.0)}\n", want: lettered},
	{name: "networkx, two keys", text: "1 2 {'weight': 5, 'length': 1}\n2 3 {'length': 1, 'weight': 7}\n", want: numbered, note: `"weight"`},
	{name: "networkx, a chosen key", text: "1 2 {'weight': 1, 'length': 5}\n2 3 {'length': 7}\n", opts: opts{Columns: "1,2,length"}, want: numbered},
	{name: "networkx, no keys", text: "a b {}\nb c {}\n", want: "a>b:1 b>c:1"},
	{name: "networkx, some weights", text: "a b {}\nb c {'weight': 7}\n", want: "a>b:1 b>c:7"},
	{name: "networkx, nested", text: `New York,b,{'name': "it's, 'weight': 9}", 'via': [1, {'weight': 8}], 'weight': 5}` + "\n", want: "New York>b:5"},
	{name: "networkx, a node named graph", text: "graph b {}\n", want: "graph>b:1"},
	{name: "a column of JSON", text: "a\tb\t5\t{}\nb\tc\t7\t{}\n", want: lettered},
	{name: "networkx, comma and blank", text: "1, 2, {'weight': 5}\n2, 3, {'weight': 7}\n", want: numbered},
	{name: "networkx, one neighbour each", text: nxStamp + "1 2\n2 1\n", want: "1>2:1 2>1:1"},
	{name: "a colon by flag", text: "1: 2\n2: 1\n", opts: opts{Delimiter: ":"}, want: "1>2:1 2>1:1"},
	{name: "an edge list named like SIF", file: "g.sif", text: "1 2 5\n2 3 7\n", want: numbered},
	{name: "networkx, tuples", text: "(0, 0) (0, 1) {}\n", want: "(0, 0)>(0, 1):1"},

	{name: "dimacs without p", text: "c roads\na 0 1 5\nc more\na 1 2 7\n", want: "0>1:5 1>2:7"},
	{name: "dimacs without p, by name", file: "g.gr", text: "a 1 2 5\na 2 3 7\n", want: numbered},
	{name: "dimacs dashes", text: "c-----\np sp 3 2\nc-----\na 1 2 5\ncomment\na 2 3 7\n", want: numbered},
	{name: "mtx repeats", text: mtx + "real general\n3 3 3\n1 2 3\n1 3 1\n1 2 4\n", want: "1>2:3 1>3:1 1>2:4", note: "SciPy"},
	{name: "mtx undirected", text: mtx + "real general\n3 3 2\n1 2 5\n2 3 7\n", opts: opts{Undirected: true}, want: heavy},
	{name: "tntp", text: tntpTop + "~\tinit_node\tterm_node\tcapacity\tlength\t;\n\t1\t2\t900\t5\t;\n\t2\t3\t900\t7;\n", want: numbered + " 4", note: "length"},
	{name: "tntp by time", text: "<FIRST THRU NODE> 2\n" + tntpTop + "~ Init node Term node Capacity Length Free Flow Time ;\n1 2 9 1 5 ;\n2 3 9 1 7 ;\n", opts: opts{Columns: "1,2,free_flow_time"}, want: numbered + " 4", note: "below 2"},
	{name: "tntp in another order", text: tntpTop + "~\tTail node\tHead node\tLength (ft)\tCapacity (veh/h)\t;\n1 2 5 900 ;\n2 3 7 900 ;\n", want: numbered + " 4"},
	{name: "konect", text: "% asym posweighted\n% 2 3 3\n1 2 5\n2 3 7\n", want: numbered},
	{name: "konect undirected", text: "% sym posweighted\n1 2 5\n2 3 7\n", want: heavy, note: "undirected"},
	{name: "konect bipartite", text: "% bip unweighted\n% 2 2 2\n1 1\n2 1\n", want: "1>1:1 2>1:1", note: "share ids"},
	{name: "ldbc with more columns", file: "g.e", text: "1 2 5 1\n2 3 7 1\n", want: numbered, note: "column 3"},

	{name: "two counts", text: "3 2\n1 2 5\n2 3 7\n", want: numbered, note: "line 1"},
	{name: "a number above a header", text: "1\nfrom,to,km\na,b,5\nb,c,7\n", want: lettered, note: "title"},
	{name: "counts on two lines", text: "3\n2\n1 2 5\n2 3 7\n", want: numbered, note: "line 2"},
	{name: "three counts or an arc", text: "4 3 1\n1 2 5\n2 3 7\n3 4 2\n", want: numbered + " 3>4:2 4>3:1", note: "--skip-lines 1"},
	{name: "a size line or an arc", text: "3 3 2\n1 2 5\n2 3 7\n", want: numbered + " 3>3:2", note: "--skip-lines 1"},
	{name: "real ids", text: "source,target\n1.0,2.0\n", want: "1.0>2.0:1"},
	{name: "a matrix or three arcs", text: "0,4,9\n4,0,2\n9,2,0\n", want: "0>4:9 4>0:2 9>2:0", note: "weighing column 3"},
	{name: "twins by escape", text: "from,to\na\\tb,c\nc,\"a\tb\"\n", want: `a\tb>c:1 c>a\u0009b:1`},
}

var refusedDialects = []refusedCase{
	{name: "no such direction", text: "from,to\na,b\n", opts: opts{Direction: "x"}, line: 1, want: "--direction"},
	{name: "a negative cost alone", text: "source,target,cost\n1,2,-1\n", line: 2, want: "negative"},
	{name: "units below a header", text: "id,source,target,cost\n,-,-,$\n1,1,2,5\n2,2,3,7\n", line: 2, want: "not a number"},
	{name: "a last column without a name", text: "from,to,weight,\n1,2,5,9\n2,3,7,9\n", line: 2, want: "--columns"},
	{name: "networkx cut", text: "a b {'weight': 5}\nb c {'weight': 7", line: 2, want: "NetworkX"},
	{name: "networkx blanks", text: "New York Rio {}\n", line: 1, want: "delimiter"},
	{name: "networkx late weight", text: strings.Repeat("a b {'name': 'x'}\n", 600) + "a b {'weight': 2}\n", line: 601, want: "--columns 1,2,weight"},
	{name: "dimacs without p, then with", text: strings.Repeat("a 1 2 3\n", 600) + "p sp 2 600\n", line: 601, want: "a FROM TO WEIGHT"},
	{name: "tntp cut", text: tntpTop + "1 2 9 5 ;\n", line: 5, want: "truncated"},
	{name: "tntp trips", text: "<TOTAL OD FLOW> 9\n<END OF METADATA>\nOrigin 1\n", line: 1, want: "trips"},
	{name: "konect cut", text: "% asym positive\n% 5 4 4\n1 2 1\n2 3 1\n", line: 4, want: "truncated"},
	{name: "ldbc timestamps", file: "g.e", text: "1 2 1600000000 0.5\n2 3 1600000044 0.25\n", line: 1, want: "--columns"},
	{name: "counts that do not fit", text: "4 5\n1 2 5\n2 3 7\n3 4 1\n1 4 2\n", line: 1, want: "truncated"},

	{name: "arrows", text: "1 -> 2\n2 -> 3\n", line: 1, want: "arrow"},
	{name: "networkx adjacency list", text: nxStamp + "1 2 3\n2 3 1\n3 1 2\n", line: 1, want: "adjacency list"},
	{name: "adjacency list with colons", text: "1: 2 3\n2: 3 1\n3: 1 2\n", line: 1, want: "adjacency list"},
	{name: "lgl", file: "g.lgl", text: "# 1\n2 5\n# 2\n3 7\n", line: 1, want: "LGL"},
	{name: "sif", file: "g.sif", text: "1 pp 2\n2 pp 3\n", line: 1, want: "SIF"},
	{name: "tgf", file: "g.tgf", text: "1 a\n2 b\n#\n1 2\n", line: 1, want: "Trivial Graph Format"},
	{name: "gml", text: "Creator \"a tool\"\ngraph\n[\n", line: 1, want: "GML"},
	{name: "gml, bare", text: "graph [\n node [\n", line: 1, want: "GML"},
	{name: "pajek", text: "% c\n*Network demo\n*Vertices 2\n", line: 2, want: "Pajek"},
	{name: "steinlib", text: "33D32945 STP File, STP Format Version 1.0\nSECTION Graph\n", line: 1, want: "SteinLib"},
	{name: "colouring", text: "c x\np edge 3 1\ne 1 2\n", line: 2, want: "DIMACS colouring"},
	{name: "coordinates", text: "p aux sp co 2\nv 1 5 5\n", line: 1, want: "DIMACS problem"},
	{name: "graphml", text: "<?xml version=\"1.0\"?>\n<graphml>\n", line: 1, want: "GraphML"},
	{name: "gexf", text: "<gexf>\n", line: 1, want: "GEXF"},
	{name: "dot", text: "digraph G {\na -> b\n}\n", line: 1, want: "DOT"},
	{name: "json", text: "{\"nodes\": []}\n", line: 1, want: "JSON"},
	{name: "ucinet", text: "DL n=4\n", line: 1, want: "UCINET"},
	{name: "gdf", text: "nodedef>name VARCHAR\n", line: 1, want: "GDF"},
	{name: "leda", text: "LEDA.GRAPH\nstring\n", line: 1, want: "LEDA"},
	{name: "tsplib", text: "NAME: x\nTYPE: TSP\n", line: 1, want: "TSPLIB"},
	{name: "matrix", text: ",A,B,C\nA,0,4,9\nB,4,0,2\nC,9,2,0\n", line: 1, want: "adjacency matrix"},
	{name: "matrix from R", text: "\"A\" \"B\"\n\"A\" 1 4\n\"B\" 4 1\n", line: 1, want: "adjacency matrix"},
	{name: "matrix from pandas", text: ",0,1\n0,0.0,4.0\n1,4.0,0.0\n", line: 1, want: "adjacency matrix"},
	{name: "matrix without names", file: "g.csv", text: "0,1,1,2\n1,0,1,2\n1,1,0,2\n2,2,2,0\n", line: 1, want: "adjacency matrix"},
}

func TestLDBCProperties(t *testing.T) {
	const names = "graph.g.edge-properties.names = created, weight, km\n"
	read := func(properties string, o opts) string {
		dir := t.TempDir()
		for name, text := range map[string]string{"g.e": "1 2 1600000000 1 5\n2 3 1600000044 1 7\n", "g.properties": properties} {
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		}
		g, err := graph.ReadFile(filepath.Join(dir, "g.e"), o)
		if err != nil {
			return err.Error()
		}
		return describe(g)
	}
	assert.Equal(t, heavy, read(names+"graph.g.directed = false\ngraph.g.sssp.weight-property = km\n", opts{}))
	assert.Equal(t, "1>2:1 2>3:1", read(names+"graph.g.directed = true\ngraph.g.meta.edges = 2\n", opts{}))
	assert.Equal(t, numbered, read(names+"graph.g.directed = false\n", opts{Columns: "1,2,km", Direction: "none"}))
	assert.Contains(t, read(names+"graph.g.meta.edges = 3\n", opts{}), "truncated")
	assert.Contains(t, read(names+"graph.g.sssp.weight-property = x\n", opts{}), `"x"`)
	assert.Contains(t, read("graph.g.directed = true\ngraph.h.directed = false\n", opts{}), "second value")
}

func TestHugeInputsTakeLittleMemory(t *testing.T) {
	const size = 4 << 20
	for name, c := range map[string]struct {
		text, want string
		most       uint64 // bytes allocated for each byte of text
	}{
		"comments":     {"# Nodes: 3 Edges: 2\n" + strings.Repeat("#\n", size/2) + "# weight to from\n5 2 1\n7 3 2\n", numbered, 1},
		"a promise":    {"# Nodes: 3 Edges: 2\n" + strings.Repeat("#\n", size/2) + "1 2\n", "truncated", 1},
		"mtx comments": {mtx + "real general\n" + strings.Repeat("%\n", size/2) + "3 3 2\n1 2 5\n2 3 7\n", numbered, 8},
		"commas":       {strings.Repeat("1,", size/2), "limit of 1000", 8},
		"blanks":       {"9 9\n" + strings.Repeat("x ", size/2), "limit of 1000", 8},
		"dimacs":       {"p sp 2 1\n" + strings.Repeat("a ", size/2), "expected", 8},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		g, err := graph.Read(strings.NewReader(c.text), "g", opts{})
		runtime.ReadMemStats(&after)
		if err == nil {
			assert.Equal(t, c.want, describe(g), name)
		} else {
			assert.ErrorContains(t, err, c.want, name)
		}
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, c.most*size, name)
	}
}
