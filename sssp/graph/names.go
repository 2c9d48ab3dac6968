package graph

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// names tells what each node is called: by text if that is set, else by ids, else base plus its number.
type names struct {
	base uint64
	ids  []uint64 // ascending
	text []string
}

// SetNames names node i names[i], and keeps the slice. The names must differ from each other.
func (g *Graph) SetNames(list []string) error {
	if len(list) != g.Nodes() {
		return fmt.Errorf("%d names for %d nodes", len(list), g.Nodes())
	}
	seen := make(map[string]bool, len(list))
	for _, name := range list {
		if seen[name] {
			return fmt.Errorf("two nodes are named %q", name)
		}
		seen[name] = true
	}
	g.names = names{text: list}
	return nil
}

// Name returns the name of a node, as the file has it.
func (g *Graph) Name(node uint32) string {
	if g.names.text != nil {
		return g.names.text[node]
	}
	return string(g.AppendName(nil, node))
}

// AppendName appends the name of a node to dst, fit for one cell of a table: tabs, line breaks and
// other control characters become Go escapes such as \t.
func (g *Graph) AppendName(dst []byte, node uint32) []byte {
	switch n := &g.names; {
	case n.text != nil:
		return appendEscaped(dst, n.text[node])
	case n.ids != nil:
		return strconv.AppendUint(dst, n.ids[node], 10)
	default:
		return strconv.AppendUint(dst, n.base+uint64(node), 10)
	}
}

func appendEscaped(dst []byte, s string) []byte {
	if !strings.ContainsFunc(s, unicode.IsControl) {
		return append(dst, s...)
	}
	for _, r := range s {
		if unicode.IsControl(r) {
			dst = append(dst, strings.Trim(strconv.QuoteRune(r), "'")...)
		} else {
			dst = append(dst, string(r)...)
		}
	}
	return dst
}

// Lookup returns the node of that name, spelled as [Graph.Name] or [Graph.AppendName] gives it.
// Names that are not numbers are searched one by one: for many lookups, build a map.
func (g *Graph) Lookup(name string) (node uint32, ok bool) {
	n := &g.names
	if n.text != nil {
		i := slices.Index(n.text, name)
		if i < 0 {
			name = norm.NFC.String(name)
			i = slices.IndexFunc(n.text, func(s string) bool { return string(appendEscaped(nil, s)) == name })
		}
		return uint32(max(i, 0)), i >= 0
	}
	id, err := strconv.ParseUint(name, 10, 64)
	if err != nil || strconv.FormatUint(id, 10) != name {
		return 0, false
	}
	if n.ids != nil {
		if i, found := slices.BinarySearch(n.ids, id); found {
			return uint32(i), true
		}
	} else if id >= n.base && id-n.base < uint64(g.Nodes()) {
		return uint32(id - n.base), true
	}
	return 0, false
}
