// Package table splits the rows of an edge list, and works out its delimiter, header and columns.
package table

import (
	"bytes"
	"errors"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// Space is the delimiter that stands for any run of spaces and tabs.
const Space = ' '

// maxQuotedLines bounds what a stray quote can swallow.
const maxQuotedLines = 100

var (
	errOpenQuote  = errors.New("a quote is never closed")
	errAfterQuote = errors.New(`text follows a closing quote; write a quote inside quotes as "", or set --delimiter`)
)

// A Splitter splits rows into fields as RFC 4180 does. Unlike encoding/csv, it also takes runs of
// blanks as the delimiter, and does not allocate for each row.
type Splitter struct {
	Delimiter byte
	Comments  string // the characters that start a comment

	// Rewrite, if set, makes a plain row of each line.
	Rewrite func(line []byte) ([]byte, error)

	fields [][]byte
}

// StartsComment reports whether b starts with the mark of a comment.
func (s *Splitter) StartsComment(b []byte) bool {
	return len(b) > 0 && strings.IndexByte(s.Comments, b[0]) >= 0
}

// Comment returns the text of a comment line, without its marker.
func (s *Splitter) Comment(line []byte) (comment []byte, ok bool) {
	if line = text.TrimBlanks(line); s.StartsComment(line) {
		return line[1:], true
	}
	return nil, false
}

// Split returns the fields of a row, trimmed and unquoted, without the empty ones at its end. They are
// valid until the next call, and at most one more than the limit. A quoted field may go on in the next lines of more, which may be nil.
func (s *Splitter) Split(line []byte, more *text.Lines) ([][]byte, error) {
	if s.Rewrite != nil && len(bytes.TrimSpace(line)) > 0 {
		var err error
		if line, err = s.Rewrite(line); err != nil {
			return nil, err
		}
	}
	err := s.split(line)
	for joined := 0; err != nil && errors.Is(err, errOpenQuote) && more != nil && joined < maxQuotedLines; joined++ {
		if joined == 0 {
			line = bytes.Clone(line) // reading on may move the buffer
		}
		next, ok := more.Next()
		if !ok {
			break
		}
		line = append(append(line, '\n'), next...)
		if bytes.IndexByte(next, '"') >= 0 {
			err = s.split(line)
		}
	}
	n := len(s.fields)
	for n > 0 && len(s.fields[n-1]) == 0 {
		n--
	}
	return s.fields[:n], err
}

func (s *Splitter) isPadding(c byte) bool { return c == ' ' || c == '\t' && s.Delimiter != '\t' }

func (s *Splitter) split(line []byte) error {
	s.fields = s.fields[:0]
	delimiter, other := s.Delimiter, s.Delimiter
	if delimiter == Space {
		other = '\t'
	}
	for i := 0; i < len(line); i++ {
		if len(s.fields) > maxColumns { // empty cells may go on, as a spreadsheet's do
			if len(s.fields[maxColumns]) > 0 {
				break
			}
			s.fields = s.fields[:maxColumns]
		}
		for i < len(line) && s.isPadding(line[i]) {
			i++
		}
		if i < len(line) && line[i] == '"' {
			n, err := s.quoted(line[i:])
			if err != nil {
				return err
			}
			for i += n; i < len(line) && line[i] != delimiter && line[i] != other; i++ {
				if !s.isPadding(line[i]) {
					return errAfterQuote
				}
			}
			continue
		}
		start := i
		for i < len(line) && line[i] != delimiter && line[i] != other {
			i++
		}
		end := i
		for end > start && s.isPadding(line[end-1]) {
			end--
		}
		if end == start+1 && delimiter == Space && len(s.fields) >= 2 && s.StartsComment(line[start:]) {
			break // a comment after the row
		}
		s.fields = append(s.fields, line[start:end])
	}
	return nil
}

// quoted adds the field in quotes that b starts with, and returns its length in b.
func (s *Splitter) quoted(b []byte) (n int, err error) {
	doubled := false
	for n = 1; ; n++ {
		i := bytes.IndexByte(b[n:], '"')
		if i < 0 {
			return 0, errOpenQuote
		}
		if n += i + 1; n == len(b) || b[n] != '"' {
			break
		}
		doubled = true
	}
	field := b[1 : n-1]
	if doubled {
		field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
	}
	s.fields = append(s.fields, field)
	return n, nil
}
