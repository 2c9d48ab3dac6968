package graph

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

const (
	formatDIMACS = "dimacs"
	formatMTX    = "mtx"
	formatMETIS  = "metis"
	formatEdges  = "edges"
)

var formatOfExtension = map[string]string{
	".gr": formatDIMACS, ".dimacs": formatDIMACS,
	".mtx": formatMTX, ".mm": formatMTX,
	".graph": formatMETIS, ".metis": formatMETIS,
	".csv": formatEdges, ".tsv": formatEdges, ".el": formatEdges, ".wel": formatEdges,
	".e": formatEdges, ".edges": formatEdges, ".edgelist": formatEdges,
}

// extension returns that of a file, in lower case, and from before any ".gz".
func extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

var (
	mtxBanner   = regexp.MustCompile(`(?i)^%%? ?MatrixMarket\s+(?:matrix|vector)`)
	dimacsLine  = regexp.MustCompile(`(?i)^p\s+(?:sp|edge|col|max|min|asn|tw|cnf)\s+[-+]?[0-9]+\s+[-+]?[0-9]+$`)
	otherFormat = regexp.MustCompile(`(?i)^(?:<\?xml|<!doctype|<html|<graphml|<gexf|[{\[]\s*(?:$|[{\[]|"[^"]*"\s*:)|\*vertices|(?:strict )?(?:di)?graph\b.*[{\[]$|version https://git-lfs)`)
)

// isRemark reports whether a trimmed line is blank, or a comment in any of the formats.
func isRemark(line []byte) bool {
	return len(line) == 0 || line[0] == '#' || line[0] == '%' ||
		line[0]|0x20 == 'c' && (len(line) == 1 || line[1] == ' ' || line[1] == '\t')
}

// top buffers the file past its opening comments, and returns the first lines that are not blank, trimmed.
func (r *reader) top() (lines [][]byte) {
	const wanted, maxBytes = 50, 16 << 20
	for {
		lines = lines[:0]
		telling := 0
		for line := range bytes.Lines(r.lines.Buffered()) {
			if line = bytes.TrimSpace(line); len(line) > 0 {
				lines = append(lines, line)
			}
			if !isRemark(line) {
				if telling++; telling == wanted {
					return lines
				}
			}
		}
		if r.lines.Ended() || len(r.lines.Buffered()) > maxBytes {
			return lines
		}
		r.lines.More()
	}
}

// detect trusts the user first, then a line that only one format has, then the extension.
func (r *reader) detect() (format string, err error) {
	top := r.top()
	if len(top) == 0 && r.lines.Ended() && r.nodeFile == "" {
		return "", errors.New("the file is empty")
	}
	if head := r.lines.Buffered(); bytes.Count(head[:min(len(head), 1024)], []byte{0}) > min(len(head), 1024)/8 {
		return "", errors.New("this is not a text file; if it is, name its character set with --encoding")
	}
	switch format = strings.ToLower(r.opts.Format); format {
	case formatDIMACS, formatMTX, formatMETIS, formatEdges:
		return format, nil
	case "", "auto":
	default:
		if format = formatOfExtension["."+format]; format == "" {
			return "", text.Errorf(0, "--format is %q, but must be dimacs, mtx, metis or edges", r.opts.Format)
		}
		return format, nil
	}
	for i, line := range top {
		switch {
		case mtxBanner.Match(line):
			return formatMTX, nil
		case dimacsLine.Match(line):
			return formatDIMACS, nil
		case i == 0 && otherFormat.Match(line):
			return "", fmt.Errorf("%.40q starts no DIMACS, Matrix Market, METIS or edge list file; convert it, or set --format", line)
		}
	}
	format = formatOfExtension[r.ext]
	switch {
	case format != "" && format != formatEdges:
		return format, nil
	case r.opts.edgeListFlag() != "":
		return formatEdges, nil
	}
	return r.metisOrEdges(format == formatEdges)
}

// metisOrEdges tells apart the two formats that may hold nothing but numbers.
func (r *reader) metisOrEdges(namedEdges bool) (format string, err error) {
	trial := &reader{lines: r.lines.Sample(), weights: new(numeral.Parser)}
	h, err := trial.metisHeader()
	if err != nil || h.nodes == 0 || h.arcs == 0 {
		return formatEdges, nil
	}
	headerLine := trial.lines.Number
	var rows uint64
	widths := map[int]bool{}
	for line := range bytes.Lines(trial.lines.Buffered()) {
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '%' {
			if len(bytes.Trim(line, "0123456789 \t.eE+-")) > 0 {
				return formatEdges, nil
			}
			widths[len(bytes.Fields(line))] = true
			rows++
		}
	}
	fits := rows <= h.nodes
	if fits && r.lines.Ended() {
		_, err := trial.metisBody(h)
		fits = err == nil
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
		return formatMETIS, nil
	}
	return formatEdges, nil
}
