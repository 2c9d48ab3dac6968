package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Settings are the user's word on a layout. What is left open is zero.
type Settings struct {
	Splitter
	Header    string // yes or no
	Columns   []string
	Costs     []string
	NeedCosts bool   // one weight is not enough
	Direction string // a column, or none
}

// NewSettings checks the values of the flags of the same names.
func NewSettings(header, columns, costs, delimiter, comments, direction string) (Settings, error) {
	s := Settings{Splitter: Splitter{Comments: cmp.Or(comments, "#%")}, Header: header, Columns: splitList(columns), Costs: splitList(costs), Direction: direction}
	if header != "" && header != "yes" && header != "no" {
		return s, fmt.Errorf("--header is %q, but must be yes or no", header)
	}
	if comments == "none" {
		s.Comments = ""
	} else if strings.ContainsFunc(comments, func(r rune) bool { return r <= ' ' || r > '~' || r >= '0' && r <= '9' }) {
		return s, fmt.Errorf("--comments is %q, but must be none, or ASCII characters other than digits and blanks", comments)
	}
	switch {
	case delimiter == "":
	case delimiter == "tab" || delimiter == `\t` || delimiter == "\t":
		s.Delimiter = '\t'
	case delimiter == "space":
		s.Delimiter = Space
	case len(delimiter) == 1 && strings.Contains(" !#$%&*+,-/:;<=>?@\\^_|~\x01\x1f", delimiter):
		s.Delimiter = delimiter[0]
	default:
		return s, fmt.Errorf("--delimiter is %q, but must be tab, space, or one punctuation mark such as , ; or |", delimiter)
	}
	if n := len(s.Columns); n == 1 || n > 3 {
		return s, fmt.Errorf("--columns is %q, but must be FROM,TO or FROM,TO,WEIGHT", columns)
	} else if n == 3 && costs != "" {
		return s, fmt.Errorf("--columns is %q, but beside --costs must be FROM,TO", columns)
	}
	return s, nil
}

func splitList(list string) []string {
	if list == "" {
		return nil
	}
	return each(strings.Split(list, ","), strings.TrimSpace)
}

// columnNames returns those of the user's columns that are not numbers.
func (s Settings) columnNames() []string {
	return only(slices.Concat(s.Columns, s.Costs), func(column string) bool { return !isInteger(column) })
}

// namedIn reports whether the user named columns, and the fields have all those names.
func (s Settings) namedIn(fields []string) bool {
	names := s.columnNames()
	return len(names) > 0 && all(names, func(name string) bool { return indexFold(fields, name) >= 0 })
}
