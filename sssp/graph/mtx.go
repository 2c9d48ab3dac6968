package graph

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/kprio/kprio/internal/memory"
	"github.com/kprio/kprio/sssp/graph/internal/dialect"
)

// readMatrixMarket reads a square sparse matrix. The entry in row i and column j is an arc from i to j.
func (r *reader) readMatrixMarket() ([]*Graph, error) {
	syntax, symmetric, err := r.mtxBanner()
	if err != nil {
		return nil, err
	}
	fields, ok := r.nextWords()
	switch {
	case !ok:
		return nil, errors.New(`the file is truncated: it ends before the line "ROWS COLUMNS ENTRIES"`)
	case len(fields) != 3:
		return nil, expected("ROWS COLUMNS ENTRIES", fields)
	case !bytes.Equal(fields[0], fields[1]):
		return nil, fmt.Errorf("the matrix has %.20s rows and %.20s columns, but that of a graph is square", fields[0], fields[1])
	}
	costs, err := r.readDeclared(fields[0], fields[2], syntax, symmetric || r.opts.Undirected)
	if err == nil && (symmetric || !r.opts.Undirected) { // else the flag makes the repeats
		r.noteRepeat(costs[0])
	}
	return costs, err
}

// noteRepeat tells of the first entry that stands twice.
func (r *reader) noteRepeat(g *Graph) {
	if memory.Check(4*int64(g.Nodes())) != nil {
		return
	}
	lastRow := make([]uint32, g.Nodes()) // with an entry in each column, counted from 1
	for u := range uint32(g.Nodes()) {
		for v := range g.Out(u) {
			if lastRow[v] == u+1 {
				r.notes.Addf("row %d has two entries in column %d; took them for parallel arcs, where SciPy and MATLAB would add them up", u+1, v+1)
				return
			}
			lastRow[v] = u + 1
		}
	}
}

func (r *reader) mtxBanner() (syntax arcSyntax, symmetric bool, err error) {
	var line []byte
	for !dialect.MTXBanner.Match(line) {
		next, ok := r.lines.Next()
		if line = bytes.TrimSpace(next); !ok || len(line) > 0 && line[0] >= '0' && line[0] <= '9' {
			return syntax, false, errors.New(`a Matrix Market file starts with "%%MatrixMarket matrix coordinate"; if this is another format, set --format`)
		}
	}
	switch kind := strings.Fields(strings.ToLower(strings.TrimLeft(string(line), "% ")))[1:]; {
	case len(kind) != 4 || kind[0] != "matrix":
		err = fmt.Errorf(`expected "%%%%MatrixMarket matrix coordinate FIELD SYMMETRY", but found %.80q`, line)
	case kind[1] != "coordinate":
		err = fmt.Errorf("the matrix is stored as %.20q, which cannot tell a weight of 0 from no arc; save it as coordinate", kind[1])
	case !slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, kind[2]):
		err = fmt.Errorf("the entries are %.20q, but weights must be real, integer or pattern", kind[2])
	case kind[3] == "skew-symmetric":
		err = errors.New("a skew-symmetric matrix has negative weights; shortest paths need weights of 0 or more")
	case kind[3] != "general" && kind[3] != "symmetric" && kind[3] != "hermitian": // real entries make the last two the same
		err = fmt.Errorf("the symmetry is %.20q, but must be general or symmetric", kind[3])
	case kind[2] == "pattern":
		return arcSyntax{form: "ROW COLUMN"}, kind[3] != "general", nil
	default:
		return arcSyntax{weighted: true, form: "ROW COLUMN VALUE"}, kind[3] != "general", nil
	}
	return syntax, false, err
}
