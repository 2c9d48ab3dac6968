package graph

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// An edgeReader reads an edge list. Until the end, its arcs join refs and not numbers.
type edgeReader struct {
	*reader
	*table.Layout
	nodes *nodeSet

	first          rawArc
	arcLikeComment int64 // the line of the first comment that could be an arc from a node such as #go
}

func (r *reader) readEdges() (*Graph, error) {
	e := &edgeReader{reader: r, nodes: newNodeSet(r.opts.IDs)}
	if r.nodeFile != "" {
		if err := e.nodes.readFile(r.nodeFile, r); err != nil {
			return nil, err
		}
	}
	r.settings.ThirdIsWeight = r.ext == ".wel" || r.ext == ".e"
	var err error
	if e.Layout, err = table.Detect(r.lines, r.settings); err == nil {
		err = e.readRows()
	} else if errors.Is(err, table.ErrNoArcs) && r.lines.Ended() && e.nodes.len() > 0 {
		err = nil
	}
	if err != nil {
		return nil, err
	}
	names, number := e.nodes.finish()
	r.arcs.renumber(number)
	g, err := r.arcs.build(e.nodes.len(), r.opts.Undirected)
	if err == nil {
		g.names = names
	}
	return g, err
}

func (e *edgeReader) readRows() error {
	e.notes = append(e.notes, e.Notes...)
	e.weights.Semicolons = e.Delimiter == ';'
	for _, w := range e.Weights {
		e.weights.Learn(w)
	}
	plain := e.From == 0 && e.To == 1 && (e.Weight == -1 && e.Width == 2 || e.Weight == 2 && e.Width == 3)
	batch := newBatch(e.Layout)
	for {
		for more := e.arcs.len() > 0; more; {
			if plain {
				e.scanRows()
			}
			var err error
			if more, err = e.readBatch(batch); err != nil {
				return err
			}
		}
		line, ok := e.lines.Next()
		if !ok {
			return e.checkWhole()
		}
		number := e.lines.Number
		if comment, ok := e.Comment(line); ok {
			e.watchComment(comment, number)
		} else if number >= e.Start {
			if err := e.parseRow(line, number); err != nil {
				return &text.Error{Line: number, Err: err}
			}
		}
	}
}

