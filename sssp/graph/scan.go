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
}

func skipBlanks(b []byte, i int) int {
	for b[i] == ' ' || b[i] == '\t' {
		i++
	}
	return i
}

// scan reads "FROM TO" or "FROM TO WEIGHT" from b[i:], which ends in LF. end is the index past the
// last of them, or 0 if they are not plain.
func (s *arcScanner) scan(b []byte, i int) (from, to uint64, w numeral.Value, end int) {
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
	return from, to, w, i + n
}

// scanRows is the fast path for an edge list of small ids.
func (e *edgeReader) scanRows() {
	s := arcScanner{e.weights, e.Delimiter, e.Weight() >= 0}
	for b, left := e.lines.Buffered(), MaxArcs-e.arcs.len(); left > 0 && len(b) > 0; left-- {
		from, to, w, end := s.scan(b, 0)
		next := pastLineEnd(b, end)
		if end == 0 || next == 0 || from|to >= smallIDs {
			return
		}
		u, okU := e.nodes.bySmallID(from)
		v, okV := e.nodes.bySmallID(to)
		if !okU || !okV {
			return
		}
		e.arcs.add(u, v, w)
		e.lines.Skip(next)
		b = b[next:]
	}
}

// scanDeclared is the fast path for DIMACS and Matrix Market.
func (r *reader) scanDeclared(d declared, syntax arcSyntax) {
	s := arcScanner{r.weights, table.Space, syntax.weighted}
	further := make([]numeral.Value, len(r.further))
	for b, left := r.lines.Buffered(), d.arcs-uint64(r.arcs.len()); left > 0 && len(b) >= 2; left-- {
		start := 0
		if syntax.tag != 0 {
			if start = 2; b[0] != syntax.tag || b[1] != ' ' && b[1] != '\t' {
				return
			}
		}
		from, to, w, end := s.scan(b, start)
		if len(further) > 0 && end > 0 {
			end = s.scanCosts(b, end, further)
		}
		next := pastLineEnd(b, end)
		if end == 0 || next == 0 || from-1 >= d.nodes || to-1 >= d.nodes {
			return
		}
		if r.arcs.add(uint32(from-1), uint32(to-1), w); len(further) > 0 {
			r.addFurther(uint32(from-1), uint32(to-1), further)
		}
		r.lines.Skip(next)
		b = b[next:]
	}
}

// scanCosts fills costs from the fields after b[:end], and returns their end, or 0 if they are not plain.
func (s *arcScanner) scanCosts(b []byte, end int, costs []numeral.Value) int {
	for j := range costs {
		i := pastDelimiter(b, end, s.delimiter)
		w, n := s.weights.Scan(b[i:])
		if i == 0 || n == 0 {
			return 0
		}
		costs[j], end = w, i+n
	}
	return end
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
