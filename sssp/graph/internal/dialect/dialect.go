// Package dialect recognises who wrote a graph file, and says what follows from that.
// It goes by the file's name and first lines.
package dialect

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// The formats that have a reader.
const (
	DIMACS = "dimacs"
	MTX    = "mtx"
	METIS  = "metis"
	Edges  = "edges"
)

// A Line is one of the first of a file.
type Line struct {
	Number int64
	Text   string
}

// A File is what is known before its format is.
type File struct {
	Name    string
	OnDisk  bool     // Name is a path, so other files may lie beside it
	Top     []Line   // its first lines that are not blank, trimmed
	Format  string   // the user's word
	IsTable bool     // the user set an option that only an edge list has
	Columns []string // the names of the columns that the user chose
}

// A Dialect is what a file's writer settles. All after Format is for edge lists, and may be zero.
type Dialect struct {
	Format string // "" if only the numbers can tell METIS from an edge list

	Preamble      int64 // the last line that is no part of the table
	Delimiter     byte
	Comments      string                           // more characters that start a comment
	Rewrite       func(row []byte) ([]byte, error) // makes a plain row of the writer's, valid until the next call
	Header        []string                         // names the columns of a table that has no header
	Columns       []string                         // as --columns would give them
	ThirdIsWeight bool
	NumericIDs    bool
	Undirected    string     // who says that each row leads both ways
	CalledBoth    int64      // the line of a comment that only calls the graph undirected
	Remarks       text.Notes // choices to tell the user of

	NodeFile string
	Nodes    uint64 // the ids from 1 to this are nodes
	Rows     uint64 // a file with fewer is truncated
	RowsBy   string // who promises them
}

var formatOfExtension = map[string]string{
	".gr": DIMACS, ".dimacs": DIMACS,
	".mtx": MTX, ".mm": MTX,
	".graph": METIS, ".metis": METIS,
	".csv": Edges, ".tsv": Edges, ".el": Edges, ".wel": Edges, ".e": Edges, ".edges": Edges, ".edgelist": Edges,
}

// Extension returns that of a file, in lower case, and from before any ".gz".
func Extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

// NamedEdges reports whether a file has the extension of an edge list. METIS files go by such names too.
func NamedEdges(name string) bool { return formatOfExtension[Extension(name)] == Edges }

// MTXBanner matches the first line of a Matrix Market file.
var MTXBanner = regexp.MustCompile(`(?i)^%%? ?MatrixMarket\s+(?:matrix|vector)`)

var dimacsLine = regexp.MustCompile(`(?i)^p\s+sp\s+[-+]?[0-9]+\s+[-+]?[0-9]+$`)

// IsRemark reports whether a trimmed line is blank, or a comment in any of the formats.
func IsRemark[S string | []byte](line S) bool {
	return len(line) == 0 || line[0] == '#' || line[0] == '%' ||
		line[0]|0x20 == 'c' && (len(line) == 1 || strings.IndexByte(" \t-=*", line[1]) >= 0)
}

// telling returns the first lines that are no remarks.
func (f *File) telling() []Line {
	return slices.DeleteFunc(slices.Clone(f.Top), func(l Line) bool { return IsRemark(l.Text) })
}

// Recognize trusts the user first, then a line that only one format has, then the extension.
func Recognize(f *File) (*Dialect, error) {
	format, err := f.format()
	if err != nil {
		return nil, err
	}
	ext := Extension(f.Name)
	d := &Dialect{Format: format, ThirdIsWeight: ext == ".wel" || ext == ".e"}
	if dimacsWithoutProblem(f, d); d.Format != "" && d.Format != Edges {
		return d, nil
	}
	// Each of these knows an edge list by its name and first lines, and fills in d if the file is of its writer.
	excel(f, d)
	snap(f, d)
	konect(f, d)
	err = cmp.Or(ldbc(f, d), tntp(f, d))
	networkX(f, d)
	return d, err
}

// format returns "" for a file that may be METIS or an edge list.
func (f *File) format() (string, error) {
	if given := strings.ToLower(f.Format); given != "" && given != "auto" {
		if format := formatOfExtension["."+given]; format != "" { // each format's name is one of its extensions
			return format, nil
		}
		return "", text.Errorf(0, "--format is %q, but must be dimacs, mtx, metis or edges", f.Format)
	}
	for _, line := range f.Top {
		if MTXBanner.MatchString(line.Text) {
			return MTX, nil
		} else if dimacsLine.MatchString(line.Text) {
			return DIMACS, nil
		}
	}
	if err := f.refuseForeign(); err != nil {
		return "", err
	}
	if format := formatOfExtension[Extension(f.Name)]; format != "" && format != Edges {
		return format, nil
	}
	if f.IsTable {
		return Edges, nil
	}
	return "", nil
}
