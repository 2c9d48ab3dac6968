package graph

import (
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
)

// An arcScanner is the fast path of the readers. It takes only lines of the plainest shape, straight
// from the buffer, and leaves every other line, and every error, to the general path.
type arcScanner struct {
	weights   *numeral.Parser
	delimiter byte
	weighted  bool
	further   []numeral.Value // takes the costs after the first
}

func skipBlanks(b []byte, i int) int {
	for b[i] == ' ' || b[i] == '\t' {
		i++
	}
	return i
}

// scan reads "FROM TO" or "FROM TO WEIGHT" from b[i:], which ends in LF. next is the index past the
// end of the line, or 0 if the line is not plain.
func (s *arcScanner) scan(b []byte, i int) (from, to uint64, w numeral.Value, next int) {
	if s.delimiter == table.Space {
		i = skipBlanks(b, i)
	}
	from, n := numeral.Digits(b[i:])
	if n == 0 || n > 1 && b[i] == '0' {
		return
	}
	if i = pastDelimiter(b, i+n, s.delimiter); i == 0 {
		return
	}
	if to, n = numeral.Digits(b[i:]); n == 0 || n > 1 && b[i] == '0' {
		return
	}
	if w = unitWeight; s.weighted {
		if i = pastDelimiter(b, i+n, s.delimiter); i == 0 {
			return
		}
		if w, n = s.weights.Scan(b[i:]); n == 0 {
			return
		}
	}
	for j := range s.further {
		if i = pastDelimiter(b, i+n, s.delimiter); i == 0 {
			return
		}
		if s.further[j], n = s.weights.Scan(b[i:]); n == 0 {
			return
		}
	}
	return from, to, w, pastLineEnd(b, i+n)
}

// scanRows is the fast path for an edge list of small ids.
func (e *edgeReader) scanRows() {
	s := arcScanner{e.weights, e.Delimiter, e.Weight() >= 0, nil}
	for left := MaxArcs - e.arcs.len(); left > 0 && len(e.lines.Buffered()) > 0; left-- {
		from, to, w, next := s.scan(e.lines.Buffered(), 0)
		if next == 0 || from|to >= smallIDs {
			return
		}
		u, okU := e.nodes.bySmallID(from)
		v, okV := e.nodes.bySmallID(to)
		if !okU || !okV {
			return
		}
		e.arcs.add(u, v, w)
		e.lines.Skip(next)
	}
}

// scanDeclared is the fast path for DIMACS and Matrix Market.
func (r *reader) scanDeclared(d declared, syntax arcSyntax) {
	s := arcScanner{r.weights, table.Space, syntax.weighted, make([]numeral.Value, len(r.further))}
	for left := d.arcs - uint64(r.arcs.len()); left > 0; left-- {
		b, start := r.lines.Buffered(), 0
		if len(b) < 2 {
			return
		}
		if syntax.tag != 0 {
			if start = 2; b[0] != syntax.tag || b[1] != ' ' && b[1] != '\t' {
				return
			}
		}
		from, to, w, next := s.scan(b, start)
		if next == 0 || from-1 >= d.nodes || to-1 >= d.nodes {
			return
		}
		r.arcs.add(uint32(from-1), uint32(to-1), w)
		r.addFurther(uint32(from-1), uint32(to-1), s.further)
		r.lines.Skip(next)
	}
}

// pastDelimiter returns 0 if there is none at b[i].
func pastDelimiter(b []byte, i int, delimiter byte) int {
	if delimiter == table.Space && (b[i] == ' ' || b[i] == '\t') {
		return skipBlanks(b, i+1)
	}
	if b[i] == delimiter {
		return i + 1
	}
	return 0
}

// pastLineEnd returns 0 if more than spaces stands between b[i] and the end of its line.
func pastLineEnd(b []byte, i int) int {
	for ; b[i] != '\n'; i++ {
		if b[i] != '\r' && b[i] != ' ' {
			return 0
		}
	}
	return i + 1
}
