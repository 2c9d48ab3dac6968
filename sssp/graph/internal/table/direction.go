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
	return byItem(",", map[Way]string{
		Forward:  forward + "directed,oneway,one-way,one way,unidirectional,forward",
		Backward: backward + "reverse,backward",
		Both:     both + "undirected,mutual,both,bidirectional,twoway,two-way,two way",
	})
}

const yes, no, blank, back = "1,true,t,yes,y,", "0,false,f,no,n,", ",na,nan,null,none,unknown,", "-1,reversed,"

var (
	inWords      = waysOf(",", "", "") // Gephi's Type, under any name
	byTwoWay     = waysOf(no+blank, yes, back)
	waysOfColumn = map[string]map[string]Way{
		"directed": waysOf(yes+blank, no, back),
		"dirflag":  waysOf(yes+blank+"-1,", no, ""),                       // to GMNS, -1 only says how the shape is drawn
		"oneway":   waysOf(yes+"reversible,alternating,", no+blank, back), // OpenStreetMap's
		"twoway":   byTwoWay, "undirected": byTwoWay, "bidirectional": byTwoWay, "bidirected": byTwoWay, "bothways": byTwoWay,
	}

	// isVague is true of the words that may as well describe a road's sides or a gear.
	isVague = regexp.MustCompile(`^(?:both|forward|backward|reverse)$`).MatchString
	// mayTellWay is true of the bare name of a column that may have to do with the way of a row.
	mayTellWay = regexp.MustCompile(`^dir$|direction(?:s|al)?$|directed|oneway|twoway|bothway|einbahn|symmetric|mutual|reciprocal|` +
		`reverse|backward|^r(?:ev)?cost|(?:cost|weight|length|time)back`).MatchString
	separators = strings.NewReplacer("_", "", "-", "", " ", "", ".", "", "?", "")
)

// bare returns the name of a column, and makes one of "One Way", "one_way" and "isOneWay".
func (l *Layout) bare(column int) string {
	return strings.TrimPrefix(separators.Replace(strings.ToLower(l.Header.at(column))), "is")
}

// named returns the columns that have one of the bare names.
func (l *Layout) named(names ...string) []int {
	return l.columns(func(column int) bool { return slices.Contains(names, l.bare(column)) })
}

// Of returns the way that a field tells.
func (d *Direction) Of(field []byte) Way {
	var buffer [16]byte // no word is as long, and a row should not allocate
	word := buffer[:copy(buffer[:], bytes.TrimSpace(field))]
	for i, c := range word {
		if c >= 'A' && c <= 'Z' {
			word[i] += 'a' - 'A'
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

// findDirection takes the user's column, or else the first with a known name, or else the first of known words.
// If there is none, it returns the columns that may yet tell a direction.
func (l *Layout) findDirection(given string) (doubts []int, err error) {
	if given != "" && given != "none" {
		columns, err := l.given("--direction", given)
		if err == nil {
			if l.Direction = (&Direction{columns[0], true, waysOfColumn[l.bare(columns[0])]}); l.Direction.ways == nil {
				l.Direction.ways = waysOfColumn["directed"]
			}
		}
		return nil, err
	}
	// OSMnx has a row for each way of a street. Where it has only one, it adds from and to beside u and v.
	osmnx := l.named("osmid") != nil && l.named("reversed", "key") != nil
	if osmnx && len(l.named("u", "from")) < 2 {
		return nil, nil
	}
	for _, column := range l.columns(func(column int) bool { return l.Header.Fields != nil || column >= 2 }) {
		name, words := l.bare(column), each(only(l.Sample.Column(column), isFilled), strings.ToLower)
		d, undirected := &Direction{column, osmnx, waysOfColumn[name]}, slices.Contains(words, "undirected")
		known := func(word string) bool { return d.Of([]byte(word)) != 0 }
		// A column of one-way fares holds only numbers, and some of them tell no way.
		if d.ways != nil && (name != "dirflag" || l.named("directed") == nil) && (!all(words, numeral.Resembles) || all(words, known)) {
			l.Direction = d
			break
		}
		d.ways = inWords
		telling := name == "direction" || name == "dir" || undirected || len(words) == len(l.Sample) && !all(words, isVague)
		if l.Direction == nil && (len(words) > 0 && telling && all(words, known) || undirected && name == "type") {
			l.Direction = d
		} else if mayTellWay(name) || slices.ContainsFunc(words, func(w string) bool { return inWords[w] == Both && !isVague(w) }) {
			doubts = append(doubts, column)
		}
	}
	return doubts, nil
}

// backOf returns the column with the cost of the way back, such as pgRouting's reverse_cost, or else column itself.
func (l *Layout) backOf(column int) int {
	name := l.bare(column)
	backs := l.named("reverse"+name, "rev"+name, name+"reverse")
	if name == "cost" {
		backs = append(backs, l.named("rcost")...)
	}
	if len(backs) > 0 && name != "" {
		return backs[0]
	}
	return column
}

// settleDirection decides, once the weights are known, between a cost for the way back, a direction and neither.
func (l *Layout) settleDirection(given string, doubts []int) {
	pgRouting := l.named("id", "gid") != nil && l.bare(l.From) == "source" && l.bare(l.To) == "target"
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
	if l.Backs != nil || given == "none" || l.Direction != nil && !l.isSpare(l.Direction.Column) {
		l.Direction = nil
	}
	if doubts = only(doubts, l.isSpare); len(doubts) > 0 && given == "" && l.Backs == nil && l.Direction == nil {
		l.Remarks.Addf("took no direction from %s", l.Name(doubts[0]))
	}
}
