package table

import (
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
)

// A Row is one of the first rows of an edge list, split into its fields.
type Row struct {
	Line           int64
	Fields         []string // nil if the row cannot be split
	quoted, padded bool     // its line starts with a quote; its line ends in an empty field
}

// at returns the field in a column, or "" if the row has no such column.
func (r Row) at(column int) string {
	if column < 0 || column >= len(r.Fields) {
		return ""
	}
	return r.Fields[column]
}

// Rows are in the order of the file.
type Rows []Row

// Column returns the field of each row.
func (rows Rows) Column(column int) []string {
	return each(rows, func(r Row) string { return r.at(column) })
}

// Any reports whether a column has such a field.
func (rows Rows) Any(column int, is func(string) bool) bool {
	return slices.ContainsFunc(rows, func(r Row) bool { return is(r.at(column)) })
}

// distinct counts the rows that two columns tell apart.
func (rows Rows) distinct(a, b int) int {
	seen := map[[2]string]bool{}
	for _, r := range rows {
		seen[[2]string{r.at(a), r.at(b)}] = true
	}
	return len(seen)
}

// overlap reports whether such a field stands in column a of one row and in column b of another.
func (rows Rows) overlap(a, b int, is func(string) bool) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		seen[r.at(a)] = seen[r.at(a)] || r.at(a) != r.at(b)
	}
	return rows.Any(b, func(s string) bool { return seen[s] && is(s) })
}

// square reports whether the rows are as many as their columns from first on, with zeros down the diagonal.
func (rows Rows) square(first int) bool {
	for i, r := range rows {
		if x, err := strconv.ParseFloat(r.at(first+i), 64); len(r.Fields) != first+len(rows) || err != nil || x != 0 {
			return false
		}
	}
	return len(rows) > 1
}

// timestamps reports whether a column holds only Unix times from 1990 to 2036, in seconds or
// milliseconds, or only dates such as 20240131. A column of round numbers is taken for weights.
func (rows Rows) timestamps(column int) bool {
	round := true
	for _, r := range rows {
		x, err := strconv.ParseFloat(r.at(column), 64)
		if x >= 1e11 {
			x /= 1000
		}
		_, notDate := time.Parse("20060102", r.at(column))
		if err != nil || !(x >= 6.3e8 && x <= 2.1e9) && (notDate != nil || x < 1900_00_00 || x > 2100_00_00) {
			return false
		}
		round = round && int64(x)%1e8 < 10
	}
	return !round
}

// These tell the kind of a field.
var (
	isWhole    = regexp.MustCompile(`^[0-9]+$`).MatchString
	isInteger  = regexp.MustCompile(`^[-+]?[0-9]{1,18}$`).MatchString
	isFraction = regexp.MustCompile(`^[0-9]*[.,][0-9]*[1-9][0-9]*$`).MatchString
	isDate     = regexp.MustCompile(`^[0-9]+[-/][0-9]+[-/][0-9]|^[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4}`).MatchString
	isArrow    = regexp.MustCompile(`^<?(?:-+|=+)>?$`).MatchString
	hasAmount  = regexp.MustCompile(`^[-+−$€£]? ?[.,]?[0-9]`).MatchString
	// isValue is true of what stands in a column of numbers, even by mistake, and never heads one.
	isValue = regexp.MustCompile(`^(?i)(?:[-+−$€£]?[.,]?[0-9].*|[-+]?(?:nan|inf|infinity)|n/?a|null|none|nil|[-?]|#.+[!?a])$`).MatchString
)

// isQuantity also takes "5 km", so that such a column is refused and not ignored.
func isQuantity(s string) bool { return hasAmount(s) && !isDate(s) }

func isFilled(s string) bool { return s != "" }

func isWord(s string) bool { return s != "" && !numeral.Resembles(s) }

// countsUp reports whether there are several fields, and they count up from first.
func countsUp(fields []string, first int) bool {
	for i, field := range fields {
		if field != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(fields) > 1
}

// numbered reports whether the first column counts the rows.
func (rows Rows) numbered() bool { return countsUp(rows.Column(0), 0) || countsUp(rows.Column(0), 1) }

func all[T any](list []T, is func(T) bool) bool {
	return !slices.ContainsFunc(list, func(x T) bool { return !is(x) })
}

// each returns the result of f for each item.
func each[T, R any](list []T, f func(T) R) []R {
	results := make([]R, len(list))
	for i, x := range list {
		results[i] = f(x)
	}
	return results
}

// only returns the items that are such.
func only[T any](list []T, is func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(x T) bool { return !is(x) })
}

// prefer returns the items that are such, or all of them if none is.
func prefer[T any](list []T, is func(T) bool) []T {
	if such := only(list, is); len(such) > 0 {
		return such
	}
	return list
}

// indexes returns those below n that are such.
func indexes(n int, is func(i int) bool) (such []int) {
	for i := range n {
		if is(i) {
			such = append(such, i)
		}
	}
	return such
}

// where returns the indexes at which a list has one of the values.
func where[T comparable](list []T, oneOf ...T) []int {
	return indexes(len(list), func(i int) bool { return slices.Contains(oneOf, list[i]) })
}
