package graph

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// tellReading says in one line how the rows were read, if there was a choice. declared is true if the
// file itself calls the graph undirected.
func (e *edgeReader) tellReading(declared bool) {
	way := "one way"
	switch d := e.dialect; {
	case e.Backs != nil:
		way, e.Chose = "and back weighing "+e.Name(e.Backs...), true
	case e.opts.Undirected:
		way = "both ways"
	case declared:
		way, e.Chose = "both ways, since "+d.Undirected+" calls the graph undirected", true
	case e.Direction != nil:
		way = "in the direction that " + e.Name(e.Direction.Column) + " gives"
		e.Chose = e.Chose || e.ways != nil && e.opts.Direction == ""
	case d.CalledBoth > 0 && e.opts.Direction == "":
		e.Remarks.Addf("line %d calls the graph undirected, which needs --undirected", d.CalledBoth)
	}
	if e.oddWay != "" {
		e.Remarks.Addf("took an unknown direction, such as %s, for one way", e.oddWay)
	}
	if e.closed > 0 {
		e.Remarks.Addf("took a negative or infinite cost for no arc, as pgRouting does (%d in all)", e.closed)
	}
	if e.Chose || len(e.Remarks) > 0 {
		reading := fmt.Sprintf("read arcs from %s to %s, weighing %s, %s", e.Name(e.From), e.Name(e.To), cmp.Or(e.Name(e.Weights...), "1"), way)
		parts := slices.Concat([]string{reading}, e.Remarks, []string{"see --columns and --direction"})
		e.notes = slices.Insert(e.notes, 0, strings.Join(parts, "; "))
	}
}

// watchComment remembers the first comment that may be a row. Among blanks, "# a b" is only prose.
func (e *edgeReader) watchComment(comment []byte, number int64) {
	prose := len(comment) == 0 || comment[0] <= ' ' && (e.Delimiter == table.Space || number < e.Start() && e.Weight() < 0)
	if e.arcLikeComment > 0 || prose || number <= e.Header.Line || e.opts.Comments != "" || e.dialect.Comments != "" {
		return
	}
	fields, err := e.Split(comment, nil)
	if err == nil && len(fields) >= e.MinFields && len(fields) <= e.MaxFields && (e.Weight() < 0 || numeral.Resembles(string(fields[e.Weight()]))) {
		e.arcLikeComment = number
	}
}

// checkWhole settles what only the whole file can tell.
func (e *edgeReader) checkWhole() error {
	if e.rows == 0 {
		return table.ErrNoArcs
	}
	if err := cmp.Or(e.checkPromise(), e.checkCounts(), e.nodes.fill(e.dialect.Nodes)); err != nil {
		return err
	}
	// A spreadsheet in German saves 1234 as 1.234, beside whole numbers.
	if w, ok := e.weights.DoubtedPoint(); ok && e.Delimiter == '\t' && e.Sample.Any(e.Weight(), func(w string) bool { return !strings.Contains(w, ".") }) {
		e.Remarks.Addf("took the weight %s for a fraction, which --decimal , changes", w)
	}
	if e.arcLikeComment > 0 {
		if slices.ContainsFunc(e.nodes.texts, func(name string) bool { return e.StartsComment([]byte(name[:1])) }) {
			return text.Errorf(e.arcLikeComment, "this may be a comment or an arc, since names of nodes start like comments; say which with --comments none or --comments '%s'", e.Comments)
		}
		e.Remarks.Addf("took line %d for a comment, which --comments changes", e.arcLikeComment)
	}
	if i := slices.IndexFunc(e.Sample.Column(0), isTotal); i >= 0 && e.From != 0 && e.To != 0 {
		e.Remarks.Addf("took line %d for an arc; if it holds totals, delete it", e.Sample[i].Line)
	}
	return e.nodes.checkSpelling(&e.Remarks)
}

func (e *edgeReader) checkPromise() error {
	if d := e.dialect; e.rows < d.Rows {
		return fmt.Errorf("the file is truncated: it ends after %d of the %d edges that %s", e.rows, d.Rows, d.RowsBy)
	}
	return nil
}

// checkCounts settles whether the first numbers were counts or an arc.
func (e *edgeReader) checkCounts() error {
	switch nodes, rows := uint64(e.nodes.count), e.rows; {
	case e.Counts == nil:
	case e.CountsLine == e.Start():
		// As an arc, the counts may have added a node.
		if rows > 2 && e.Header.Fields == nil && e.dialect.Rows == 0 && countsFit(e.Counts, nodes-1, rows-1) {
			e.Remarks.Addf("if line %d counts the nodes and edges, use --skip-lines %[1]d", e.Start())
		}
	case !countsFit(e.Counts, nodes, rows):
		return text.Errorf(e.CountsLine, "this is too short for an arc, and does not count the %d nodes and %d rows below it; add its weight, or use --skip-lines %d, unless the file is truncated", nodes, rows, e.CountsLine)
	}
	return nil
}

// countsFit takes "NODES EDGES", either alone, with a METIS format after them, or Matrix Market's
// "NODES NODES EDGES". An edge may have a row for each way.
func countsFit(c []uint64, nodes, rows uint64) bool {
	if len(c) == 1 {
		return c[0] >= nodes || c[0] == rows
	}
	return c[0] >= nodes && (c[1] == rows || 2*c[1] == rows || len(c) == 3 && c[0] == c[1] && c[2] == rows)
}
