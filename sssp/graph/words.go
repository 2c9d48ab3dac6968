package graph

import (
	"bytes"
	"fmt"

	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// words splits a line at blanks, and drops a comment at its end. It stops at more words than any header or arc has.
func words(line []byte) (fields [][]byte) {
	for field := range bytes.FieldsSeq(line) {
		if field[0] == '#' || field[0] == '%' || len(fields) == 16 {
			break
		}
		fields = append(fields, field)
	}
	return fields
}

// nextWords returns the words of the next line that has any.
func (r *reader) nextWords() (fields [][]byte, ok bool) {
	for len(fields) == 0 {
		line, ok := r.lines.Next()
		if !ok {
			return nil, false
		}
		fields = words(line)
	}
	return fields, true
}

// expected is the error for a line whose words are not of that form.
func expected(form string, fields [][]byte) error {
	return fmt.Errorf("expected %q, but found %.60q", form, bytes.Join(fields, []byte(" ")))
}

func endsWord(b []byte, i int) bool { return i == len(b) || b[i] == ' ' || b[i] == '\t' }

func cutWord(b []byte) (word, rest []byte) {
	n := 0
	for !endsWord(b, n) {
		n++
	}
	return b[:n], text.TrimBlanks(b[n:])
}
