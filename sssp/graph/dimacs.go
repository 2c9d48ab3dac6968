package graph

import (
	"bytes"
	"errors"
	"fmt"
)

// readDIMACS reads the shortest-path format of the 9th DIMACS Challenge.
func (r *reader) readDIMACS() ([]*Graph, error) {
	fields, ok := r.nextWords()
	for ok && (fields[0][0]|0x20 == 'c' || r.isTitle(fields[0])) {
		fields, ok = r.nextWords()
	}
	switch {
	case !ok:
		return nil, errors.New(`a DIMACS file needs a line "p sp NODES ARCS"; if this is another format, set --format`)
	case len(fields) != 4 || !bytes.EqualFold(fields[0], []byte("p")) || !bytes.EqualFold(fields[1], []byte("sp")):
		return nil, fmt.Errorf("%w; if this is not DIMACS, set --format", expected("p sp NODES ARCS", fields))
	}
	return r.readDeclared(fields[2], fields[3], arcSyntax{tag: 'a', weighted: true, form: "a FROM TO WEIGHT"}, r.opts.Undirected)
}

// isTitle is true of a line near the top that starts with a word.
func (r *reader) isTitle(first []byte) bool {
	return len(first) > 1 && first[0] > '9' && r.lines.Number <= 30+int64(r.opts.SkipLines)
}
