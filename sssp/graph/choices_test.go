package graph_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/sssp/graph"
)

const onlyForward = "A>B:2 B>C:3 B>A:8 C>B:9"

// acceptedChoices hold the reader to its rules for the node columns and for directions.
var acceptedChoices = []acceptedCase{
	{name: "a lone source", text: "from_id,to_id,weight,source\na,b,5,survey\nb,c,7,gps\n", want: lettered, note: `from "from_id" to "to_id"`},
	{name: "a lone source beside plain names", text: "source,to,from,weight\nsurvey,b,a,5\ngps,c,b,7\n", want: lettered, note: `from "from" to "to"`},
	{name: "a lone source beside letters", text: "u,v,weight,source\na,b,5,survey\nb,c,7,gps\n", want: lettered},
	{name: "a lone source beside unknown names", text: "person,friend,weight,source\na,b,5,survey\nb,c,7,gps\n", want: lettered, note: `"friend"`},
	{name: "a lone destination", text: "from_stop,to_stop,distance,destination\na,b,5,c\nb,c,7,c\n", want: lettered, note: `to "to_stop"`},
	{name: "a trip's two ends", text: "origin,destination,from_stop,to_stop,distance\na,c,a,b,5\na,c,b,c,7\n", want: lettered, note: `from "from_stop"`},
	{name: "the towns of two sides", text: "source,target,from_city,to_city,weight\na,x,p,q,5\nb,y,q,p,7\n", want: "a>x:5 b>y:7", note: `from "source"`},
	{name: "node and neighbor", text: "node,neighbor,weight,type\n1,2,5,2\n2,3,7,3\n", want: numbered, note: `from "node" to "neighbor"`},
	{name: "a pair by its values", text: "id,friend,weight,type\na,b,5,work\nb,c,7,school\n", want: lettered, note: `from "id" to "friend"`},
	{name: "two sides that share no name", text: "id,buyer,item,weight\n1,2,x,5\n2,1,y,7\n", want: "1>y:7 2>x:5", note: `from "buyer" to "item"`},

	{name: "both ways listed", text: "u,v,key,oneway,length\n1,2,0,False,90\n2,1,0,False,30\n2,3,0,False,10\n", want: "1>2:90 2>1:30 2>3:10 3>2:10", note: "left 2 of the rows"},
	{name: "both ways listed, by flag", text: "u,v,oneway,length\n1,2,no,90\n2,1,no,30\n", opts: opts{Direction: "oneway"}, want: "1>2:90 1>2:30 2>1:90 2>1:30"},
	{name: "a one-way road beside a two-way road", text: "u,v,oneway,length\n1,2,no,5\n2,1,yes,9\n", want: "1>2:5 2>1:5 2>1:9", note: `"oneway"`},
	{name: "trips", text: "from,to,minutes,direction\nA,B,2,forward\nB,C,3,forward\nC,B,9,backward\nB,A,8,backward\n", want: onlyForward, note: "as written"},
	{name: "a trip back by another stop", text: "from,to,km,direction\nA,B,2,forward\nC,B,9,backward\nB,A,8,backward\n", want: "A>B:2 B>A:8 C>B:9"},
	{name: "a backward row", text: "from,to,km,oneway\na,b,5,yes\nc,b,7,-1\n", want: lettered, note: `"oneway"`},
	{name: "shape points", text: "from_node_id,to_node_id,dir_flag,length\na,b,1,5\nb,c,-1,7\n", want: lettered},
	{name: "reversible", text: "u,v,length,oneway\na,b,5,reversible\nb,c,7,no\n", want: mixed},
	{name: "postgres booleans", text: "source,target,length,oneway\na,b,5,t\nb,c,7,f\n", want: mixed},
	{name: "an unknown direction", text: "Source,Target,Type,Weight\na,b,Mixed,5\nb,c,Undirected,7\n", want: mixed, note: `"Mixed" on line 2`},
	{name: "pgrouting, negative", text: "id,source,target,cost\n1,1,2,5\n2,1,3,-1\n3,2,3,7\n", want: numbered, note: "no arc"},
	{name: "pgrouting, infinite", text: "id,source,target,cost,reverse_cost\n1,a,b,5,Infinity\n2,b,c,7,7\n", want: mixed, note: "no arc"},

	{name: "konect multiplicities", text: "% sym positive\n% 2 4 4\n1 2 7\n2 3 4\n", want: path + " 4", note: "parallel edges"},
	{name: "konect multiplicities by flag", text: "% asym positive\n1 2 5\n2 3 7\n", opts: opts{Columns: "1,2,3"}, want: numbered},
	{name: "metis fmt of four digits", file: "g.graph", text: "3 2 0001\n2 5\n1 5 3 7\n2 7\n", want: heavy},
	{name: "totals in a column of ids", text: "id,from,to,weight\n1,1,2,5\nTotal,2,3,7\n", want: numbered, note: "line 3 for an arc; if it holds totals"},
	{name: "a header or an arc above many", text: "Person,Friend\n" + strings.Repeat("a,b\n", 600), want: "Person>Friend:1" + strings.Repeat(" a>b:1", 600), note: "--header yes"},
	{name: "two other columns that overlap", text: "tail,head,from_city,to_city,cost\n1,2,a,b,5\n2,3,b,c,7\n", want: lettered, note: `from "from_city"`},
	{name: "totals", text: "from,to,weight\na,b,5\nTotal,all,5\n", want: "a>b:5 Total>all:5", note: "totals"},
}

