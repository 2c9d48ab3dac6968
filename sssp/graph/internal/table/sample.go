package table

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/dialect"
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

const (
	// SampleRows is how many rows decide a layout.
	SampleRows = 500

	maxColumns      = 1000    // bounds the work that a row of the sample can cause
	maxSampledField = 1 << 12 // bytes; the rest of a field tells nothing more
)

// A sample is the top of a file, split at one delimiter.
type sample struct {
	Splitter
	rows     Rows
	comments []dialect.Line // those near the first row, without their marker
	fault    error          // of the first row that cannot be split
	width    int            // the most common number of fields above 1
	regular  int            // rows of that width
	numbers  []int          // the columns that mostly hold numbers
}

func takeSample(lines *text.Lines, split Splitter) *sample {
	s := &sample{Splitter: split}
	widths := map[int]int{}
	for lines = lines.Sample(); len(s.rows) < SampleRows; {
		line, ok := lines.Next()
		if !ok {
			break
		}
		if remark, ok := s.Comment(line); ok {
			if len(s.comments) == 2*maxTitleRows && len(s.rows) == 0 {
				s.comments = slices.Delete(s.comments, 0, maxTitleRows)
			}
			if len(s.comments) < 4*maxTitleRows {
				s.comments = append(s.comments, dialect.Line{Number: lines.Number, Text: string(remark)})
			}
			continue
		} else if len(line) == 0 {
			continue
		}
		r := Row{Line: lines.Number, quoted: line[0] == '"'}
		r.padded = s.Delimiter != Space && bytes.HasSuffix(bytes.TrimSuffix(line, []byte(`""`)), []byte{s.Delimiter})
		next := *lines
		switch fields, err := s.Split(line, lines); {
		case err != nil:
			*lines = next // a stray quote must not hide the rows below it
			if s.fault == nil {
				s.fault = &text.Error{Line: r.Line, Err: err}
			}
		case len(fields) == 0:
			continue
		default:
			r.Fields = decodeAll(fields, lines)
		}
		s.rows = append(s.rows, r)
		n := len(r.Fields)
		if widths[n]++; n > 1 && widths[n] >= s.regular {
			s.width, s.regular = n, widths[n]
		}
	}
	return s
}

func (s *sample) check() error {
	if len(s.rows) == 0 {
		return ErrNoArcs
	}
	if i := slices.IndexFunc(s.rows, func(r Row) bool { return len(r.Fields) > maxColumns }); i >= 0 {
		return text.Errorf(s.rows[i].Line, "more fields than the limit of %d; check --format and --delimiter", maxColumns)
	}
	if s.Rewrite != nil && s.fault != nil {
		return s.fault
	}
	if s.width == 0 {
		return text.Errorf(s.rows[0].Line, "no row has two fields, or a quote is out of place; check --delimiter and --format")
	}
	return nil
}

func decodeAll(fields [][]byte, lines *text.Lines) []string {
	return each(fields, func(field []byte) string {
		field = field[:min(len(field), maxSampledField)]
		decoded, _ := lines.Decode(field) // refused later, if it is a node
		return cmp.Or(decoded, string(field))
	})
}

// tail returns rows that titles and a header are unlikely to be among.
func (s *sample) tail() Rows { return s.rows[max(len(s.rows)/2, len(s.rows)-50):] }

// mostly reports whether at least half of the lower rows are such.
func (s *sample) mostly(is func(Row) bool) bool {
	n := len(only(s.tail(), is))
	return n > 0 && 2*n >= len(s.tail())
}

func (s *sample) numeric(column int) bool {
	return s.mostly(func(r Row) bool { return numeral.Resembles(r.at(column)) })
}

// sampleAtBestDelimiter picks the delimiter that gives most rows one width, unless split has one.
// Blanks come last, since names may hold them.
func sampleAtBestDelimiter(lines *text.Lines, split Splitter) *sample {
	if split.Delimiter != 0 {
		return takeSample(lines, split)
	}
	split.Delimiter = Space
	spaced := takeSample(lines, split)
	var best *sample
	for _, split.Delimiter = range []byte("\t;|,") {
		if bytes.IndexByte(lines.Buffered(), split.Delimiter) < 0 {
			continue
		}
		s := takeSample(lines, split)
		if !s.mostly(func(r Row) bool { return len(r.Fields) > 1 }) || s.explainedBy(spaced) {
			continue
		}
		if best == nil || s.regular > best.regular || s.regular == best.regular && s.numeric(2) && !best.numeric(2) {
			best = s
		}
	}
	return cmp.Or(best, spaced)
}

// explainedBy reports whether blanks are the real delimiter: the commas are decimal marks, as in
// "a b 0,5", or tabs and spaces are mixed.
func (s *sample) explainedBy(spaced *sample) bool {
	for _, r := range spaced.tail() {
		if r.Fields == nil || len(r.Fields) != spaced.width {
			return false
		}
		for column, field := range r.Fields {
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
		return !slices.ContainsFunc(s.rows, func(r Row) bool {
			return len(r.Fields) > 1 && r.Fields[0] == "" && len(r.Fields) > spaced.width && !numeral.Resembles(r.Fields[1]) ||
				len(r.Fields) >= spaced.width && !slices.ContainsFunc(r.Fields, numeral.Resembles)
		})
	}
	return true
}
