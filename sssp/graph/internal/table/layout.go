package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// maxColumns bounds the work that a row of the sample can cause.
const maxColumns = 1000

// ErrNoArcs is the error for a file without a row of data.
var ErrNoArcs = errors.New("the file has no arcs")

// Settings are the user's word on a layout.
type Settings struct {
	ThirdIsWeight bool // the file's extension says so

	header    string
	columns   []string
	delimiter byte
	comments  string
}

// NewSettings checks the values of the flags of the same names.
func NewSettings(header, columns, delimiter, comments string) (Settings, error) {
	s := Settings{header: header, comments: cmp.Or(comments, "#%")}
	if header != "" && header != "yes" && header != "no" {
		return s, fmt.Errorf("--header is %q, but must be yes or no", header)
	}
	if comments == "none" {
		s.comments = ""
	} else if strings.ContainsFunc(comments, func(r rune) bool { return r <= ' ' || r > '~' || r >= '0' && r <= '9' }) {
		return s, fmt.Errorf("--comments is %q, but must be none, or ASCII characters other than digits and blanks", comments)
	}
	switch {
	case delimiter == "":
	case delimiter == "tab" || delimiter == `\t` || delimiter == "\t":
		s.delimiter = '\t'
	case delimiter == "space":
		s.delimiter = Space
	case len(delimiter) == 1 && strings.Contains(" !#$%&*+,-/:;<=>?@\\^_|~\x01\x1f", delimiter):
		s.delimiter = delimiter[0]
	default:
		return s, fmt.Errorf("--delimiter is %q, but must be tab, space, or one punctuation mark such as , ; or |", delimiter)
	}
	if columns != "" {
		s.columns = strings.Split(columns, ",")
		for i := range s.columns {
			s.columns[i] = strings.TrimSpace(s.columns[i])
		}
		if n := len(s.columns); n < 2 || n > 3 {
			return s, fmt.Errorf("--columns is %q, but must be FROM,TO or FROM,TO,WEIGHT", columns)
		}
	}
	return s, nil
}

// columnNames returns those of the user's columns that are not numbers.
func (s Settings) columnNames() (names []string) {
	for _, column := range s.columns {
		if _, err := strconv.Atoi(column); err != nil {
			names = append(names, column)
		}
	}
	return names
}

// A Layout tells how to read the rows of an edge list.
type Layout struct {
	Splitter
	Start                int64    // the line of the first arc
	From, To, Weight     int      // columns, from 0; Weight is -1 if there is none
	Width                int      // the usual number of fields in a row
	MinFields, MaxFields int      // of a row
	Header               []string // nil if there is none
	MaybeHeader          bool     // the first arc may be a header: only the rest of the file can tell
	Above                []Comment
	Weights              []string // of the first rows
	Notes                []string
}

func (l *Layout) note(format string, args ...any) {
	l.Notes = append(l.Notes, fmt.Sprintf(format, args...))
}

// Detect works out the layout from the buffered lines. It reads no line but Excel's "sep=;".
func Detect(lines *text.Lines, set Settings) (*Layout, error) {
	first, _ := lines.Sample().Next()
	if first = bytes.Trim(first, `"`); len(first) == 5 && bytes.EqualFold(first[:4], []byte("sep=")) {
		set.delimiter = cmp.Or(set.delimiter, first[4])
		lines.Skip(bytes.IndexByte(lines.Buffered(), '\n') + 1)
	}
	var s *sample
	if set.delimiter == 0 {
		s = sampleAtBestDelimiter(lines, set.comments)
	} else {
		s = takeSample(lines, Splitter{Delimiter: set.delimiter, Comments: set.comments})
	}
	if len(s.rows) == 0 {
		return nil, ErrNoArcs
	}
	for _, r := range s.rows {
		if len(r.fields) > maxColumns {
			return nil, text.Errorf(r.line, "more fields than the limit of %d; check --format and --delimiter", maxColumns)
		}
	}
	if s.width == 0 {
		return nil, text.Errorf(s.rows[0].line, "no row has two fields, or a quote is out of place; check --delimiter and --format")
	}

	l := &Layout{Splitter: s.Splitter}
	header, start, err := s.findHeader(set, l)
	if err != nil {
		return nil, err
	}
	if start == len(s.rows) {
		return nil, text.Errorf(s.rows[start-1].line, "%w below its header", ErrNoArcs)
	}
	data := s.rows[start:]
	l.Start = data[0].line
	for _, c := range s.comments {
		if c.Line < l.Start {
			l.Above = append(l.Above, c)
		}
	}
	if header.fields == nil && set.header != "no" {
		header = s.commentedHeader(l.Above, set)
	}
	l.Header = header.fields
	if err := l.chooseColumns(header, data, set); err != nil {
		return nil, err
	}
	l.limitFields(cmp.Or(len(header.fields), len(data[0].fields), s.width), set)
	for _, r := range data {
		if l.Weight >= 0 {
			l.Weights = append(l.Weights, r.at(l.Weight))
		}
	}
	return l, nil
}

// limitFields holds rows to one width, since a stray delimiter shifts columns. Only under a header
// may a row leave out its last, unused cells; and only columns chosen by number lift the limit.
func (l *Layout) limitFields(width int, set Settings) {
	needed := max(l.From, l.To, l.Weight) + 1
	l.Width = max(width, needed)
	l.MinFields, l.MaxFields = l.Width, l.Width
	if l.Header != nil && l.Delimiter != Space {
		l.MinFields = needed
	}
	if set.columns != nil && set.columnNames() == nil {
		l.MinFields, l.MaxFields = needed, math.MaxInt
	}
}
