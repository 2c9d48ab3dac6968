package dialect

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// count reads digits. Too many of them give the largest number.
func count(digits string) uint64 {
	n, _ := strconv.ParseUint(digits, 10, 64)
	return n
}

func (d *Dialect) promise(rows string, line int64) {
	d.Rows, d.RowsBy = count(rows), fmt.Sprintf("line %d promises; to read it anyway, use --skip-lines %[1]d", line)
}

// excel may name its delimiter in a first line, "sep=;".
func excel(f *File, d *Dialect) {
	if first := strings.Trim(joinFirst(1, f.Top), "\"\n"); len(first) <= 5 && strings.HasPrefix(strings.ToLower(first), "sep=") {
		d.Format, d.Preamble = Edges, f.Top[0].Number
		if len(first) == 5 { // a blank one was trimmed, and is found again
			d.Delimiter = first[4]
		}
	}
}

var (
	snapCounts     = regexp.MustCompile(`^[#%]\s*Nodes:\s*[0-9]+\s+Edges:\s*([0-9]+)`)
	snapUndirected = regexp.MustCompile(`^[#%]\s*(?i:undirected graph|sym\b)`)
)

// snap describes the graph in its opening comments.
func snap(f *File, d *Dialect) {
	for _, line := range f.Top {
		if counts := snapCounts.FindStringSubmatch(line.Text); counts != nil && d.Rows == 0 {
			d.promise(counts[1], line.Number)
		} else if snapUndirected.MatchString(line.Text) {
			d.CalledBoth = line.Number
		} else if c := line.Text[0]; c >= '0' && c <= '9' {
			break
		}
	}
}

var (
	konectKind   = regexp.MustCompile(`^%\s*(sym|asym|bip)\s+([a-z]+)\n`)
	konectCounts = regexp.MustCompile(`^%\s*([0-9]+)\s+([0-9]+)\s+([0-9]+)$`)
)

// konect starts with "% KIND WEIGHTS", and often "% ROWS LEFT RIGHT".
func konect(f *File, d *Dialect) {
	kind := konectKind.FindStringSubmatch(joinFirst(1, f.Top))
	if kind == nil || len(f.Top) < 2 {
		return
	}
	d.Format = Edges
	if counts := konectCounts.FindStringSubmatch(f.Top[1].Text); counts != nil {
		d.promise(counts[1], f.Top[1].Number)
		d.Nodes = max(count(counts[2]), count(counts[3]))
	}
	if kind[2] == "positive" && f.Columns == nil {
		d.Columns = []string{"1", "2"}
		d.Remarks.Addf(`under "positive" on line %d, a third column counts parallel edges`, f.Top[0].Number)
	}
	switch kind[1] {
	case "sym":
		d.Undirected, d.CalledBoth = fmt.Sprint("line ", f.Top[0].Number), 0
	case "bip":
		d.Remarks.Addf("line %d calls the graph bipartite, and its two sides share ids: node 1 of one was merged with node 1 of the other; rename one side to keep them apart", f.Top[0].Number)
	}
}

var dimacsArc = regexp.MustCompile(`^[aA]\s+[0-9]+\s+[0-9]+\s+\S+$`)

// dimacsWithoutProblem reads "a FROM TO WEIGHT" as an edge list, since no line declares the nodes.
func dimacsWithoutProblem(f *File, d *Dialect) {
	lines := f.telling()
	if d.Format != DIMACS && d.Format != "" || len(lines) == 0 || slices.ContainsFunc(lines, func(l Line) bool { return !dimacsArc.MatchString(l.Text) }) {
		return
	}
	d.Format, d.Delimiter, d.Comments, d.NumericIDs = Edges, ' ', "cC", true
	d.Header = []string{"from", "to", "weight"}
	d.Rewrite = func(row []byte) ([]byte, error) {
		if row = bytes.TrimSpace(row); len(row) < 2 || row[0]|0x20 != 'a' || row[1] > ' ' {
			return nil, fmt.Errorf(`expected "a FROM TO WEIGHT", but found %.60q`, row)
		}
		return row[2:], nil
	}
}

