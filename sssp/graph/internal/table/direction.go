package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
)

// A Way is where a row leads. The zero Way is that of a value that tells none.
type Way uint8

// The ways of a row.
const (
	Forward Way = 1 + iota
	Backward
	Both
)

// A Direction is a column that gives each row its way.
type Direction struct {
	Column int
	Always bool // it applies even to a row whose way back the file lists
	ways   map[string]Way
}

// waysOf adds the words that mean the same in any column to those given.
func waysOf(forward, both, backward string) map[string]Way {
	ways := map[string]Way{}
	for way, words := range map[Way]string{
		Forward:  forward + "directed,oneway,one-way,one way,unidirectional,forward",
		Backward: backward + "reverse,backward",
		Both:     both + "undirected,mutual,both,bidirectional,twoway,two-way,two way",
	} {
		for word := range strings.SplitSeq(words, ",") {
			ways[word] = way
		}
	}
	return ways
}

const (
	yes   = "1,true,t,yes,y,"
	no    = "0,false,f,no,n,"
	blank = ",na,nan,null,none,unknown,"
	back  = "-1,reversed,"
)

var (
	inWords    = waysOf(",", "", "") // Gephi's Type, under any name
	byDirected = waysOf(yes+blank, no, back)
	byTwoWay   = waysOf(no+blank, yes, back)

	waysOfColumn = map[string]map[string]Way{
		"directed": byDirected,
		"dirflag":  waysOf(yes+blank+"-1,", no, ""),                       // to GMNS, -1 only says how the shape is drawn
		"oneway":   waysOf(yes+"reversible,alternating,", no+blank, back), // OpenStreetMap's
		"twoway":   byTwoWay, "undirected": byTwoWay, "bidirectional": byTwoWay, "bidirected": byTwoWay, "bothways": byTwoWay,
	}

	separators = strings.NewReplacer("_", "", "-", "", " ", "", ".", "", "?", "")
	// mayTellWay matches the bare name of a column that may have to do with the way of a row.
	mayTellWay = regexp.MustCompile(`^dir$|direction(?:s|al)?$|directed|oneway|twoway|bothway|einbahn|symmetric|mutual|reciprocal|` +
		`reverse|backward|^r(?:ev)?cost|(?:cost|weight|length|time)back`).MatchString
)

// bare returns the name of a column, and makes one of "One Way", "one_way" and "isOneWay".
func (l *Layout) bare(column int) string {
	return strings.TrimPrefix(separators.Replace(strings.ToLower(l.Header.at(column))), "is")
}

// column finds a column by its bare name, or returns -1.
func (l *Layout) column(names ...string) int {
	for column := range l.Header.Fields {
		if slices.Contains(names, l.bare(column)) {
			return column
		}
	}
	return -1
}

// Of returns the way that a field tells.
func (d *Direction) Of(field []byte) Way {
	var buffer [16]byte // no word is longer
	word := buffer[:copy(buffer[:], bytes.TrimSpace(field))]
	for i, c := range word {
		if c >= 'A' && c <= 'Z' {
			word[i] = c | 0x20
		}
	}
	if way := d.ways[string(word)]; way != 0 {
		return way
	}
	if x, err := strconv.ParseFloat(string(field), 64); err == nil { // 1.0
		return d.ways[fmt.Sprint(x)]
	}
	return 0
}

// isOSMnx knows a table that has a row for each way of a two-way street, unless it also has from and to beside u and v.
func (l *Layout) isOSMnx() (is, eachWay bool) {
	is = l.column("osmid") >= 0 && l.column("reversed", "key") >= 0
	return is, is && (l.column("u") < 0 || l.column("from") < 0)
}

// findDirection takes the user's column, or else the first with a known name, or else the first of known words.
func (l *Layout) findDirection(given string) error {
	if given != "" && given != "none" {
		columns, err := l.given("--direction", given)
		if err == nil {
			if l.Direction = (&Direction{columns[0], true, waysOfColumn[l.bare(columns[0])]}); l.Direction.ways == nil {
				l.Direction.ways = byDirected
			}
		}
		return err
	}
	osmnx, eachWay := l.isOSMnx()
	if eachWay {
		return nil
	}
	for column := range l.Header.Fields {
		d := &Direction{column, osmnx, waysOfColumn[l.bare(column)]}
		if d.ways == nil || l.bare(column) == "dirflag" && l.column("directed") >= 0 {
			continue
		}
		// A column of one-way fares holds only numbers, and some of them tell no way.
		if values := only(l.Sample.Column(column), isFilled); !all(values, numeral.Resembles) || all(values, func(v string) bool { return d.Of([]byte(v)) != 0 }) {
			l.Direction = d
			return nil
		}
	}
	for column := range max(len(l.Header.Fields), len(l.Sample[0].Fields)) {
		name, words := l.bare(column), l.words(column)
		undirected := slices.Contains(words, "undirected")
		// Words such as "both" and "forward" may as well describe a road's sides or a gear.
		telling := name == "direction" || name == "dir" || undirected || len(words) == len(l.Sample) && !all(words, isVague)
		known := len(words) > 0 && all(words, func(w string) bool { return inWords[w] != 0 })
		if (l.Header.Fields != nil || column >= 2) && (telling && known || undirected && name == "type") {
			l.Direction = &Direction{column, osmnx, inWords}
			break
		}
	}
	return nil
}

func isVague(word string) bool {
	return word == "both" || word == "forward" || word == "backward" || word == "reverse"
}

// words returns the fields of a column that are not empty, in lower case.
func (l *Layout) words(column int) []string {
	words := only(l.Sample.Column(column), isFilled)
	for i := range words {
		words[i] = strings.ToLower(words[i])
	}
	return words
}

// backOf returns the column with the cost of the way back, such as pgRouting's reverse_cost, or else column itself.
func (l *Layout) backOf(column int) int {
	name := l.bare(column)
	names := []string{"reverse" + name, "rev" + name, name + "reverse"}
	if name == "cost" {
		names = append(names, "rcost")
	}
	if back := l.column(names...); back >= 0 && name != "" {
		return back
	}
	return column
}

// settleDirection decides, once the weights are known, between a cost for the way back, a direction and neither.
func (l *Layout) settleDirection(given string) {
	pgRouting := l.column("id", "gid") >= 0 && l.bare(l.From) == "source" && l.bare(l.To) == "target"
	for _, column := range l.Weights {
		back := l.backOf(column)
		if given != "" || slices.Contains(l.Weights, back) {
			back = column
		}
		if l.Backs = append(l.Backs, back); back != column || pgRouting && l.bare(column) == "cost" {
			l.MayClose = append(l.MayClose, column, back)
		}
	}
	if slices.Equal(l.Backs, l.Weights) {
		l.Backs = nil
	}
	if l.Backs != nil || given == "none" || l.Direction != nil && slices.Contains(l.used(), l.Direction.Column) {
		l.Direction = nil
	}
	if _, eachWay := l.isOSMnx(); given != "" || l.Backs != nil || l.Direction != nil || eachWay {
		return
	}
	for column := range l.Header.Fields {
		twoWay := slices.ContainsFunc(l.words(column), func(w string) bool { return inWords[w] == Both && !isVague(w) })
		if !slices.Contains(l.used(), column) && (twoWay || mayTellWay(l.bare(column))) {
			l.Remarks.Addf("took no direction from %s", l.Name(column))
			return
		}
	}
}
