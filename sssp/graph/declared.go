package graph

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/kprio/kprio/sssp/graph/internal/dialect"
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
)

// declared is what the header of a DIMACS, Matrix Market or METIS file promises: nodes numbered from 1,
// and a number of arcs, entries or edges.
type declared struct {
	nodes, arcs uint64
	line        int64
}

func (r *reader) declare(nodes, arcs []byte, maxArcs uint64) (d declared, err error) {
	d.line = r.lines.Number
	if d.nodes, err = parseCount(nodes, "nodes", MaxNodes); err == nil {
		d.arcs, err = parseCount(arcs, "arcs or edges", maxArcs)
	}
	return d, err
}

func parseCount(b []byte, what string, limit uint64) (uint64, error) {
	if len(bytes.Trim(b, "0123456789")) > 0 {
		return 0, fmt.Errorf("the number of %s is %.40q, but must be a whole number", what, b)
	}
	n, ok := numeral.Whole(b)
	if !ok || n > limit {
		return 0, fmt.Errorf("the header promises %.40s %s, but the limit is %d", b, what, limit)
	}
	return n, nil
}

// node returns the number from 0 of a node that the file numbers from 1.
func (d declared) node(b []byte) (uint32, error) {
	id, ok := numeral.Whole(b)
	if !ok || id-1 >= d.nodes {
		return 0, fmt.Errorf("there is no node %.40q: line %d declares the nodes 1 to %d", b, d.line, d.nodes)
	}
	return uint32(id - 1), nil
}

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

// readDeclared reads the rest of a DIMACS or Matrix Market file, given the counts in its header.
func (r *reader) readDeclared(nodes, arcs []byte, syntax arcSyntax, undirected bool) ([]*Graph, error) {
	d, err := r.declare(nodes, arcs, MaxArcs)
	if err != nil {
		return nil, err
	}
	syntax.delimiter = table.Space
	for line, ok := r.lines.Next(); ok; line, ok = r.lines.Next() {
		if line = bytes.TrimSpace(line); !dialect.IsRemark(line) && (syntax.tag == 0 || line[0]|0x20 != 'c') {
			if err := r.parseDeclared(line, d, syntax); err != nil {
				return nil, err
			}
		}
		r.scanArcs(syntax, &d)
	}
	if found := uint64(r.arcs.len()); found < d.arcs {
		return nil, fmt.Errorf("the file is truncated: it ends after %d of the %d arcs that line %d promises", found, d.arcs, d.line)
	}
	return r.build(int(d.nodes), names{base: 1}, undirected)
}

func (r *reader) parseDeclared(line []byte, d declared, syntax arcSyntax) error {
	fields := words(line)
	tagged := len(fields) > 0 && len(fields[0]) == 1 && fields[0][0]|0x20 == syntax.tag
	if tagged {
		fields = fields[1:]
	}
	if tagged && r.want != oneCost && len(fields) >= 2 {
		if err := r.countCosts(len(fields) - 2); err != nil {
			return err
		}
	}
	want := 2
	if syntax.weighted {
		want += len(r.lists)
	}
	if len(fields) != want || tagged != (syntax.tag != 0) {
		return fmt.Errorf("expected %q, but found %.60q%s", syntax.form, line, r.truncationHint())
	}
	from, errFrom := d.node(fields[0])
	to, errTo := d.node(fields[1])
	err, costs := cmp.Or(errFrom, errTo), [MaxCosts]numeral.Value{unitWeight}
	for i := 2; i < len(fields) && err == nil; i++ {
		costs[i-2], err = r.weights.Parse(fields[i], r.lines.Number)
	}
	if err != nil {
		return err
	}
	if uint64(r.arcs.len()) == d.arcs {
		return fmt.Errorf("more than the %d arcs that line %d promises", d.arcs, d.line)
	}
	r.addArc(from, to, &costs)
	return nil
}

// truncationHint is for a line with too few fields.
func (r *reader) truncationHint() string {
	if r.lines.Unterminated && len(r.lines.Buffered()) == 0 {
		return "; the file seems truncated"
	}
	return ""
}
