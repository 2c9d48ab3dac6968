package graph

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/kprio/kprio/internal/memory"
	"github.com/kprio/kprio/sssp/graph/internal/dialect"
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// An Error tells where and why a file was refused, in one line.
type Error struct {
	File string
	Line int64 // counted from 1; 0 where no line is at fault
	Err  error
}

func (e *Error) Error() string {
	where := e.File
	if e.Line > 0 {
		where = fmt.Sprintf("%s:%d", where, e.Line)
	}
	return escape(strings.ToValidUTF8(where+": "+e.Err.Error(), "?"), 0)
}

func (e *Error) Unwrap() error { return e.Err }

// locate makes an [Error] of err. line applies unless err has its own.
func locate(file string, line int64, err error) error {
	if located, ok := errors.AsType[*Error](err); ok {
		return located
	}
	if onLine, ok := errors.AsType[*text.Error](err); ok {
		line = onLine.Line
	}
	if onPath, ok := errors.AsType[*fs.PathError](err); ok && onPath.Path == file {
		err = onPath.Err
	}
	return &Error{file, line, err}
}

// ReadFile reads the graph in a file, and for NAME.e what LDBC puts beside it. Every error is an [*Error].
func ReadFile(path string, opts Options) (*Graph, error) {
	return first(readFile(path, opts, oneCost))
}

// Read reads a graph from a stream, in one pass. name stands in errors, and its extension helps to
// tell the format. Every error is an [*Error].
func Read(r io.Reader, name string, opts Options) (*Graph, error) {
	return first(read(r, name, opts, oneCost, false))
}

func first(costs []*Graph, err error) (*Graph, error) {
	if err != nil {
		return nil, err
	}
	return costs[0], nil
}

func readFile(path string, opts Options, want costCount) ([]*Graph, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, locate(path, 0, err)
	}
	defer f.Close() //nolint:errcheck // only read
	return read(f, path, opts, want, true)
}

// read returns one graph for each cost.
func read(in io.Reader, name string, opts Options, want costCount, onDisk bool) ([]*Graph, error) {
	r, err := newReader(name, opts, want)
	if err == nil {
		r.lines, err = text.Open(in, r.encoding, r.checkMemory)
	}
	if err != nil {
		return nil, locate(name, 0, err)
	}
	costs, err := r.read(onDisk)
	// A broken stream is the cause of whatever else seems wrong.
	if err = cmp.Or(r.lines.Err(), err, r.weights.Settle()); err != nil {
		return nil, locate(name, max(r.lines.Number, 1), err)
	}
	if want == allCosts && len(costs) == 1 {
		if costs[0].Arcs() > 0 {
			return nil, locate(name, 0, errors.New("each arc has only one cost; give a file for each cost, or further numbers on each DIMACS arc line"))
		}
		costs = append(costs, costs[0]) // no arc lacks a cost
	}
	if r.lines.Guessed {
		r.notes.Addf("the file is not UTF-8, so took it for Windows-1252; --encoding changes that")
	}
	costs[0].Notes = r.notes
	return costs, nil
}

// A reader holds what all formats share while one file is read.
type reader struct {
	opts     Options
	name     string
	want     costCount
	encoding encoding.Encoding
	settings table.Settings

	lines   *text.Lines
	dialect *dialect.Dialect
	weights *numeral.Parser
	lists   []*arcList  // the same arcs, once for each cost
	arcs    *arcList    // the first of them
	ways    []table.Way // of each arc, if a column tells them
	nodes   nodeSet     // of an edge list
	notes   text.Notes

	unchecked int // bytes read since checkMemory last looked
}

func newReader(name string, opts Options, want costCount) (*reader, error) {
	r := &reader{opts: opts, name: name, want: want, nodes: nodeSet{ids: opts.IDs, refs: newRefTable()}, arcs: new(arcList)}
	r.lists = []*arcList{r.arcs}
	var errs [6]error
	r.encoding, errs[0] = text.Encoding(opts.Encoding)
	r.weights, errs[1] = numeral.NewParser(opts.Decimal)
	r.settings, errs[2] = table.NewSettings(opts.Header, opts.Columns, opts.Costs, opts.Delimiter, opts.Comments, opts.Direction)
	if opts.SkipLines < 0 {
		errs[3] = fmt.Errorf("--skip-lines is %d, but must be 0 or more", opts.SkipLines)
	}
	if opts.IDs != "" && opts.IDs != "text" && opts.IDs != "number" {
		errs[4] = fmt.Errorf("--ids is %q, but must be text or number", opts.IDs)
	}
	if n := len(r.settings.Costs); n > 0 && want == oneCost {
		errs[5] = errors.New("--costs is for reading several costs; name one weight with --columns")
	} else if n > MaxCosts || n == 1 && want == allCosts {
		errs[5] = fmt.Errorf("--costs is %q, but must name 2 to %d columns", opts.Costs, MaxCosts)
	}
	r.settings.NeedCosts = want == allCosts
	return r, cmp.Or(errs[:]...)
}

// setCosts makes room for that many costs, before the first arc is added.
func (r *reader) setCosts(n int) {
	for len(r.lists) < n {
		r.lists = append(r.lists, new(arcList))
	}
}

// addArc takes one value for each list.
func (r *reader) addArc(from, to uint32, costs *[MaxCosts]numeral.Value) {
	for i, list := range r.lists {
		list.add(from, to, costs[i])
	}
}

// build makes a graph for each cost.
func (r *reader) build(nodes int, names names, undirected bool) (costs []*Graph, err error) {
	for _, list := range r.lists {
		list.undirected, list.ways = undirected, r.ways
		g, err := list.build(nodes)
		if err != nil {
			return nil, err
		}
		g.names, costs = names, append(costs, g)
	}
	return costs, nil
}

// checkMemory stops a stream whose graph will not fit, before the next bytes of it are read.
func (r *reader) checkMemory(bytes int) error {
	const step = 1 << 20
	if r.unchecked += bytes; r.unchecked < step {
		return nil
	}
	r.unchecked = 0
	// Four bytes of text can make two arcs of 16. Each arc takes at least 8 more in the graph.
	return memory.Check((8*step+2*int64(bytes)+8*r.arcs.len())*int64(len(r.lists)) + r.nodes.growth())
}

func (r *reader) read(onDisk bool) ([]*Graph, error) {
	if !r.lines.SkipTo(int64(r.opts.SkipLines)) {
		return nil, fmt.Errorf("--skip-lines %d passes the end of the file", r.opts.SkipLines)
	}
	if err := r.detect(onDisk); err != nil {
		return nil, err
	}
	format := r.dialect.Format
	if flag := r.opts.edgeListFlag(); flag != "" && format != dialect.Edges {
		return nil, fmt.Errorf("%s is for edge lists, but the format is %s; drop it, or use --format edges", flag, format)
	}
	switch format {
	case dialect.DIMACS:
		return r.readDIMACS()
	case dialect.MTX:
		return r.readMatrixMarket()
	case dialect.METIS:
		return r.readMETIS()
	}
	return r.readEdges()
}
