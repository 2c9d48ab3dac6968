package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

const sampleRows = 500

type row struct {
	line   int64
	fields []string // nil if the row cannot be split
}

// at returns the field in a column, or "" past the row's end.
func (r row) at(column int) string {
	if column < len(r.fields) {
		return r.fields[column]
	}
	return ""
}

// A sample is the top of a file, split at one delimiter.
type sample struct {
	Splitter
	rows     []row
	comments []Comment
	width    int // the most common number of fields above 1
	regular  int // rows of that width
}

// A Comment is a comment line, without its marker.
type Comment struct {
	Line int64
	Text string
}

func takeSample(lines *text.Lines, split Splitter) *sample {
	s := &sample{Splitter: split}
	widths := map[int]int{}
	for lines = lines.Sample(); len(s.rows) < sampleRows; {
		line, ok := lines.Next()
		if !ok {
			break
		}
		if comment, ok := s.Comment(line); ok {
			s.comments = append(s.comments, Comment{lines.Number, string(comment)})
			continue
		}
		r := row{line: lines.Number}
		next := *lines
		switch fields, err := s.Split(line, lines); {
		case err != nil:
			*lines = next // a stray quote must not hide the rows below it
		case len(fields) == 0:
			continue
		default:
			r.fields = decodeAll(fields[:min(len(fields), maxColumns+1)], lines)
		}
		s.rows = append(s.rows, r)
		n := len(r.fields)
		if widths[n]++; n > 1 && widths[n] >= s.regular {
			s.width, s.regular = n, widths[n]
		}
	}
	return s
}

func decodeAll(fields [][]byte, lines *text.Lines) []string {
	out := make([]string, len(fields))
	for i, field := range fields {
		var err error
		if out[i], err = lines.Decode(field); err != nil {
			out[i] = string(field) // refused later, if it is a node
		}
	}
	return out
}

// tail returns rows that titles and a header are unlikely to be among.
func (s *sample) tail() []row { return s.rows[max(len(s.rows)/2, len(s.rows)-50):] }

// numeric reports whether a column mostly holds numbers.
func (s *sample) numeric(column int) bool {
	numbers := 0
	for _, r := range s.tail() {
		if numeral.Resembles(r.at(column)) {
			numbers++
		}
	}
	return numbers > 0 && 2*numbers >= len(s.tail())
}

// sampleAtBestDelimiter picks the delimiter that gives most rows one width. Blanks come last, since
// names may hold them.
func sampleAtBestDelimiter(lines *text.Lines, comments string) *sample {
	spaced := takeSample(lines, Splitter{Delimiter: Space, Comments: comments})
	var best *sample
	for _, delimiter := range []byte("\t;|,") {
		if bytes.IndexByte(lines.Buffered(), delimiter) < 0 {
			continue
		}
		s := takeSample(lines, Splitter{Delimiter: delimiter, Comments: comments})
		if !s.isTable() || s.explainedBy(spaced) {
			continue
		}
		if best == nil || s.regular > best.regular || s.regular == best.regular && s.numeric(2) && !best.numeric(2) {
			best = s
		}
	}
	if best == nil {
		return spaced
	}
	return best
}

// isTable reports whether the delimiter splits most of the lower rows.
func (s *sample) isTable() bool {
	split := 0
	for _, r := range s.tail() {
		if len(r.fields) > 1 {
			split++
		}
	}
	return split > 0 && 2*split >= len(s.tail())
}

// explainedBy reports whether blanks are the real delimiter: the commas are decimal marks, as in
// "a b 0,5", or tabs and spaces are mixed.
func (s *sample) explainedBy(spaced *sample) bool {
	for _, r := range spaced.tail() {
		if r.fields == nil || len(r.fields) != spaced.width {
			return false
		}
		for column, field := range r.fields {
			switch {
			case s.Delimiter == ',' && !strings.Contains(field, ","):
			case s.Delimiter == ',' && column >= 2 && numeral.Resembles(field) && !strings.HasSuffix(field, ","):
			case s.Delimiter == '\t' && numeral.Resembles(field):
			default:
				return false
			}
		}
	}
	if s.Delimiter == '\t' {
		// Keep the tabs where a header with spaces or an empty column needs them.
		return !slices.ContainsFunc(s.rows, func(r row) bool {
			return len(r.fields) > 1 && r.fields[0] == "" && len(r.fields) > spaced.width && !numeral.Resembles(r.fields[1]) ||
				len(r.fields) >= spaced.width && !slices.ContainsFunc(r.fields, numeral.Resembles)
		})
	}
	return true
}
