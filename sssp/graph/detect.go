package graph

import (
	"bytes"
	"errors"
	"slices"

	"github.com/kprio/kprio/sssp/graph/internal/dialect"
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/table"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// What detection looks at, at most.
const (
	maxTopBytes   = 16 << 20
	maxTopLine    = 16 << 10
	maxTopRemarks = 200
)

// top buffers the file past its opening comments, and returns its first lines.
func (r *reader) top() (top []dialect.Line) {
	for {
		// Lines that were dropped stay, and the others are found again.
		top = slices.DeleteFunc(top, func(l dialect.Line) bool { return l.Number > r.lines.Number })
		telling := 0
		sample := r.lines.Sample()
		for line, ok := sample.Next(); ok && telling < table.SampleRows; line, ok = sample.Next() {
			if line = bytes.TrimSpace(line); !dialect.IsRemark(line) {
				telling++
			} else if len(line) == 0 || len(top)-telling >= maxTopRemarks {
				continue
			}
			top = append(top, dialect.Line{Number: sample.Number, Text: string(line[:min(len(line), maxTopLine)])})
		}
		if telling == table.SampleRows || r.lines.Ended() || len(r.lines.Buffered()) > maxTopBytes {
			return top
		}
		if telling == 0 {
			r.dropComments()
		}
		r.lines.More()
	}
}

// dropComments passes over opening lines that no reader needs, but keeps the last, which may be a header.
func (r *reader) dropComments() {
	for len(r.lines.Buffered()) > 256<<10 {
		n := bytes.IndexByte(r.lines.Buffered(), '\n') + 1
		line := bytes.TrimSpace(r.lines.Buffered()[:n])
		if len(line) > 0 && (!r.settings.StartsComment(line) || line[0] == '%' && len(line) > 12 && dialect.MTXBanner.Match(line)) {
			return
		}
		r.lines.Skip(n)
	}
}

// detect sets the dialect, with its format.
func (r *reader) detect(onDisk bool) (err error) {
	file := &dialect.File{
		Name: r.name, OnDisk: onDisk, Top: r.top(),
		Format: r.opts.Format, IsTable: r.opts.edgeListFlag() != "", Columns: slices.Concat(r.settings.Columns, r.settings.Costs),
	}
	if head := r.lines.Buffered(); bytes.Count(head[:min(len(head), 1024)], []byte{0}) > min(len(head), 1024)/8 {
		return errors.New("this is not a text file; if it is, name its character set with --encoding")
	}
	if r.dialect, err = dialect.Recognize(file); err != nil {
		return err
	}
	if len(file.Top) == 0 && r.lines.Ended() && r.opts.NodeFile == "" && r.dialect.NodeFile == "" {
		return errors.New("the file is empty")
	}
	if r.dialect.Format == "" {
		r.dialect.Format, err = r.metisOrEdges()
	}
	return err
}

// metisOrEdges tells apart the two formats that may hold nothing but numbers.
func (r *reader) metisOrEdges() (format string, err error) {
	namedEdges := dialect.NamedEdges(r.name)
	trial := &reader{lines: r.lines.Sample(), weights: new(numeral.Parser), arcs: new(arcList)}
	h, err := trial.metisHeader()
	if err != nil || h.nodes == 0 || h.arcs == 0 {
		return dialect.Edges, nil
	}
	headerLine := trial.lines.Number
	var rows uint64
	widths := map[int]bool{}
	for line := range bytes.Lines(trial.lines.Buffered()) {
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '%' {
			if len(bytes.Trim(line, "0123456789 \t.eE+-")) > 0 {
				return dialect.Edges, nil
			}
			width := 0
			for range bytes.FieldsSeq(line) {
				width++
			}
			widths[width] = true
			rows++
		}
	}
	fits := rows <= h.nodes
	if fits && r.lines.Ended() {
		fits = trial.metisBody(h) == nil
	} else if fits && len(widths) == 1 {
		for width := range widths {
			fits = uint64(width)*h.nodes == h.fields()
		}
	} else if len(widths) == 2 && widths[2] && widths[3] {
		fits = fits && h.fields() >= 2*h.nodes && h.fields() <= 3*h.nodes && !namedEdges
	}
	tableToo := len(widths) == 1 && widths[h.width]
	switch {
	case fits && tableToo && !namedEdges:
		return "", text.Errorf(headerLine, "this may be a METIS file or an edge list; say which with --format metis or --format edges")
	case fits && !tableToo, len(widths) > 2 && !namedEdges:
		return dialect.METIS, nil
	}
	return dialect.Edges, nil
}
