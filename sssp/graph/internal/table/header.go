package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// maxTitleRows is how far down a header may stand.
const maxTitleRows = 30

const matrix = "this is an adjacency matrix, which cannot tell a weight of 0 from no arc; export it as an edge list, or set --columns if it is one"

func errMaybeHeader(r Row) error {
	return text.Errorf(r.Line, "the row with %.40q and %.40q may be a header or an arc; say which with --header yes or --header no", r.at(0), r.at(1))
}

// findHeader parts the sample into counts, a title, the header and arcs. The header is the first row
// that names the columns, or else the last row above the arcs if it has a word above numbers, or else a comment.
func (l *Layout) findHeader(s *sample, set Settings) error {
	l.skipCounts(s, set)
	s.numbers = indexes(s.width, s.numeric)
	start, err := s.belowNames(set)
	if err != nil {
		return err
	}
	hasHeader := start > 0
	if !hasHeader {
		start, hasHeader = s.firstArc(set)
	}
	if l.Sample = s.rows[start:]; len(l.Sample) == 0 {
		return text.Errorf(s.rows[start-1].Line, "%w below its header", ErrNoArcs)
	}
	above := l.CountsLine
	if hasHeader {
		start--
		l.Header, l.Counts = s.rows[start], nil // a number above a header is a title, such as a year
	}
	if start > 0 {
		above = s.rows[start-1].Line
	}
	if above > 0 {
		l.Remarks.Addf("took what stands up to line %d for a title or counts", above)
	}
	if hasHeader || set.Header == "no" {
		return nil
	}
	if l.Header = s.commentedHeader(l.Sample, set); l.Counts == nil {
		l.Counts, l.CountsLine = countsIn(l.Sample[0]), l.Start()
	}
	if l.Header.Fields == nil && countsUp(l.Sample[0].Fields, 0) && s.Delimiter != Space && len(l.Sample) > 1 {
		l.Remarks.Addf("if line %d numbers the columns, as pandas does, use --header yes", l.Start())
	}
	if set.Header == "" {
		return l.checkFirstArc(s, start)
	}
	return nil
}

// countsIn returns the numbers of a row that could count nodes and edges.
func countsIn(r Row) (counts []uint64) {
	for _, field := range r.Fields {
		n, ok := numeral.Whole([]byte(field))
		if counts = append(counts, n); !ok || len(counts) > 3 {
			return nil
		}
	}
	return counts
}

// skipCounts drops the numbers of nodes and edges from the top of s, where they cannot be an arc.
func (l *Layout) skipCounts(s *sample, set Settings) {
	for ; set.Header != "yes" && len(s.rows) > 1; s.rows = s.rows[1:] {
		counts := countsIn(s.rows[0])
		if n := len(counts); n == 0 || n >= s.width || len(l.Counts)+n > 2 || countsUp(s.rows[0].Fields, 0) || n > 1 && len(set.Columns) == 2 && set.Costs == nil {
			return
		}
		l.Counts, l.CountsLine = append(l.Counts, counts...), s.rows[0].Line
	}
}

// belowNames returns the index of the row below the first that names the columns, or 0 if none does.
func (s *sample) belowNames(set Settings) (int, error) {
	for i := 0; i < min(len(s.rows), maxTitleRows) && set.Header != "no"; i++ {
		r := s.rows[i]
		if set.Columns == nil && s.headsMatrix(i) {
			return 0, text.Errorf(r.Line, matrix)
		}
		if names := s.overRowNames(i); names != nil {
			s.rows[i].Fields = names
			return i + 1, nil
		}
		if set.namedIn(r.Fields) {
			return i + 1, nil
		}
		names := s.joinWords(r.Fields)
		period := len(r.Fields) != s.width && slices.ContainsFunc(r.Fields, isDate) // "From,2024-01-01,To,2024-02-01"
		if period || !namesEnds(names) {
			if s.isData(r) {
				break
			}
			continue
		}
		// The words may name nodes. Without a column of numbers, rows of the full width above them may be arcs.
		amongArcs := s.isData(r) || slices.ContainsFunc(s.rows[:i], func(above Row) bool { return len(above.Fields) == s.width })
		if set.Header == "yes" || s.labelsNumbers(r) || !amongArcs && !s.recurs(i) {
			s.rows[i].Fields = names
			return i + 1, nil
		} else if !amongArcs || !s.recurs(i) {
			return 0, errMaybeHeader(r)
		}
		break
	}
	return 0, nil
}

