package graph

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/kprio/kprio/sssp/graph/internal/dialect"
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// An edgeReader reads an edge list. Until the end, its arcs join refs and not numbers.
type edgeReader struct {
	*reader
	*table.Layout

	rows           uint64 // each gave up to two arcs
	closed         int64  // arcs that a negative or infinite cost left out
	oddWay         string // the first value that told no direction, quoted
	arcLikeComment int64  // the line of the first comment that could be an arc from a node such as #go
}

func (r *reader) readEdges() ([]*Graph, error) {
	e, d := &edgeReader{reader: r}, r.dialect
	if d.NumericIDs {
		e.nodes.ids = "number"
	}
	if path := cmp.Or(r.opts.NodeFile, d.NodeFile); path != "" {
		if err := r.readNodeFile(path); err != nil {
			return nil, err
		}
	}
	r.lines.SkipTo(d.Preamble)
	var err error
	if e.Layout, err = table.Detect(r.lines, r.settings, d); err == nil {
		err = e.readRows()
	} else if errors.Is(err, table.ErrNoArcs) && r.lines.Ended() && e.nodes.count > 0 {
		e.Layout, err = new(table.Layout), e.checkPromise()
	}
	if err = cmp.Or(r.lines.Err(), err); err != nil {
		return nil, err
	}
	names := e.nodes.finish(r.lists)
	if !slices.Contains(e.ways, table.Both) && !slices.Contains(e.ways, table.Backward) {
		e.ways = nil
	} else if !e.Direction.Always {
		if err := e.keepListed(); err != nil {
			return nil, err
		}
	}
	declared := d.Undirected != "" && r.opts.Direction == ""
	e.tellReading(declared)
	costs, err := r.build(e.nodes.count, names, r.opts.Undirected || declared)
	for i, column := range e.Weights {
		if err == nil && column < len(e.Header.Fields) {
			costs[i].WeightName = e.Header.Fields[column]
		}
	}
	return costs, err
}

func (e *edgeReader) readRows() error {
	e.weights.Semicolons = e.Delimiter == ';'
	for _, column := range e.Weights {
		for _, w := range e.Sample.Column(column) {
			_, _ = e.weights.Parse([]byte(w), 0) // for what it shows of the marks; a fault is reported when its line is read
		}
	}
	e.setCosts(len(e.Weights))
	if e.opts.Undirected {
		e.Direction = nil
	}
	batch := e.newBatch()
	for {
		if batch != nil && e.rows > 0 {
			if err := e.readPlainRows(batch); err != nil {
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
		} else if number >= e.Start() {
			if err := e.parseRow(line, number); err != nil {
				return &text.Error{Line: number, Err: err}
			}
		}
	}
}

func (e *edgeReader) parseRow(line []byte, number int64) error {
	fields, err := e.Split(line, e.lines)
	if err != nil || len(fields) == 0 || e.repeatsHeader(fields) {
		return err
	}
	e.rows++
	if len(fields) > e.MaxFields && e.StartsComment(fields[e.MaxFields]) {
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
	if err := e.parseArc(from, to, fields, e.Weights, number); err != nil || e.Backs == nil {
		return err
	}
	return e.parseArc(to, from, fields, e.Backs, number)
}

// parseArc takes the costs from the given columns of a row.
func (e *edgeReader) parseArc(from, to uint32, fields [][]byte, columns []int, line int64) (err error) {
	costs := [MaxCosts]numeral.Value{unitWeight}
	for i, column := range columns {
		switch costs[i], err = e.parseWeight(fields[column], line); {
		case err == nil:
		case slices.Contains(e.MayClose, column) && (errors.Is(err, numeral.ErrNegative) || errors.Is(err, numeral.ErrInfinite)):
			e.closed++
			return nil
		case len(columns) > 1:
			return fmt.Errorf("in %s, %w", e.Name(column), err)
		default:
			return err
		}
	}
	if e.arcs.len() == MaxArcs {
		return errTooManyArcs
	}
	e.addArc(from, to, &costs)
	if e.Direction != nil {
		e.addWay(fields, line)
	}
	return nil
}

func (e *edgeReader) parseWeight(field []byte, line int64) (numeral.Value, error) {
	w, err := e.weights.Parse(field, line)
	if err == nil {
		return w, nil
	}
	if i := bytes.IndexByte(field, '#'); i > 0 && e.StartsComment(field[i:]) {
		field = field[:i]
	}
	// In Windows-1252, a no-break space between thousands is not UTF-8.
	if decoded, err := e.lines.Decode(field); err == nil {
		field = []byte(decoded)
	}
	return e.weights.Parse(field, line)
}

// repeatsHeader is true of the header of a second file that was joined to the first.
func (e *edgeReader) repeatsHeader(fields [][]byte) bool {
	return slices.EqualFunc(fields, e.Header.Fields, func(field []byte, name string) bool {
		return string(bytes.TrimPrefix(field, []byte("\ufeff"))) == name
	})
}

func (e *edgeReader) widthError(found int) error {
	lacking := slices.IndexFunc(e.Weights, func(column int) bool { return column >= found })
	switch hint := e.truncationHint(); {
	case found > e.MaxFields:
		return fmt.Errorf("%d fields, but the rows above have %d; quote what holds the delimiter, or set --delimiter, --skip-lines, or --columns by number", found, e.MaxFields)
	case hint != "":
		return fmt.Errorf("only %d of %d fields%s", found, e.MinFields, hint)
	case lacking >= 0 && found > max(e.From, e.To):
		return fmt.Errorf("the weight is missing from %s: only %d of %d fields; mend or delete the row, or set --skip-lines or --columns", e.Name(e.Weights[lacking]), found, e.MinFields)
	}
	return fmt.Errorf("only %d of %d fields; mend or delete the row, or set --delimiter, --skip-lines or --columns", found, e.MinFields)
}

// readNodeFile adds the nodes that a file lists, and closes the set.
func (r *reader) readNodeFile(path string) error {
	err := text.EachLine(path, r.encoding, r.checkMemory, func(line []byte, in *text.Lines) error {
		if line = bytes.TrimSpace(line); len(line) == 0 || (line[0] == '#' || line[0] == '%') && r.opts.Comments != "none" {
			return nil
		}
		if _, n := numeral.Digits(line); n > 0 && endsWord(line, n) && dialect.Extension(r.name) == ".e" {
			line = line[:n] // LDBC puts a node's properties after its id
		}
		_, err := r.nodes.byName(line, in)
		return err
	})
	if err != nil {
		return locate(path, 0, err)
	}
	r.nodes.listedIn = path
	return nil
}
