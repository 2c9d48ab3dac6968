package graph

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/kprio/kprio/sssp/graph/internal/table"
)

// addWay keeps the way of a row. A value that tells none leaves the row as it is written.
func (e *edgeReader) addWay(fields [][]byte, line int64) {
	var field []byte
	if e.Direction.Column < len(fields) {
		field = fields[e.Direction.Column]
	}
	way := e.Direction.Of(field)
	if way == 0 && e.oddWay == "" {
		e.oddWay = fmt.Sprintf("%.40q on line %d", field, line)
	}
	e.ways = push(e.ways, cmp.Or(way, table.Forward))
}

// keepListed lets each row whose way back the file lists lead forward only. The way back of a two-way
// row is itself two-way: a one-way row beside it is another road. The nodes must be numbered.
func (e *edgeReader) keepListed() error {
	rows, err := sortArcs(e.nodes.count, func(s *sorter[uint32]) {
		for _, a := range e.arcs.all() {
			s.count(a.from)
		}
	}, func(s *sorter[uint32]) {
		for i, a := range e.arcs.all() {
			s.put(a.from, a.to, uint32(table.Both-e.ways[i])) // so that two-way rows sort first
		}
	})
	if err != nil {
		return err
	}
	order := func(a, b Arc[uint32]) int { return cmp.Compare(a.To<<2|a.Weight, b.To<<2|b.Weight) }
	for u := range uint32(rows.Nodes()) {
		slices.SortFunc(rows.Out(u), order)
	}
	var marked, kept [table.Both + 1]int
	for i, a := range e.arcs.all() {
		if way, out := e.ways[i], rows.Out(a.to); way != table.Forward && a.from != a.to {
			marked[way]++
			if at, twoWay := slices.BinarySearchFunc(out, Arc[uint32]{To: a.from}, order); twoWay || way == table.Backward && at < len(out) && out[at].To == a.from {
				e.ways[i] = table.Forward
				kept[way]++
			}
		}
	}
	// If half of the backward rows have a way back, the word names a trip, and all rows are in the order of travel.
	if 2*kept[table.Backward] >= marked[table.Backward] {
		for i, way := range e.ways {
			if way == table.Backward {
				e.ways[i] = table.Forward
			}
		}
		kept[table.Backward] = marked[table.Backward]
	}
	if n := kept[table.Backward] + kept[table.Both]; n > 0 {
		e.Remarks.Addf("left %d of the rows as written, since the file lists ways back itself", n)
	}
	return nil
}