// headsMatrix reports whether row i and the first column name the same nodes, around a square of numbers.
func (s *sample) headsMatrix(i int) bool {
	top, rows := s.rows[i].Fields, s.rows[i+1:]
	if len(top) > len(rows) && len(rows) > 0 && !numeral.Resembles(top[0]) && top[0] != rows[0].at(0) {
		top = top[1:] // the corner
	}
	if len(rows) < 2 || len(top) < len(rows) || len(top) > len(rows) && len(s.rows) < SampleRows || !slices.Equal(top[:len(rows)], rows.Column(0)) {
		return false
	}
	if len(top) <= 3 && isWhole(top[0]) { // pandas numbers the rows and columns of a short edge list alike
		return rows.square(1)
	}
	last := rows[len(rows)-1].Fields
	return all(last[min(len(last), 1):], func(s string) bool { return len(s) < 2 || s == "NA" || numeral.Resembles(s) })
}

var isRName = regexp.MustCompile(`^[VX][0-9]+$`).MatchString

// overRowNames returns row i as the header of rows that start with their own names, or nil.
// pandas leaves the name of that column empty, and R leaves it out. A row that is one field short may
// also be a title or a faulty arc, so it needs R's quotes, or the usual names above row numbers.
func (s *sample) overRowNames(i int) []string {
	r, rows := s.rows[i], s.rows[i+1:]
	names, blank := r.Fields, len(r.Fields) == s.width && r.Fields[0] == ""
	if blank {
		names = names[1:]
	}
	if len(names) != s.width-1 || len(names) < 2 || len(rows) == 0 || len(rows[0].Fields) < 3 ||
		!all(names, isWord) && !countsUp(names, 0) || !blank && r.padded && !rows[0].padded {
		return nil
	}
	numbers, unique := all(rows.Column(0), isWhole), rows.distinct(0, 0) == len(rows)
	usual := namesEnds(names) || all(names, isRName) || countsUp(names, 0) && rows[0].at(0) == "0"
	if numbers && (blank || unique && usual) || unique && r.quoted && rows[0].quoted && !s.recurs(i) {
		return append([]string{""}, names...)
	}
	return nil
}

// joinWords makes one name of "From Node" where blanks are the delimiter. It returns nil for prose.
func (s *sample) joinWords(fields []string) (names []string) {
	if s.Delimiter != Space || len(fields) == s.width {
		return fields
	}
	for _, field := range fields {
		if n := len(names); n > 0 && meaningOf(field) == ignored && meaningOf(names[n-1]+" "+field) != unknown {
			names[n-1] += " " + field
		} else if names = append(names, field); meaningOf(field) == unknown {
			return nil
		}
	}
	return names
}

// firstArc returns the index of the first row that may be an arc, and whether the row above it is a header.
func (s *sample) firstArc(set Settings) (start int, hasHeader bool) {
	for start < min(len(s.rows), maxTitleRows) {
		r := s.rows[start]
		oneText := len(r.Fields) == 1 && isWord(r.Fields[0]) // a title may start like a value: "2024 roads"
		if r.Fields == nil || isValue(r.Fields[0]) && !oneText || len(r.Fields) == s.width && !s.headerShaped(start) {
			break
		}
		if start++; len(r.Fields) == s.width && !s.numeric(0) {
			break // among names, a second row like a header may be an arc with a faulty weight
		}
	}
	switch last := start - 1; {
	case set.Header != "no" && last >= 0 && s.headerShaped(last):
		return start, true
	case set.Header == "yes" && start < len(s.rows) && s.rows[start].Fields != nil && (last < 0 || len(s.rows[last].Fields) != s.width):
		return start + 1, true
	}
	// With no header below it, a title must be one that cannot be a faulty arc.
	for i, r := range s.rows[:start] {
		if len(r.Fields) == s.width && set.Header == "no" || isValue(r.Fields[0]) || len(r.Fields) > 1 && (!s.numeric(0) || isValue(r.Fields[1])) {
			return i, false
		}
	}
	return start, false
}

