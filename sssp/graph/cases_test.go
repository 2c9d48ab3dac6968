package graph_test

import (
	"slices"

	"github.com/kprio/kprio/sssp/graph"
)

type opts = graph.Options

const (
	numbered = "1>2:5 2>3:7"
	lettered = "a>b:5 b>c:7"
	path     = "1>2:1 2>1:1 2>3:1 3>2:1"
	heavy    = "1>2:5 2>1:5 2>3:7 3>2:7"
	mtx      = "%%MatrixMarket matrix coordinate "
)

// An acceptedCase is a file and its graph, as describe writes it. note is part of an expected note.
type acceptedCase struct {
	name, file, text string
	opts             opts
	want, note       string
}

var accepted = slices.Concat(acceptedDialects, acceptedChoices, []acceptedCase{
	{name: "dimacs", text: "c roads\n\np sp 4 2\nc more\na 1 2 5\n a\t2  3 7 \n", want: numbered + " 4"},
	{name: "dimacs under another name", file: "g.csv", text: "Roads\np sp 3 2\na 1 2 5\na 2 3 7\n", want: numbered},
	{name: "dimacs undirected", text: "p sp 3 2\na 1 2 5\na 2 3 7\n", opts: opts{Undirected: true}, want: heavy},
	{name: "dimacs without arcs", text: "p sp 2 0\n", want: "1 2"},
	{name: "parallel arcs and loops", text: "p sp 2 3\na 1 2 5\na 1 2 3\na 2 2 0\n", want: "1>2:5 1>2:3 2>2:0"},
	{name: "64-bit weights", text: "p sp 2 2\na 1 2 18446744073709551615\na 2 1 9007199254740993\n", want: "1>2:18446744073709551615 2>1:9007199254740993"},
	{name: "no last line end", text: "p sp 3 2\na 1 2 5\na 2 3 7", want: numbered},

	{name: "mtx", text: mtx + "integer general\n% c\n3 3 2\n1 2 5\n\n2 3 7\n", want: numbered},
	{name: "mtx symmetric", text: mtx + "real symmetric\n2 2 2\n1 1 0\n2 1 .21\n", opts: opts{Undirected: true}, want: "1>1:0 1>2:0.21 2>1:0.21"},
	{name: "mtx pattern in capitals", text: "%MATRIXMARKET MATRIX COORDINATE PATTERN SYMMETRIC\n3 3 2\n2 1\n3 2\n", want: path},
	{name: "mtx from Fortran", text: mtx + "real general\n 3 3 3\n 1 2 0.5D+01\n 2 3 +7.\n 3 3 -0.0\n", want: numbered + " 3>3:0"},

	{name: "metis", file: "g.graph", text: "% c\n3 2\n2\n% c\n1 3\n2\n\n\n", want: path},
	{name: "metis by content", text: "3 2 1\n2 5\n1 5 3 7\n2 7\n", opts: opts{Undirected: true}, want: heavy},
	{name: "metis blank lines", text: "4 1\n\n4\n\n2\n", want: "2>4:1 4>2:1 1 3"},
	{name: "metis blank last line", text: "3 1\n2\n1\n", want: "1>2:1 2>1:1 3"},
	{name: "metis node weights", text: "3 2 10\n9 2\n9 1 3\n9 2\n", want: path},
	{name: "metis ncon", text: "3 2 011 2\n9 9 2 5\n9 9 1 5 3 7\n9 9 2 7\n", want: heavy},
	{name: "metis sizes", text: "3 2 111\n8 9 2 5\n8 9 1 5 3 7\n8 9 2 7\n", want: heavy},
	{name: "metis loop", file: "g.metis", text: "2 2\n1 2\n1\n", want: "1>1:1 1>2:1 2>1:1"},
	{name: "metis by flag", text: "3 3\n2 3\n1 3\n1 2\n", opts: opts{Format: "metis"}, want: "1>2:1 1>3:1 2>1:1 2>3:1 3>1:1 3>2:1"},
	{name: "edges by extension", file: "g.EL", text: "3 3\n2 3\n1 3\n1 2\n", want: "1>3:1 1>2:1 2>3:1 3>3:1"},

	{name: "snap", text: "# Nodes: 3 Edges: 2\r\n# FromNodeId\tToNodeId\r\n30\t7\r\n7\t1000\r\n", want: "7>1000:1 30>7:1"},
	{name: "snap undirected", text: "# Undirected graph: x\n1 2\n", want: "1>2:1", note: "--undirected"},
	{name: "sparse ids", text: "18446744073709551615 4294967296\n4294967296 0\n", want: "4294967296>0:1 18446744073709551615>4294967296:1"},
	{name: "ids beyond 64 bits", text: "1 2\n2 18446744073709551616\n-1 1\n", want: "1>2:1 2>18446744073709551616:1 -1>1:1"},
	{name: "leading zeros", text: "1 7 5\n007 1 2\n", want: "1>7:5 007>1:2", note: "--ids"},
	{name: "ids as numbers", text: "1.0 002 5\n2e0 3 7\n", opts: opts{IDs: "number"}, want: numbered},
	{name: "ids as text", text: "1 2\n2.0 1\n", opts: opts{IDs: "text"}, want: "1>2:1 2.0>1:1"},
	{name: "a word among ids", text: "s 1 5\n1 2 7\n2 3 1\n", want: "1>2:7 2>3:1 s>1:5", note: `"s"`},
	{name: "tabs and spaces", text: "1\t2 5\n2 3\t\t7\n", want: numbered},
	{name: "comments after rows", text: "1 2 5 # one\n2 3 7 #two\n", want: numbered},
	{name: "comment after a csv row", text: "a,b,5\nb,c,7 # two\n", want: lettered},
	{name: "an arc commented out", text: "1 2 5\n#2 1 1\n2 3 7\n", want: numbered, note: "--comments"},
	{name: "hashtags", text: "#a,#b\n#b,#c\n", opts: opts{Comments: "none"}, want: "#a>#b:1 #b>#c:1"},
	{name: "counts above", text: "3 2\n1 2 5\n2 3 7\n", opts: opts{SkipLines: 1}, want: numbered},
	{name: "counts or an arc", text: "4 3\n1 2\n2 3\n3 4\n", want: "1>2:1 2>3:1 3>4:1 4>3:1", note: "--skip-lines 1"},

	{name: "header", text: "Source,Target,Weight\na,b,5\nb,c,7\n", want: lettered},
	{name: "reversed", text: "COST;dst_id;SrcNode\n5;b;a\n7;c;b\n", want: lettered},
	{name: "reversed without weights", text: "to,from\nb,a\nc,b\n", want: "a>b:1 b>c:1"},
	{name: "reversed u and v", text: "w v u\n5 2 1\n7 3 2\n", want: numbered},
	{name: "reversed in German", text: "Länge (km);Nach;Von\n5;2;1\n7;3;2\n", want: numbered},
	{name: "reversed in a comment", text: "# Columns: weight dst src\n5 2 1\n7 3 2\n", want: numbered},
	{name: "reversed with spaces", text: "To Node  From Node  Weight\n2 1 5\n3 2 7\n", want: numbered},
	{name: "tabs under names with spaces", text: "Edge Weight\tTo Node\tFrom Node\n5\t2\t1\n7\t3\t2\n", want: numbered},
	{name: "unknown header", text: "mistä,mihin,matka\na,b,5\nb,c,7\n", want: lettered, note: "mistä"},
	{name: "unknown header above ids", text: "My road map\np q r\n1 2 5\n2 3 7\n", want: numbered, note: "title"},
	{name: "unknown header, weight first", text: "weight,p,q\n5,1,2\n7,2,3\n", want: numbered},
	{name: "paired names, reversed", text: "Destination Town,Origin Town,Miles\nb,a,5\nc,b,7\n", want: lettered, note: `from "Origin Town"`},
	{name: "paired names among others", text: "Line,Station A,Station B,Distance\nRed,a,b,5\nRed,b,c,7\n", want: lettered, note: "Station A"},
	{name: "paired names, weight first", text: "strength,user1,user2\n5,1,2\n7,2,3\n", want: numbered, note: "strength"},
	{name: "numbered names", text: "Column1,Column2,Column3\na,b,5\nb,c,7\n", want: lettered, note: "Column3"},
	{name: "a column of units", text: "from,to,distance,distance unit\na,b,5,km\nb,c,7,km\n", want: lettered},
	{name: "units beside a value", text: "from,to,distance_unit,value\na,b,km,5\nb,c,km,7\n", want: lettered, note: `"value"`},
	{name: "weight beside distance", text: "from,to,distance,weight\na,b,1,5\nb,c,1,7\n", want: lettered, note: `"weight"`},
	{name: "distance_km beside minutes", text: "from,to,minutes,distance_km\na,b,1,5\nb,c,1,7\n", want: lettered, note: `"distance_km"`},
	{name: "extra columns", text: "id,from,lanes,to,note,length\n1,a,2,b,\"x, y\",5\n2,b,4,c,,7\n", want: lettered},
	{name: "start and end", text: "end,start,length\nb,a,5\nc,b,7\n", want: lettered},
	{name: "several sources", text: "start,end,source_name,target,source,weight\n1,2,x,b,a,5\n1,2,y,c,b,7\n", want: lettered},
	{name: "extra column left out", text: "from,to,weight,note\na,b,5\nb,c,7,x\n", want: lettered},
	{name: "extra columns, no header", text: "1 2 5 1217567877 x\n2 3 7 1217573801 y\n", want: numbered},
	{name: "pandas index", text: ",source,target,n\n0,1,2,5\n1,2,3,7\n", want: numbered, note: `"n"`},
	{name: "index named #", text: "#,to,from,weight\n1,2,1,5\n2,3,2,7\n", want: numbered},
	{name: "timestamp by name", text: "src,dst,timestamp\n1,2,99\n", want: "1>2:1", note: "weighing 1"},
	{name: "timestamp ignored", text: "1 2 1217567877\n", opts: opts{Columns: "1,2"}, want: "1>2:1"},
	{name: "timestamp as weight", text: "1 2 1217567877\n", opts: opts{Columns: "1,2,3"}, want: "1>2:1217567877"},
	{name: "round large weights", text: "1 2 1000000000\n2 3 2000000000\n", want: "1>2:1000000000 2>3:2000000000"},
	{name: "columns by name", text: "Title\nq,km,p,min\nb,5,a,1\nc,7,b,1\n", opts: opts{Columns: "P, Q, km"}, want: lettered},
	{name: "columns by number", text: "5,b,a\n7,c,b\n", opts: opts{Columns: "3,2,1"}, want: lettered},
	{name: "title", text: "Roads, 2020\nExported,today\n\nfrom,to,km\na,b,5\n,,\nb,c,7\n", want: lettered, note: "title"},
	{name: "title with a year first", text: "2024 roads,,\n2024-01-31,,\nTown,Other,Way\na,b,5\nb,c,7\n", want: lettered, note: "title"},
	{name: "title with a period", text: "From,2024-01-01,To,2024-02-01\nFrom,To,Km\na,b,5\nb,c,7\n", want: lettered, note: "title"},
	{name: "title without header", text: "Roads of Rome in 1999\n1 2 5\n2 3 7\n", want: numbered, note: "title"},
	{name: "joined files", text: "from,to,km\na,b,5\n\ufefffrom,to,km\nb,c,7\n", want: lettered},
	{name: "header yes", text: "Person,Friend\nAl,Bo\n", opts: opts{Header: "yes"}, want: "Al>Bo:1"},
	{name: "header no", text: "from,to\nAl,Bo\n", opts: opts{Header: "no"}, want: "from>to:1 Al>Bo:1"},
	{name: "first row recurs", text: "Ann,Bo\nCyril,Ann\n", want: "Ann>Bo:1 Cyril>Ann:1"},
	{name: "nodes named like a header", text: "start,end,5\nstart,a,1\n", want: "start>end:5 start>a:1"},
	{name: "a later row like a header", text: "a,end\nstart,end\nstart,a\n", want: "a>end:1 start>end:1 start>a:1"},

	{name: "names with spaces", text: "New York, Los Angeles ,5\nLos Angeles,Rio,7\n", want: "New York>Los Angeles:5 Los Angeles>Rio:7"},
	{name: "quotes", text: "\"a, \"\"x\"\"\",\"b\nb\",\"5\"\n\"b\nb\",c\td,7\n", want: `a, "x">b\nb:5 b\nb>c\td:7`},
	{name: "all in quotes", text: "\"1\",\"2\",\"5\"\n\"2\",\"3\",\"7\"\n", want: numbered},
	{name: "quotes among blanks", text: "\"New York\" Rio 5\nRio \"San José\" 7\n", want: "New York>Rio:5 Rio>San José:7"},
	{name: "commas in names", text: "Paris, FR;Rome, IT;5\n", want: "Paris, FR>Rome, IT:5"},
	{name: "semicolons in a note", text: "a,b,5,x;y\nb,c,7,x;z\n", want: lettered},
	{name: "sep line", text: "sep=:\na:b:5\nb:c:7\n", want: lettered},
	{name: "old Mac line ends", text: "a|b|5\rb|c|7\r", want: lettered},
	{name: "separate accents", text: "a,caf\u00e9,5\ncafe\u0301,a,7\n", want: "a>café:5 café>a:7"},
	{name: "windows-1252", text: "a,caf\xe9,5\ncafé,\x8aibenik,7\n", want: "a>café:5 café>Šibenik:7", note: "--encoding"},
	{name: "windows-1251", text: "a,\xc3\xee\xf0\xe0,5\n", opts: opts{Encoding: "cp1251"}, want: "a>Гора:5"},
	{name: "letter case", text: "a,b,5\nB,a,7\n", want: "a>b:5 B>a:7"},

	{name: "decimal commas", text: "a;b;1,234\nb;c;2,5\n", want: "a>b:1.234 b>c:2.5"},
	{name: "decimal commas among blanks", text: "1 2 0,5\n2 3 1,25\n", want: "1>2:0.5 2>3:1.25"},
	{name: "decimal points", text: "a,b,1.234\n", want: "a>b:1.234"},
	{name: "1.234 among tabs", text: "a\tb\t1.234\nb\tc\t7\n", want: "a>b:1.234 b>c:7", note: "--decimal"},
	{name: "thousands shown later", text: "a;b;1.234\nb;c;1.000,5\n", want: "a>b:1234 b>c:1000.5"},
	{name: "thousands by flag", text: "a,b,\"1,234\"\n", opts: opts{Decimal: "."}, want: "a>b:1234"},
	{name: "decimal comma by flag", text: "a;b;1,234\n", opts: opts{Decimal: ","}, want: "a>b:1.234"},
	{name: "thousands spaces", text: "a;b;1\u00a0234,5\nb;c;1'000\n", want: "a>b:1234.5 b>c:1000"},
	{name: "integers, then reals", text: "1 2 5\n2 3 7e-1\n3 1 2\n", want: "1>2:5 2>3:0.7 3>1:2"},
})

