package table

import (
	"regexp"
	"slices"
	"strings"
)

// maxEnds bounds the columns that are compared with each other.
const maxEnds = 24

// An arcEnd is a column whose name may mean one end of the arcs.
type arcEnd struct {
	column int
	side   meaning // from or to
	claim  claim
	stem   string // the name without the word that tells the side
}

type pair struct{ from, to arcEnd }

// findNodes sets From and To. The two are a pair by their names, or else by their values, or else by
// their position. named is true of the usual words. Without ok, the two are only a suggestion.
func (l *Layout) findNodes(m []meaning) (named, ok bool) {
	ends, linked := l.arcEnds(m), l.linkedColumns(m)
	pairs := l.bestPairs(ends)
	if len(pairs) > 0 {
		l.From, l.To, named = pairs[0].from.column, pairs[0].to.column, pairs[0].from.claim > byAffix
		// Two other columns in front of such as score1 and score2 may as well hold the nodes.
		ok = len(pairs) == 1 && (named || len(only(m[:min(l.From, l.To)], meaning.mayBeNode)) < 2)
	}
	if !ok && !named {
		ok = l.nodesByPosition(m, only(ends, func(e arcEnd) bool { return e.claim >= byStart }))
		// Only words count here, since small numbers overlap by chance.
		words := only(linked, func(c int) bool { return l.Sample.overlap(c, c+1, isWord) })
		if len(words) == 1 && (!ok || !l.Sample.overlap(l.From, l.To, isFilled)) {
			l.From, l.To, ok = words[0], words[0]+1, true
		}
		if ok && (m[l.From] == to || m[l.From] == end || m[l.To] == from || m[l.To] == start) {
			l.From, l.To = l.To, l.From
		}
	}
	taken := func(column int) bool { return column == l.From || column == l.To }
	l.Chose = !named || !all(ends, func(e arcEnd) bool { return taken(e.column) || e.claim < byLetter }) ||
		!all(linked, func(c int) bool { return (taken(c) || taken(c+1)) && l.Sample.overlap(l.From, l.To, isFilled) })
	return named, ok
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
			if (side != unknown || len(word) == 1) && (m[column].isOpen() || m[column] == ignored && len(word) > 1) {
				ends = append(ends, arcEnd{column, side, byAffix, stem})
				family[stem]++
			}
		}
	}
	// Column1, Column2 and Column3 are no pair, and neither are two dates or two coordinates.
	ends = only(ends, func(e arcEnd) bool {
		return e.claim > byAffix || family[e.stem] == 2 && !l.Sample.Any(e.column, isDate) && !l.Sample.Any(e.column, isFraction)
	})
	return ends[:min(len(ends), maxEnds)]
}

// bestPairs returns the pairs of names with the best claim to the nodes.
func (l *Layout) bestPairs(ends []arcEnd) (pairs []pair) {
	for _, a := range ends {
		for _, b := range ends {
			match := min(a.claim, b.claim) >= byStart || a.claim == b.claim && (a.claim == byLetter || a.stem == b.stem)
			if match && a.side == from && b.side == to && a.column != b.column {
				pairs = append(pairs, pair{a, b})
			}
		}
	}
	for least := byWord; least > byAffix; least-- {
		pairs = prefer(pairs, func(p pair) bool { return min(p.from.claim, p.to.claim) >= least })
	}
	if len(pairs) < 2 || pairs[0].from.claim == byAffix {
		return pairs
	}
	pairs = prefer(pairs, func(p pair) bool { return p.from.stem == p.to.stem && p.from.claim == p.to.claim })
	overlap := func(p pair) bool { return l.Sample.overlap(p.from.column, p.to.column, isFilled) }
	// The plainest names win, unless like a trip's origin and destination they tell fewer rows apart
	// than another pair, such as from_stop and to_stop.
	most := 0
	for _, p := range only(pairs, func(p pair) bool { return p.from.stem != "" && overlap(p) }) {
		most = max(most, l.Sample.distinct(p.from.column, p.to.column))
	}
	pairs = prefer(pairs, func(p pair) bool { return l.Sample.distinct(p.from.column, p.to.column) >= most })
	pairs = prefer(pairs, func(p pair) bool { return p.from.stem == "" })
	pairs = prefer(pairs, func(p pair) bool { return p.to.stem == "" })
	return prefer(prefer(pairs, overlap), func(p pair) bool { return p.to.column == p.from.column+1 })
}

// linkedColumns returns each column whose values overlap those of the next, where the two tell most rows apart.
func (l *Layout) linkedColumns(m []meaning) []int {
	return indexes(len(m)-1, func(c int) bool {
		return (m[c].mayBeNode() || m[c] == ignored) && m[c+1].mayBeNode() && l.Sample.overlap(c, c+1, isFilled) && 2*l.Sample.distinct(c, c+1) > len(l.Sample)
	})
}

// nodesByPosition takes the two columns whose names say nothing else, or the first two of at most three.
// lone are the columns that name one end, where none names the other.
func (l *Layout) nodesByPosition(m []meaning, lone []arcEnd) bool {
	columns := where(m, unknown, maybeFrom, maybeTo)
	for _, e := range prefer(prefer(lone, func(e arcEnd) bool { return e.claim == byWord }), func(e arcEnd) bool { return e.stem == "" }) {
		columns = append(columns, e.column)
	}
	if slices.Sort(columns); len(columns) >= 2 {
		l.From, l.To = columns[0], columns[1]
	}
	first := 0
	if len(m) > 2 && l.Header.Fields[0] == "" { // the names of the rows
		first = 1
	}
	if m = m[first:]; len(m) > 2 && l.Direction != nil && l.Direction.Column == first+len(m)-1 {
		m = m[:len(m)-1]
	}
	if len(columns) == 2 || len(m) < 2 || len(m) > 3 || where(m[:2], weight, cost, costPart, amount) != nil || len(m) == 3 && m[0] == ignored && m[2] == unknown ||
		slices.ContainsFunc(lone, func(e arcEnd) bool { return e.side == from && e.column != first || e.side == to && e.column != first+1 }) {
		return len(columns) == 2
	}
	l.From, l.To = first, first+1
	return true
}
