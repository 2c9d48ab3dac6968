package table

import (
	"regexp"
	"slices"
	"strings"
)

// maxCandidates bounds the columns that are compared with each other.
const maxCandidates = 24

// A claim tells how plainly a name says that its column holds one end of the arcs.
type claim uint8

const (
	byAffix  claim = iota // origin_zip, Station A, user1
	byLetter              // u, i, s
	byStart               // start, end
	byWord                // from, source, target_id
)

// An arcEnd is a column whose name may mean one end of the arcs.
type arcEnd struct {
	column int
	side   meaning // from or to
	claim  claim
	stem   string // the name without the word that tells the side
}

var lettersOrDigits = regexp.MustCompile(`\pL+|\pN+`)

// arcEnds returns all that the names of the header may say about the ends of the arcs.
func (l *Layout) arcEnds(m []meaning) (ends []arcEnd) {
	family := map[string]int{} // the number of names with each stem
	for column, name := range l.Header.Fields {
		if side, claim := m[column].side(); side != unknown {
			_, stem := splitName(name)
			ends = append(ends, arcEnd{column, side, claim, stem})
		}
		words := lettersOrDigits.FindAllString(strings.Join(wordsOf(name), " "), -1)
		for i, word := range words {
			side, stem := affixSide(word), strings.Join(slices.Concat(words[:i], words[i+1:]), " ")
			if (side != unknown || len(word) == 1) && (m[column].isOpen() || m[column] == ignored && (word == "node" || word == "vertex")) {
				ends = append(ends, arcEnd{column, side, byAffix, stem})
				family[stem]++
			}
		}
	}
	// Column1, Column2 and Column3 are no pair, and neither are two dates or two coordinates.
	ends = only(ends, func(e arcEnd) bool {
		return e.claim > byAffix || e.side != unknown && family[e.stem] == 2 && !l.Sample.Any(e.column, isDate) && !l.Sample.Any(e.column, isFraction)
	})
	return ends[:min(len(ends), maxCandidates)]
}

type pair struct{ from, to arcEnd }

// namedPairs returns the pairs of columns that have the best claim to the nodes, and whether there were others.
func (l *Layout) namedPairs(ends []arcEnd) (pairs []pair, rivals bool) {
	for _, a := range ends {
		for _, b := range ends {
			if a.side == from && b.side == to && a.column != b.column && (min(a.claim, b.claim) >= byStart || a.claim == b.claim && (a.claim == byLetter || a.stem == b.stem)) {
				pairs = append(pairs, pair{a, b})
			}
		}
	}
	for _, least := range []claim{byWord, byStart, byLetter} {
		pairs = prefer(pairs, func(p pair) bool { return min(p.from.claim, p.to.claim) >= least })
	}
	rivals = len(pairs) > 1
	overlap := func(p pair) bool { return l.Sample.overlap(p.from.column, p.to.column, isFilled) }
	distinct := func(p pair) int { return l.Sample.distinct(p.from.column, p.to.column) }
	pairs = prefer(pairs, func(p pair) bool { return p.from.stem == p.to.stem && p.from.claim == p.to.claim })
	// A trip's origin and destination tell fewer rows apart than its from_stop and to_stop.
	most := 0
	for _, p := range only(pairs, func(p pair) bool { return p.from.stem != "" && overlap(p) }) {
		most = max(most, distinct(p))
	}
	for _, better := range []func(pair) bool{
		func(p pair) bool { return distinct(p) >= most },
		func(p pair) bool { return p.from.stem == "" },
		func(p pair) bool { return p.to.stem == "" },
		overlap,
		func(p pair) bool { return p.to.column == p.from.column+1 },
	} {
		pairs = prefer(pairs, better)
	}
	return pairs, rivals
}

// The grounds on which two columns were taken for the nodes.
type grounds uint8

const (
	noGrounds grounds = iota // they are only a suggestion
	byPosition
	byEvidence
	byName
)

// findNodes sets From and To. They are a pair by their names, or else by their values, or else by their position.
func (l *Layout) findNodes(m []meaning) grounds {
	ends := l.arcEnds(m)
	if pairs, rivals := l.namedPairs(ends); len(pairs) > 0 {
		l.From, l.To, l.Chose = pairs[0].from.column, pairs[0].to.column, rivals
		switch affixes := pairs[0].from.claim == byAffix; {
		case len(pairs) > 1 && !affixes:
			return noGrounds
		case !affixes:
			return byName
		// Two other columns in front of such as score1 and score2 may as well hold the nodes.
		case !rivals && len(where(m[:min(l.From, l.To)], unknown, maybeFrom, maybeTo, from, to, start, end)) < 2:
			return byEvidence
		}
	}
	found := l.nodesByPosition(m, only(ends, func(e arcEnd) bool { return e.claim >= byStart }))

	// Only words count here, since small numbers overlap by chance.
	var shared [][2]int
	columns := where(m, unknown, maybeFrom, maybeTo, from, to, start, end, ignored)
	for i, b := range columns[:min(len(columns), maxCandidates)] {
		for _, a := range columns[:i] {
			if l.Sample.overlap(a, b, func(s string) bool { return !isValue(s) && s != "" }) {
				shared = append(shared, [2]int{a, b})
			}
		}
	}
	if len(shared) == 1 && (found == noGrounds || !l.Sample.overlap(l.From, l.To, isFilled) || shared[0] == [2]int{l.From, l.To}) {
		l.From, l.To, found = shared[0][0], shared[0][1], byEvidence
	}
	if found != noGrounds && (m[l.From] == to || m[l.From] == end || m[l.To] == from || m[l.To] == start) {
		l.From, l.To = l.To, l.From
	}
	return found
}

// nodesByPosition takes the two columns whose names say nothing else, or the first two of at most three.
// lone are the columns that name one end, where none names the other.
func (l *Layout) nodesByPosition(m []meaning, lone []arcEnd) grounds {
	columns := where(m, unknown, maybeFrom, maybeTo)
	for _, e := range prefer(prefer(lone, func(e arcEnd) bool { return e.claim == byWord }), func(e arcEnd) bool { return e.stem == "" }) {
		columns = append(columns, e.column)
	}
	if slices.Sort(columns); len(columns) >= 2 {
		l.From, l.To = columns[0], columns[1]
	}
	if len(columns) == 2 {
		return byPosition
	}
	first := 0
	if len(m) > 2 && l.Header.Fields[0] == "" { // the names of the rows
		first = 1
	}
	if m = m[first:]; len(m) > 2 && l.Direction != nil && l.Direction.Column == first+len(m)-1 {
		m = m[:len(m)-1]
	}
	if len(m) < 2 || len(m) > 3 || len(where(m[:2], weight, cost, costPart, amount)) > 0 || len(m) == 3 && m[0] == ignored && m[2] == unknown ||
		slices.ContainsFunc(lone, func(e arcEnd) bool { return e.side == from && e.column != first || e.side == to && e.column != first+1 }) {
		return noGrounds
	}
	l.From, l.To = first, first+1
	return byPosition
}