// A refusedCase is a file, the line at fault, and part of the message.
type refusedCase struct {
	name, file, text string
	opts             opts
	line             int64
	want             string
}

var refused = append(refusedDialects, []refusedCase{
	{name: "empty", file: "g.graph", line: 1, want: "empty"},
	{name: "comments only", text: "# c\n", line: 1, want: "no arcs"},
	{name: "header only", text: "from,to,weight\n", line: 1, want: "no arcs"},
	{name: "zip", text: "PK\x03\x04....", line: 1, want: "zip"},
	{name: "zeros", text: "\x00\x00\x00\x00\x00\x00\x00\x00", line: 1, want: "not a text file"},
	{name: "html", text: "<!DOCTYPE html>\n<p>not found</p>\n", line: 1, want: "--format"},
	{name: "cut gzip header", text: "\x1f\x8b\x08", line: 1, want: "truncated"},
	{name: "cut utf-16", text: "\xff\xfea\x00,\x00b\x00c", line: 1, want: "damaged"},
	{name: "cyrillic", text: "a,b\nb,\xc3\xee\xf0\xe0\n", line: 2, want: "--encoding"},

	{name: "dimacs negative", text: "p sp 2 1\na 1 2 -3\n", line: 2, want: "negative"},
	{name: "dimacs short", text: "p sp 2 2000000000\na 1 2 3\n", line: 2, want: "truncated"},
	{name: "dimacs cut", text: "p sp 2 1\na 1 2", line: 2, want: "truncated"},
	{name: "dimacs long", text: "p sp 2 1\na 1 2 3\na 2 1 3\n", line: 3, want: "more than the 1 arcs"},
	{name: "dimacs billions", text: "c\np sp 3000000000 1\n", line: 2, want: "limit is 268435456"},
	{name: "dimacs beyond 64 bits", text: "p sp 1 99999999999999999999999\n", line: 1, want: "limit is 2147483647"},
	{name: "dimacs node 0", text: "p sp 2 1\na 0 1 3\n", line: 2, want: `no node "0"`},
	{name: "dimacs node 2^32+1", text: "p sp 2 1\na 1 4294967297 3\n", line: 2, want: "no node"},
	{name: "dimacs no p", file: "g.gr", text: "1 2 3\n", line: 1, want: "--format"},
	{name: "dimacs flow", text: "p max 2 1\na 1 2 3\n", line: 1, want: "p sp"},
	{name: "dimacs with columns", text: "p sp 2 0\n", opts: opts{Columns: "1,2"}, line: 1, want: "--columns is for edge lists"},

	{name: "mtx array", text: "%%MatrixMarket matrix array real general\n1 1\n1\n", line: 1, want: "coordinate"},
	{name: "mtx complex", text: mtx + "complex general\n", line: 1, want: "complex"},
	{name: "mtx skew", text: mtx + "real skew-symmetric\n", line: 1, want: "negative"},
	{name: "mtx oblong", text: mtx + "real general\n2 3 0\n", line: 2, want: "square"},
	{name: "mtx no size", text: mtx + "real general\n", line: 1, want: "truncated"},
	{name: "mtx no banner", file: "g.mtx", text: "2 2 1\n1 2 3\n", line: 1, want: "--format"},
	{name: "mtx pattern with values", text: mtx + "pattern general\n2 2 1\n1 2 3\n", line: 3, want: "ROW COLUMN"},
	{name: "mtx nan", text: mtx + "real general\n2 2 1\n1 2 nan\n", line: 3, want: "finite"},

	{name: "metis or edges", text: "3 3\n2 3\n1 3\n1 2\n", line: 1, want: "--format"},
	{name: "metis short", file: "g.graph", text: "4 3\n2\n1 3\n", line: 3, want: "truncated"},
	{name: "metis short, by content", text: "9 9\n2 3 4\n1\n1 4\n", line: 4, want: "truncated"},
	{name: "metis stray blank", file: "g.graph", text: "2 1\n\n2\n1\n", line: 4, want: "blank line"},
	{name: "metis edge count", file: "g.graph", text: "2 2\n2\n1\n", line: 1, want: "lists 2"},
	{name: "metis one way", file: "g.graph", text: "3 1\n\n% c\n3\n1\n", line: 2, want: "both of its ends"},
	{name: "metis two weights", file: "g.graph", text: "2 1 1\n2 5\n1 6\n", line: 2, want: "both of its ends"},
	{name: "metis no weight", file: "g.graph", text: "2 1 1\n2\n1 6\n", line: 2, want: "missing"},
	{name: "metis fmt", file: "g.graph", text: "2 1 2\n", line: 1, want: "FMT"},
	{name: "metis ncon", file: "g.graph", text: "2 1 1 2\n", line: 1, want: "NCON"},
	{name: "metis billions", file: "g.graph", text: "2 2000000000\n", line: 1, want: "limit"},

	{name: "snap short", text: "# Nodes: 3 Edges: 5\n1 2\n", line: 2, want: "truncated"},
	{name: "cut row", text: "1 2 5\n2 3", line: 2, want: "truncated"},
	{name: "first weight missing", text: "a,b\nb,c,1\nc,d,1\n", line: 2, want: "3 fields"},
	{name: "first weight nan", text: "x,y,NaN\nb,c,1\n", line: 1, want: "finite"},
	{name: "first weight n/a", text: "x,y,n/a\nb,c,1\n", line: 1, want: "not a number"},
	{name: "first weight a word", text: "1 2 abc\n3 4 1\n", line: 1, want: "not a number"},
	{name: "infinite", text: "1 2 1\n2 3 1e999\n", line: 2, want: "float64"},
	{name: "tiny and negative", text: "1 2 -1e-999\n", line: 1, want: "negative"},
	{name: "beyond 64 bits", text: "1 2 18446744073709551616\n", line: 1, want: "64 bits"},
	{name: "hexadecimal", text: "1 2 1\n2 3 0x10\n", line: 2, want: "not a number"},
	{name: "units", text: "from,to,x\na,b,5 km\n", line: 2, want: "not a number"},
	{name: "total row", text: "from,to,km\na,b,5\nTotal,,5\n", line: 3, want: "missing"},
	{name: "open quote", text: "a,b,1\n\"b,c,1\nc,d,1\nd,e,1\n", line: 2, want: "quote"},
	{name: "1,234", text: "a;b;7\nb;c;1,234\n", line: 2, want: "--decimal"},
	{name: "1.234 among semicolons", text: "a;b;1.234\n", line: 1, want: "--decimal"},
	{name: "1.234 beside 2,5", text: "a\tb\t1.234\nb\tc\t2,5\n", line: 1, want: "--decimal"},
	{name: "1,234 unquoted", text: "from,to,km\na,b,5\nb,c,1,234\n", line: 3, want: "4 fields"},
	{name: "against the flag", text: "a;b;2.5\n", opts: opts{Decimal: ","}, line: 1, want: "--decimal"},
	{name: "timestamps", text: "1 2 1217567877\n2 3 1217573801\n", line: 1, want: "timestamps"},
	{name: "time in milliseconds", text: "from,to,time\n1,2,1217567877123\n", line: 1, want: "timestamp"},
	{name: "dates", text: "1 2 20240131\n", line: 1, want: "timestamp"},
	{name: "four numbers", text: "1 1 2 5\n2 2 3 7\n", line: 1, want: "--columns"},
	{name: "weight first", text: "0.5 1 2\n0.25 2 3\n", line: 1, want: "--columns"},
	{name: "unquoted spaces", text: "New York Rio 5\n", line: 1, want: "quote names"},
	{name: "two weights", text: "from,to,cost,distance\na,b,1,2\n", line: 1, want: "--columns"},
	{name: "a limit of weight", text: "from,to,weight_limit,km\na,b,40,2\n", line: 1, want: "--columns"},
	{name: "two pairs", text: "zip1,zip2,town1,town2,km\n1,2,a,b,5\n", line: 1, want: "--columns"},
	{name: "a pair after other names", text: "person,firm,score1,score2,weight\na,b,1,2,5\n", line: 1, want: "--columns"},
	{name: "a pair of dates", text: "valid_from,valid_to,person,firm,weight\n2024-01-01,2024-02-01,a,b,5\n", line: 1, want: "--columns"},
	{name: "four numbered names", text: "X1,X2,X3,X4\n1,a,b,5\n2,b,c,7\n", line: 1, want: "--columns"},
	{name: "first row with another delimiter", text: "1;2;5\n2,3,7\n3,4,1\n4,5,1\n", line: 1, want: "fields"},
	{name: "two unknown numbers", text: "from,to,p,q\na,b,1,2\n", line: 1, want: "--columns"},
	{name: "header of one column", text: "9\n1 4\n", opts: opts{Header: "yes"}, line: 1, want: "--columns"},
	{name: "no target", text: "origin,count\na,5\n", line: 1, want: "--columns"},
	{name: "unknown column", text: "from,to\na,b\n", opts: opts{Columns: "from,x"}, line: 1, want: `"x"`},
	{name: "header or arc", text: "Person,Friend\nAl,Bo\nBo,Cy\n", line: 1, want: "--header"},
	{name: "header with a year", text: "from,to,2020\na,b,5\nb,c,7\n", line: 1, want: "--header"},
	{name: "arcs above a header", text: "a,b\nstart,end\nb,c\n", line: 2, want: "--header"},
	{name: "header among its nodes", text: "Title\nsource,target\nsource,a\n", line: 2, want: "--header"},
	{name: "numbered columns", text: "0,1,2\na,b,5\nb,c,7\n", line: 1, want: "--header"},
	{name: "7.0 and 7", text: "1,7\n7.0,2\n", line: 2, want: "--ids"},
	{name: "hashtags", text: "a,#b,1\n#b,c,1\n", line: 2, want: "--comments"},

	{name: "bad format", text: "1 2\n", opts: opts{Format: "x"}, want: "--format"},
	{name: "bad encoding", opts: opts{Encoding: "x"}, want: "--encoding"},
	{name: "bad header", opts: opts{Header: "x"}, want: "--header"},
	{name: "bad columns", opts: opts{Columns: "1"}, want: "--columns"},
	{name: "bad delimiter", opts: opts{Delimiter: "7"}, want: "--delimiter"},
	{name: "bad decimal", opts: opts{Decimal: "x"}, want: "--decimal"},
	{name: "bad comments", opts: opts{Comments: "1"}, want: "--comments"},
	{name: "bad ids", opts: opts{IDs: "x"}, want: "--ids"},
	{name: "bad skip", opts: opts{SkipLines: -1}, want: "--skip-lines"},
}...)
