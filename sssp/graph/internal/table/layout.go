package table

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/kprio/kprio/sssp/graph/internal/dialect"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// ErrNoArcs is the error for a file without a row of data.
var ErrNoArcs = errors.New("the file has no arcs")

// A Layout tells how to read the rows of an edge list. Columns are counted from 0.
type Layout struct {
	Splitter
	Header    Row  // without fields if there is none
	Sample    Rows // the first arcs; at least one
	From, To  int
	Weights   []int      // one for each cost; none if each arc weighs 1
	Backs     []int      // the same for the way back, if each row gives that too
	MayClose  []int      // those of both in which a negative or infinite number means no arc
	Direction *Direction // nil if each row leads forward

	Width, MinFields, MaxFields int // the usual, least and greatest number of fields in a row

	// Chose is true if other columns could have been taken. Remarks are the other choices.
	Chose   bool
	Remarks text.Notes

	Counts     []uint64 // the numbers above the first arc, or in it, which may count nodes and edges; only the whole file tells
	CountsLine int64    // where they end
}

// Start returns the line of the first arc.
func (l *Layout) Start() int64 { return l.Sample[0].Line }

// Weight returns the column of the first cost, or -1.
func (l *Layout) Weight() int {
	if len(l.Weights) == 0 {
		return -1
	}
	return l.Weights[0]
}

// Detect works out the layout from the buffered lines, and reads none. The user's word wins over the writer's.
func Detect(lines *text.Lines, set Settings, d *dialect.Dialect) (*Layout, error) {
	s := sampleAtBestDelimiter(lines, Splitter{Delimiter: cmp.Or(set.Delimiter, d.Delimiter), Comments: set.Comments + d.Comments, Rewrite: d.Rewrite})
	if err := s.check(); err != nil {
		return nil, err
	}
	l := &Layout{Splitter: s.Splitter, Remarks: d.Remarks}
	if d.Header != nil {
		l.Header, l.Sample = Row{Line: s.rows[0].Line, Fields: d.Header}, s.rows
	} else if err := l.findHeader(s, set); err != nil {
		return nil, err
	}
	if set.Columns == nil && d.Columns != nil {
		if set.Columns = d.Columns; set.Costs != nil || set.NeedCosts {
			set.Columns = d.Columns[:2]
		}
	}
	if err := l.chooseColumns(set, d.ThirdIsWeight); err != nil {
		return nil, err
	}

	// Rows are held to one width, since a stray delimiter shifts columns.
	l.MinFields = slices.Max(slices.Concat(l.used(), l.Backs)) + 1
	l.Width = max(l.MinFields, cmp.Or(len(l.Header.Fields), len(l.Sample[0].Fields), s.width))
	switch l.MaxFields = l.Width; {
	case set.Columns != nil && len(set.columnNames()) == 0: // chosen by number
		l.MaxFields = math.MaxInt
	case d.Header != nil: // the writer's names may be more or fewer than the columns
		l.MaxFields = max(l.Width, s.width)
	case l.Header.Fields == nil || l.Delimiter == Space: // otherwise a row may leave out its last, unused cells
		l.MinFields = l.Width
	}
	return l, nil
}