func (s *sample) headerShaped(i int) bool {
	r := s.rows[i]
	fits := len(r.Fields) == s.width || len(r.Fields) > s.width && s.Delimiter != Space
	return fits && s.labelsNumbers(r) && !slices.ContainsFunc(r.Fields, isValue) && !s.recurs(i)
}

// labelsNumbers reports whether a row has a word above a column of numbers.
func (s *sample) labelsNumbers(r Row) bool {
	return slices.ContainsFunc(s.numbers, func(column int) bool { return r.at(column) != "" && !isValue(r.at(column)) })
}

// isData reports whether a row has numbers just where the rows below have them.
func (s *sample) isData(r Row) bool {
	return s.numbers != nil && all(s.numbers, func(column int) bool { return numeral.Resembles(r.at(column)) })
}

// recurs reports whether one of a row's first two fields stands lower down too, as the name of a node would.
func (s *sample) recurs(i int) bool {
	r := s.rows[i]
	return slices.ContainsFunc(s.rows[i+1:], func(below Row) bool {
		return !slices.Equal(below.Fields, r.Fields) && slices.ContainsFunc(below.Fields, func(field string) bool {
			return field != "" && (field == r.at(0) || field == r.at(1))
		})
	})
}

// checkFirstArc doubts a first row whose nodes stand nowhere else, and look unlike those below.
func (l *Layout) checkFirstArc(s *sample, i int) error {
	r := s.rows[i]
	if len(r.Fields) != s.width || i+1 == len(s.rows) || s.recurs(i) {
		return nil
	}
	next := s.rows[i+1]
	unlike := !slices.ContainsFunc(r.Fields, numeral.Resembles) && (len(r.at(0)) != len(next.at(0)) || len(r.at(1)) != len(next.at(1)))
	switch {
	case !slices.ContainsFunc(r.Fields[:2], numeral.Resembles) && s.numeric(0) && s.numeric(1) && s.isData(next) && len(s.rows) > i+2,
		countsUp(r.Fields[:2], 0) && !s.numeric(0) && !s.numeric(1), // pandas numbers the columns that have no names
		unlike && len(s.rows) < SampleRows && !slices.ContainsFunc(s.rows[i+1:], func(below Row) bool { return slices.Equal(below.Fields, r.Fields) }):
		return errMaybeHeader(r)
	case unlike: // its nodes may come again further down
		l.Remarks.Addf("if line %d is a header, use --header yes", r.Line)
	}
	return nil
}

// commentedHeader finds a header such as SNAP's "# FromNodeId ToNodeId", or one whose first name is "#".
func (s *sample) commentedHeader(data Rows, set Settings) Row {
	for _, c := range slices.Backward(s.comments) {
		line := strings.TrimLeft(c.Text, s.Comments)
		_, afterLabel, _ := strings.Cut(line, ":")
		for _, line := range []string{line, afterLabel} {
			for _, delimiter := range []byte{s.Delimiter, Space, ','} {
				fields, err := (&Splitter{Delimiter: delimiter}).Split([]byte(line), nil)
				if c.Number > data[0].Line || err != nil || len(fields) != s.width {
					continue
				}
				names := decodeAll(fields, new(text.Lines))
				m := each(names, meaningOf)
				prose := delimiter == Space && slices.Contains(m[:cmp.Or(slices.Index(m, to)+1, slices.Index(m, end)+1)], unknown)
				overNumbers := delimiter == s.Delimiter && c.Number+1 == data[0].Line && s.width > 2 && names[0] == "" &&
					(all(names[1:], isWord) || countsUp(names[1:], 0)) && all(data.Column(0), isWhole) && data.distinct(0, 0) == len(data)
				if overNumbers || set.namedIn(names) || !prose && (namesEnds(names) || slices.Contains(m, maybeFrom) && slices.Contains(m, maybeTo)) {
					return Row{Line: c.Number, Fields: names}
				}
			}
		}
	}
	return Row{}
}
