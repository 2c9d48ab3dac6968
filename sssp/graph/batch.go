package graph

import (
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
)

// A batch is the fast path for the edge lists that scanArcs cannot take: those with names, large
// ids, quotes or other columns. It splits many rows before it looks up their nodes, so that the cache
// misses overlap. It too leaves every unusual row to the general path.
type batch struct {
	rows              [64]batchRow
	stops             [256]bool // the bytes that end a field
	weight, direction int       // columns, or -1
	touched           uint64    // keeps the loads of refTable.touch
}

type batchRow struct {
	ends   [2]batchNode
	weight numeral.Value
	way    table.Way
	length int
}

type batchNode struct {
	key        nodeKey
	start, end int // of the spelling in its row
}

// newBatch returns nil if the rows need the general path, since each must be rewritten or has several weights.
func (e *edgeReader) newBatch() *batch {
	b := &batch{weight: e.Weight(), direction: -1}
	if e.Direction != nil {
		b.direction = e.Direction.Column
	}
	if e.Rewrite != nil || e.Backs != nil || len(e.Weights) > 1 || b.direction >= e.Width {
		return nil
	}
	for _, c := range []byte{e.Delimiter, '\r', '\n', '"'} {
		b.stops[c] = true
	}
	b.stops['\t'] = b.stops['\t'] || e.Delimiter == table.Space
	return b
}

// readPlainRows reads on until a row needs the general path, or the buffer ends.
func (e *edgeReader) readPlainRows(b *batch) (err error) {
	scannable := e.From == 0 && e.To == 1 && (b.weight == -1 && e.Width == 2 || b.weight == 2 && e.Width == 3)
	before := e.arcs.len()
	for full := true; full && err == nil; {
		if scannable {
			e.scanArcs(arcSyntax{delimiter: e.Delimiter, weighted: b.weight >= 0}, nil)
		}
		full, err = e.readBatch(b)
	}
	e.rows += uint64(e.arcs.len() - before)
	return err
}

// readBatch reports whether it filled the batch.
func (e *edgeReader) readBatch(b *batch) (full bool, err error) {
	n := 0
	for rest := e.lines.Buffered(); n < len(b.rows) && len(rest) > 0 && e.splitRow(b, rest, &b.rows[n]); n++ {
		rest = rest[b.rows[n].length:]
	}
	rows := b.rows[:min(int64(n), MaxArcs-e.arcs.len())]
	for i := 0; i < len(rows) && e.nodes.refs.used > 0; i++ {
		b.touched += e.nodes.refs.touch(rows[i].ends[0].key) + e.nodes.refs.touch(rows[i].ends[1].key)
	}
	for i := range rows {
		row, line := &rows[i], e.lines.Buffered()
		e.lines.Skip(row.length)
		var refs [2]uint32
		for j := range refs {
			node := &row.ends[j]
			if refs[j], err = e.nodes.byKey(node.key, line[node.start:node.end], e.lines); err != nil {
				return false, err
			}
		}
		e.arcs.add(refs[0], refs[1], row.weight)
		if b.direction >= 0 {
			e.ways = push(e.ways, row.way)
		}
	}
	return len(rows) == len(b.rows), nil
}

// splitRow reads the first line of text into row, if it is plain.
func (e *edgeReader) splitRow(b *batch, text []byte, row *batchRow) bool {
	row.weight = unitWeight
	i := 0
	for column := range e.Width {
		if column > 0 {
			if i = pastDelimiter(text, i, e.Delimiter); i == 0 {
				return false
			}
		}
		for text[i] == ' ' {
			i++
		}
		quoted := text[i] == '"'
		if quoted {
			i++
		}
		start := i
		if column == b.weight {
			w, n := e.weights.Scan(text[i:])
			if row.weight, i = w, i+n; n == 0 {
				return false
			}
		} else {
			id, digits := numeral.Digits(text[i:])
			for i += digits; !b.stops[text[i]] || quoted && text[i] == e.Delimiter; {
				i++
			}
			isID := digits > 0 && digits == i-start && (digits == 1 || text[start] != '0')
			if !isID && !e.isPlainText(text[start:i], column) {
				return false
			}
			switch column {
			case e.From, e.To:
				node := &row.ends[0]
				if column == e.To {
					node = &row.ends[1]
				}
				if *node = (batchNode{idKey(id), start, i}); !isID {
					node.key = spellingKey(text[start:i])
				}
			case b.direction:
				if row.way = e.Direction.Of(text[start:i]); row.way == 0 {
					return false
				}
			}
		}
		if quoted {
			if text[i] != '"' {
				return false
			}
			i++
		}
	}
	row.length = pastLineEnd(text, i)
	return row.length > 0
}

// isPlainText is false of a field that could make its row a comment, a header, or too short.
func (e *edgeReader) isPlainText(field []byte, column int) bool {
	if len(field) == 0 {
		return column != e.From && column != e.To && e.Delimiter != table.Space && (column < e.Width-1 || e.MinFields < e.Width)
	}
	return field[0] > ' ' && (field[0] >= 'A' && e.opts.Comments == "" || !e.StartsComment(field)) &&
		(column != e.To || column >= len(e.Header.Fields) || string(field) != e.Header.Fields[column] && field[len(field)-1] > ' ')
}