// ldbc puts the nodes of NAME.e in NAME.v, and describes both in NAME.properties.
func ldbc(f *File, d *Dialect) error {
	if !f.OnDisk || Extension(f.Name) != ".e" {
		return nil
	}
	stem := f.Name[:strings.LastIndex(strings.ReplaceAll(f.Name, "E", "e"), ".e")]
	for _, ext := range []string{".v.gz", ".V", ".v"} {
		if _, err := os.Stat(stem + ext); err == nil {
			d.Format, d.NodeFile = Edges, stem+ext
		}
	}
	path := stem + ".properties"
	properties, err := readProperties(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	} else if err != nil {
		return text.Errorf(0, "%s: %w", path, err)
	}
	d.Format = Edges
	if strings.EqualFold(properties["directed"], "false") {
		d.Undirected = path
	}
	d.Rows, d.RowsBy = count(properties["meta.edges"]), path+" promises"
	if names := properties["edge-properties.names"]; names != "" {
		d.Header = append([]string{"source", "target"}, strings.Fields(strings.ReplaceAll(names, ",", " "))...)
		if weight := properties["sssp.weight-property"]; slices.Contains(d.Header, weight) {
			d.Columns = []string{"1", "2", weight}
		} else if weight != "" {
			return text.Errorf(0, "%s takes the weights from %.40q, which is not among its edge-properties.names", path, weight)
		}
	}
	return nil
}

var ldbcProperty = regexp.MustCompile(`^\s*graph\.\S+?\.(directed|meta\.edges|edge-properties\.names|sssp\.weight-property)\s*[=:]\s*(.*?)\s*$`)

func readProperties(path string) (map[string]string, error) {
	properties := map[string]string{}
	return properties, text.EachLine(path, nil, nil, func(line []byte, in *text.Lines) error {
		if p := ldbcProperty.FindStringSubmatch(string(line)); p != nil {
			if old, twice := properties[p[1]]; twice && old != p[2] {
				return fmt.Errorf("line %d gives %s a second value; keep one graph in each such file", in.Number, p[1])
			}
			properties[p[1]] = p[2]
		}
		return nil
	})
}

var tntpTag = regexp.MustCompile(`^<([A-Z ]+)>\s*([0-9]*)`)

// tntp has tags such as "<NUMBER OF LINKS> 76" above rows that end in a semicolon.
func tntp(f *File, d *Dialect) error {
	end := slices.IndexFunc(f.Top, func(l Line) bool { return strings.HasPrefix(l.Text, "<END OF METADATA>") })
	if end < 0 {
		return nil
	}
	for _, line := range f.Top[:end] {
		switch tag := tntpTag.FindStringSubmatch(line.Text); {
		case tag == nil:
		case tag[1] == "NUMBER OF NODES":
			d.Nodes = count(tag[2])
		case tag[1] == "NUMBER OF LINKS":
			d.promise(tag[2], line.Number)
		case tag[1] == "FIRST THRU NODE" && count(tag[2]) > 1:
			d.Remarks.Addf("line %d bars routes through the nodes below %s, but they were read like any other", line.Number, tag[2])
		case tag[1] == "TOTAL OD FLOW":
			return text.Errorf(line.Number, "this is a TNTP table of trips; the graph is in the file whose name ends in _net.tntp")
		}
	}
	d.Format, d.Preamble, d.Delimiter, d.Comments, d.Columns = Edges, f.Top[end].Number, ' ', "~", []string{"1", "2", "length"}
	d.Rewrite = func(row []byte) ([]byte, error) { return bytes.TrimRight(row, "; \t"), nil }
	d.Header = tntpHeader(f.Top[end+1:])
	if f.Columns == nil {
		d.Remarks.Addf("--columns 1,2,free_flow_time takes the links' time")
	}
	return nil
}

// tntpHeader returns the usual names, unless the line above the rows plainly gives others.
// Older files spell theirs with blanks and units, which only tabs can part.
func tntpHeader(lines []Line) []string {
	usual := strings.Fields("init_node term_node capacity length free_flow_time b power speed toll link_type")
	if len(lines) < 2 {
		return usual
	}
	line, width := strings.Trim(lines[0].Text, "~; \t"), len(strings.Fields(strings.TrimRight(lines[1].Text, "; \t")))
	names := strings.Fields(line)
	if len(names) != width && strings.Contains(line, " ") && strings.Contains(line, "\t") {
		names = strings.Split(line, "\t")
	}
	for i, name := range names {
		name, _, _ = strings.Cut(strings.ToLower(name), "(")
		names[i] = strings.Join(strings.Fields(name), "_")
	}
	if at := slices.Index(names, "length"); at >= 0 && (names[0] == "init_node" || len(names) == width && at != slices.Index(usual, "length")) {
		return names
	}
	return usual
}