func (e *edgeReader) scanRows() {
	s := arcScanner{e.weights, e.Delimiter, e.Weight >= 0}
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

func (e *edgeReader) parseRow(line []byte, number int64) error {
	fields, err := e.Split(line, e.lines)
	if err != nil || len(fields) == 0 || e.repeatsHeader(fields) {
		return err
	}
	if len(fields) > e.MaxFields && strings.IndexByte(e.Comments, firstByte(fields[e.MaxFields])) >= 0 {
		fields = fields[:e.MaxFields]
	}
	if len(fields) < e.MinFields || len(fields) > e.MaxFields {
		return e.widthError(len(fields))
	}
	from, err := e.nodes.byName(fields[e.From], e.lines)
	if err != nil {
		return err
	}
	to, err := e.nodes.byName(fields[e.To], e.lines)
	if err != nil {
		return err
	}
	w := unitWeight
	if e.Weight >= 0 {
		if w, err = e.parseWeight(fields[e.Weight], number); err != nil {
			return err
		}
	}
	switch e.arcs.len() {
	case 0:
		e.first = rawArc{from: from, to: to}
	case MaxArcs:
		return errTooManyArcs
	}
	e.arcs.add(from, to, w)
	return nil
}

func firstByte(b []byte) byte {
	if len(b) == 0 {
		return 0
	}
	return b[0]
}

func (e *edgeReader) parseWeight(field []byte, number int64) (numeral.Value, error) {
	w, err := e.weights.Parse(field, number)
	if err == nil {
		return w, nil
	}
	if i := bytes.IndexByte(field, '#'); i > 0 && strings.Contains(e.Comments, "#") {
		field = field[:i]
	}
	// In Windows-1252, a no-break space between thousands is not UTF-8.
	if decoded, err := e.lines.Decode(field); err == nil {
		field = []byte(decoded)
	}
	return e.weights.Parse(field, number)
}

// repeatsHeader is true of the header of a second file that was joined to the first.
func (e *edgeReader) repeatsHeader(fields [][]byte) bool {
	return len(fields) == len(e.Header) && slices.EqualFunc(fields, e.Header, func(field []byte, name string) bool {
		return len(field) >= len(name) && string(bytes.TrimPrefix(field, []byte("\ufeff"))) == name
	})
}

func (e *edgeReader) widthError(found int) error {
	switch hint := e.truncationHint(); {
	case found > e.MaxFields:
		return fmt.Errorf("%d fields, but the rows above have %d; quote what holds the delimiter, or set --delimiter, --skip-lines, or --columns by number", found, e.MaxFields)
	case hint != "":
		return fmt.Errorf("only %d of %d fields%s", found, e.MinFields, hint)
	case found == e.Weight && found > max(e.From, e.To):
		return fmt.Errorf("the weight is missing: only %d of %d fields; if they are not all arcs, set --skip-lines or --columns", found, e.MinFields)
	}
	return fmt.Errorf("only %d of %d fields; mend the row, or set --delimiter, --skip-lines or --columns", found, e.MinFields)
}

func (e *edgeReader) watchComment(comment []byte, number int64) {
	if e.arcLikeComment > 0 || firstByte(comment) <= ' ' || number < e.Start && e.Header != nil || e.opts.Comments != "" {
		return
	}
	fields, err := e.Split(comment, nil)
	if err == nil && len(fields) >= e.MinFields && len(fields) <= e.MaxFields && (e.Weight < 0 || numeral.Resembles(string(fields[e.Weight]))) {
		e.arcLikeComment = number
	}
}

var (
	snapCounts     = regexp.MustCompile(`^\s*Nodes:\s*[0-9]+\s+Edges:\s*([0-9]+)`)
	saysUndirected = regexp.MustCompile(`^\s*(?i:undirected graph|sym\b)`)
)

// checkWhole settles what only the whole file can tell.
func (e *edgeReader) checkWhole() error {
	arcs := e.arcs.len()
	if arcs == 0 {
		return table.ErrNoArcs
	}
	for _, c := range e.Above {
		if counts := snapCounts.FindStringSubmatch(c.Text); counts != nil {
			if promised, ok := numeral.Whole([]byte(counts[1])); !ok || promised > uint64(arcs) {
				return fmt.Errorf("the file is truncated: it ends after %d of the %.20s edges that line %d promises; to read it anyway, use --skip-lines %[3]d", arcs, counts[1], c.Line)
			}
		}
		if saysUndirected.MatchString(c.Text) && !e.opts.Undirected {
			e.note("line %d calls the graph undirected, but each row was read as one arc; --undirected changes that", c.Line)
		}
	}
	if u, v := e.first.from, e.first.to; e.MaybeHeader {
		if e.arcs.count(func(a rawArc) bool { return a.from == u || a.from == v || a.to == u || a.to == v }) == 1 {
			return table.MaybeHeaderError(e.Start, e.nodes.name(u), e.nodes.name(v))
		}
	} else if e.Header == nil && e.MaxFields == 2 && int64(v) == arcs-1 && arcs > 2 && u < smallIDs && int(u)+1 >= e.nodes.len() {
		e.note("took line %d for an arc; if it counts the nodes and edges, use --skip-lines %[1]d", e.Start)
	}
	// A spreadsheet in German saves 1234 as 1.234, beside whole numbers.
	if w, ok := e.weights.DoubtedPoint(); ok && e.Delimiter == '\t' && slices.ContainsFunc(e.Weights, func(w string) bool { return !strings.Contains(w, ".") }) {
		e.note("took the weight %s for a fraction; if the point groups thousands, use --decimal ,", w)
	}
	if e.arcLikeComment > 0 {
		if slices.ContainsFunc(e.nodes.texts, func(name string) bool { return strings.IndexByte(e.Comments, name[0]) >= 0 }) {
			return text.Errorf(e.arcLikeComment, "this may be a comment or an arc, since names of nodes start like comments; say which with --comments none or --comments '%s'", e.Comments)
		}
		e.note("took line %d for a comment, though it has the shape of an arc; --comments changes that", e.arcLikeComment)
	}
	note, err := e.nodes.checkSpelling()
	if note != "" {
		e.note("%s", note)
	}
	return err
}
