package graph

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// clean removes the differences that no reader of a name can see.
func (s *nodeSet) clean(spelling []byte, lines *text.Lines) (string, error) {
	name, err := lines.Decode(spelling)
	if err != nil {
		return "", err
	}
	name = strings.TrimFunc(name, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\u200b' })
	switch {
	case name == "":
		return "", errNoName
	case strings.ContainsRune(name, 0):
		return "", fmt.Errorf("the name %.40q holds a zero byte; the file is damaged, or needs an --encoding", name)
	case s.ids == "number":
		id, ok := spelledID(name)
		if !ok {
			return "", fmt.Errorf("the node %.40q is not a whole number of 64 bits, as --ids number asks", name)
		}
		return strconv.FormatUint(id, 10), nil
	}
	return norm.NFC.String(name), nil
}

// spelledID reads an id in another spelling, such as 007, 7.0 or 7e0.
func spelledID(name string) (id uint64, ok bool) {
	if name[0] > '9' {
		return 0, false
	}
	whole, zeros, _ := strings.Cut(strings.TrimPrefix(name, "+"), ".")
	if id, ok = numeral.Whole([]byte(whole)); ok && strings.Trim(zeros, "0") == "" {
		return id, true
	}
	x, err := strconv.ParseFloat(name, 64)
	return uint64(x), err == nil && x >= 0 && x < 1<<53 && x == math.Trunc(x) && numeral.Resembles(name)
}

// mayBeNoNode is true of what R, pandas, spreadsheets and databases write in an empty cell, or in a row of totals.
func mayBeNoNode(name string) bool {
	switch name {
	case "NA", "<NA>", "N/A", "n/a", "#N/A", "NaN", "nan", "None", "NULL", "null", `\N`,
		"Total", "TOTAL", "total", "Total:", "Totals", "Grand Total", "Subtotal", "Sum", "SUM", "Summe", "Gesamt", "rows)", "---":
		return true
	}
	return false
}

// checkSpelling looks for two names that may mean one node, and for a name that may mean none.
func (s *nodeSet) checkSpelling(notes *text.Notes) error {
	if s.ids != "" {
		return nil
	}
	var note string // the first says enough
	for i, name := range s.texts {
		id, ok := spelledID(name)
		if ok && !s.hasSmall(id) {
			_, ok = s.refs.find(idKey(id), nil)
		}
		if ok {
			if strings.ContainsAny(name, ".+") {
				return text.Errorf(s.textLines[i], "%.40s and %d may be one node or two; say which with --ids number or --ids text", name, id)
			}
			note = cmp.Or(note, fmt.Sprintf("took %.40s on line %d and %d for two nodes; --ids number makes them one", name, s.textLines[i], id))
		}
	}
	if words := len(s.texts); note == "" && words > 0 && words < s.count-words {
		note = fmt.Sprintf("took %.40q on line %d for the name of a node, though most nodes are numbers", s.texts[0], s.textLines[0])
	}
	if i := slices.IndexFunc(s.texts, mayBeNoNode); i >= 0 {
		note = cmp.Or(note, fmt.Sprintf("took %q on line %d for the name of one node; if it marks missing values or totals, delete its rows", s.texts[i], s.textLines[i]))
	}
	if note = cmp.Or(note, s.nearTwins()); note != "" {
		notes.Addf("%s", note)
	}
	return nil
}

// nearTwins finds a likely typing error. It leaves large sets alone, which programs write.
func (s *nodeSet) nearTwins() string {
	if len(s.texts) > 10_000 {
		return ""
	}
	seen := make(map[string]string, len(s.texts))
	for i, name := range s.texts {
		folded := strings.TrimRight(strings.ToLower(norm.NFKC.String(name)), ".")
		if twin, ok := seen[folded]; ok {
			return fmt.Sprintf("took %.40q on line %d and %.40q for two nodes, though they differ only in case, width or a last period", name, s.textLines[i], twin)
		}
		seen[folded] = name
	}
	return ""
}
