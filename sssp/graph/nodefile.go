package graph

import (
	"bytes"
	"os"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// ldbcNodeFile returns the path of NAME.v beside NAME.e, if it is there.
func ldbcNodeFile(path string) string {
	if extension(path) != ".e" {
		return ""
	}
	stem := path[:strings.LastIndex(strings.ReplaceAll(path, "E", "e"), ".e")]
	for _, ext := range []string{".v", ".V", ".v.gz"} {
		if _, err := os.Stat(stem + ext); err == nil {
			return stem + ext
		}
	}
	return ""
}

// readFile adds the nodes that a file lists, and closes the set.
func (s *nodeSet) readFile(path string, r *reader) error {
	f, err := os.Open(path)
	if err != nil {
		return locate(path, 0, err)
	}
	defer f.Close() //nolint:errcheck // only read
	lines, err := text.Open(f, r.encoding)
	if err != nil {
		return locate(path, 0, err)
	}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if line = bytes.TrimSpace(line); len(line) == 0 || (line[0] == '#' || line[0] == '%') && r.opts.Comments != "none" {
			continue
		}
		if _, n := numeral.Digits(line); n > 0 && endsWord(line, n) && r.ext == ".e" {
			line = line[:n] // LDBC puts a node's properties after its id
		}
		if _, err := s.byName(line, lines); err != nil {
			return locate(path, lines.Number, err)
		}
	}
	if err := lines.Err(); err != nil {
		return locate(path, 0, err)
	}
	s.listedIn = path
	return nil
}
