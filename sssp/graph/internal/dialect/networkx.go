package dialect

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
)

// maxKeys bounds the columns that dictionaries can make.
const maxKeys = 200

var (
	errNoAttributes = errors.New("expected two nodes and NetworkX's {'key': value}; write names that hold blanks with another delimiter")
	errLateWeight   = errors.New("the first rows have no 'weight', but this one has; use --columns 1,2,weight")
)

var networkXRow = regexp.MustCompile(`^([^{]+?)([ \t]|[,;|] ?)\{(?:\}$|'[^']*': )`)

// networkX ends each row with a Python dictionary, whose keys become the columns.
func networkX(f *File, d *Dialect) {
	rows := slices.DeleteFunc(slices.Clone(f.Top), func(l Line) bool { return l.Text[0] == '#' || l.Text[0] == '%' })
	if len(rows) == 0 {
		return
	}
	first := networkXRow.FindStringSubmatch(rows[0].Text)
	if first == nil {
		return
	}
	if cells := strings.Split(first[1], first[2]); len(cells) > 2 && numeral.Resembles(cells[2]) {
		return // a table with a weight, and a column of JSON
	}
	a := &attributes{delimiter: first[2]}
	for _, row := range rows {
		_, _ = a.parse([]byte(row.Text), a.learn) // a fault is reported when the row is rewritten
	}
	if a.keys == nil || slices.Contains(f.Columns, "weight") && !slices.Contains(a.keys, "weight") {
		a.keys = append(a.keys, "weight")
	}
	d.Format, d.Delimiter, d.Rewrite = Edges, a.delimiter[0], a.rewrite
	d.Header = append([]string{"source", "target"}, a.keys...)
}

// attributes turns rows such as "a b {'weight': 2, 'name': 'x'}" into rows with a cell for each key.
type attributes struct {
	delimiter string // a mark, and perhaps a blank
	keys      []string
	values    [][]byte
	row       []byte
}

// learn makes a column of a new key.
func (a *attributes) learn(key, _ []byte) {
	if len(a.keys) < maxKeys && !slices.Contains(a.keys, string(key)) {
		a.keys = append(a.keys, string(key))
	}
}

func (a *attributes) rewrite(row []byte) ([]byte, error) {
	a.values = a.values[:0]
	for _, key := range a.keys {
		if a.values = append(a.values, nil); key == "weight" {
			a.values[len(a.values)-1] = []byte("1") // as NetworkX's own searches take it
		}
	}
	var late error
	nodes, ok := a.parse(row, func(key, value []byte) {
		if i := slices.IndexFunc(a.keys, func(k string) bool { return k == string(key) }); i >= 0 {
			a.values[i] = value
		} else if string(key) == "weight" {
			late = errLateWeight
		}
	})
	from, to, _ := bytes.Cut(nodes, []byte(a.delimiter))
	if i := bytes.Index(nodes, []byte(")"+a.delimiter+"(")); i >= 0 && nodes[0] == '(' { // tuples, as in a grid
		from, to = nodes[:i+1], nodes[i+1+len(a.delimiter):]
	} else if !ok || len(to) == 0 || bytes.Contains(to, []byte(a.delimiter)) {
		return nil, errNoAttributes
	}
	a.row = a.row[:0]
	a.cell(from)
	a.cell(to)
	for _, value := range a.values {
		a.cell(value)
	}
	return a.row, late
}

func (a *attributes) cell(value []byte) {
	a.row = append(a.row, '"')
	for _, c := range value {
		if a.row = append(a.row, c); c == '"' {
			a.row = append(a.row, c)
		}
	}
	a.row = append(a.row, '"', a.delimiter[0])
}

// parse calls visit for each item of the dictionary, and returns what stands before it.
func (a *attributes) parse(row []byte, visit func(key, value []byte)) (nodes []byte, ok bool) {
	nodes, items, found := bytes.Cut(bytes.TrimSpace(row), []byte(a.delimiter+"{"))
	var key []byte
	var quote byte
	for i, start, depth := 0, 0, 0; found && i < len(items); i++ {
		switch c := items[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{' || c == '<':
			depth++
		case depth > 0:
			if c == ')' || c == ']' || c == '}' || c == '>' {
				depth--
			}
		case c == ':' && key == nil:
			key, start = literal(items[start:i]), i+1
		case c == ',' || c == '}':
			if key != nil {
				visit(key, literal(items[start:i]))
			}
			if key, start = nil, i+1; c == '}' && start == len(items) {
				return bytes.TrimSpace(nodes), true
			}
		}
	}
	return nil, false
}

// literal strips the quotes of a string, and the type that NumPy writes around a number.
func literal(b []byte) []byte {
	b = bytes.TrimSpace(b)
	if _, number, ok := bytes.Cut(b, []byte("(")); ok && bytes.HasPrefix(b, []byte("np.")) {
		b = bytes.TrimSuffix(number, []byte(")"))
	}
	return bytes.Trim(b, `'"`)
}
