package graph

import (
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

var (
	// isTotal is true of the label of a row of totals, and of psql's "(2 rows)".
	isTotal = oneOf("Total", "TOTAL", "total", "Total:", "Totals", "Grand Total", "Grand total", "Subtotal", "Sum", "SUM", "Summe", "Gesamt", "rows)")
	// isMissing is true of what R, pandas, spreadsheets and databases write in an empty cell.
	isMissing = oneOf("NA", "<NA>", "N/A", "n/a", "#N/A", "NaN", "nan", "None", "NULL", "null", `\N`)
)

func oneOf(names ...string) func(string) bool {
	return func(name string) bool { return slices.Contains(names, name) }
}

// checkSpelling looks for two names that may mean one node, and for a name that may mean none.
// It remarks on the first only.
func (s *nodeSet) checkSpelling(remarks *text.Notes) error {
	var remark string
	for i := 0; i < len(s.texts) && s.ids == ""; i++ {
		name, line := s.texts[i], s.textLines[i]
		id, twin := spelledID(name)
		if twin && !s.hasSmall(id) {
			_, twin = s.refs.find(idKey(id), nil)
		}
		switch {
		case twin && strings.ContainsAny(name, ".+"):
			return text.Errorf(line, "%.40s and %d may be one node or two; say which with --ids number or --ids text", name, id)
		case remark != "":
		case twin:
			remark = fmt.Sprintf("took %.40s on line %d and %d for two nodes, which --ids number makes one", name, line, id)
		case isMissing(name) || isTotal(name) || 2*len(s.texts) < s.count: // or a word among numbers
			remark = fmt.Sprintf("took %.40q on line %d for a node; if it marks a missing value or totals, delete its rows", name, line)
		}
	}
	if remark != "" {
		*remarks = append(*remarks, remark)
	}
	return nil
}
