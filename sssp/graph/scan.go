package graph

import (
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
)

// An arcSyntax tells how a format writes one arc on each line.
type arcSyntax struct {
	tag       byte // the first word of the line, or 0
	delimiter byte
	weighted  bool
	form      string // for errors
}

// scanArcs is the fast path for lines of nothing but "FROM TO COST...". It takes them straight from the buffer, and
// leaves every other line, and every error, to the general path. d is nil for an edge list, whose ids must be small.
func (r *reader) scanArcs(syntax arcSyntax, d *declared) {
	left, further := MaxArcs-r.arcs.len(), r.lists[1:]
	if d != nil {
		left = int64(d.arcs) - r.arcs.len()
	}
	costs := [MaxCosts]numeral.Value{unitWeight}
	for b := r.lines.Buffered(); left > 0 && len(b) >= 2; left-- {
		i := 0
		if syntax.tag != 0 {
			if i = 2; b[0] != syntax.tag || !endsWord(b, 1) {
				return
			}
		}
		if syntax.delimiter == table.Space {
			i = skipBlanks(b, i)
		}
		from, n := numeral.Digits(b[i:])
		if n == 0 || n > 1 && b[i] == '0' {
			return
		}
		i = pastDelimiter(b, i+n, syntax.delimiter)
		to, n := numeral.Digits(b[i:])
		if i == 0 || n == 0 || n > 1 && b[i] == '0' {
			return
		}
		for cost := 0; syntax.weighted && cost <= len(further); cost++ {
			i = pastDelimiter(b, i+n, syntax.delimiter)
			if costs[cost], n = r.weights.Scan(b[i:]); i == 0 || n == 0 {
				return
			}
		}
		if i = pastLineEnd(b, i+n); i == 0 {
			return
		}
		if d != nil {
			if from, to = from-1, to-1; max(from, to) >= d.nodes {
				return
			}
		} else if s := &r.nodes; !s.hasSmall(from) && !s.addSmall(from) || !s.hasSmall(to) && !s.addSmall(to) {
			return
		}
		r.arcs.add(uint32(from), uint32(to), costs[0])
		for cost, list := range further {
			list.add(uint32(from), uint32(to), costs[1+cost])
		}
		r.lines.Skip(i)
		b = b[i:]
	}
}

func skipBlanks(b []byte, i int) int {
	for b[i] == ' ' || b[i] == '\t' {
		i++
	}
	return i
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