func TestOneLineTellsTheReading(t *testing.T) {
	g, err := graph.Read(strings.NewReader("Roads\nfrom_id,to_id,km,oneway,source\na,b,5,yes,gps\nb,c,7,no,gps\n"), "", opts{})
	require.NoError(t, err)
	assert.Equal(t, []string{`read arcs from "from_id" to "to_id", weighing "km", in the direction that "oneway" gives; ` +
		"took what stands up to line 1 for a title or counts; see --columns and --direction"}, g.Notes)
}

// The fast path and the general one keep each row's way beside its arc, also where a row gives none.
func TestWaysPastTheSample(t *testing.T) {
	text := "id,source,target,cost,oneway\n" + strings.Repeat("1,1,2,5,YES\n2,2,1,-1,no\n3,2,3,7,no\n4,4,3,1,-1.0\n", 5000)
	g, err := graph.Read(strings.NewReader(text), "", opts{})
	require.NoError(t, err)
	assert.Equal(t, strings.Repeat("1>2:5 ", 5000)+strings.Repeat("2>3:7 ", 5000)+strings.Repeat("3>2:7 3>4:1 ", 5000), describe(g)+" ")
}

func TestUnclearColumnsSuggestOthersThatWork(t *testing.T) {
	for text, want := range map[string]string{
		"from,to,cost,distance\na,b,1,2\n":             "from,to,cost",
		"to,from,\"p,q\",r\na,b,1,2\n":                 "from,to,3",
		"id,person,firm,since,weight\n1,a,b,c,5\n":     "person,firm,weight",
		"from,to,time\n1,2,1217567877123\n":            "from,to",
		"1 -> 2 5\n2 -> 3 7\n":                         "1,3,4",
		"0.5 1 2\n0.25 2 3\n":                          "2,3,1",
		"1 2 x 5\n2 3 y 7\n":                           "1,2,4",
		"zip1,zip2,town1,town2,km\n1,2,a,b,5\n":        "zip1,zip2,km",
		"from_id,to_id,from_name,to_name\n1,2,Al,Bo\n": "from_id,to_id",
	} {
		_, err := graph.Read(strings.NewReader(text), "g", opts{})
		unclear, ok := errors.AsType[interface {
			error
			Remedy() (flag, value string)
		}](err)
		require.True(t, ok, "%q: %v", text, err)
		flag, value := unclear.Remedy()
		assert.Equal(t, "--columns "+want, flag+" "+value)
		_, err = graph.Read(strings.NewReader(text), "g", opts{Columns: value})
		assert.NoError(t, err, text)
	}
}
