package table

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// An unclearError is that of a file whose columns the user must name.
type unclearError struct {
	error
	flag    string
	columns []string
}

// Remedy returns a flag and its likeliest value, of which a command can make an example.
func (e unclearError) Remedy() (flag, value string) { return e.flag, strings.Join(e.columns, ",") }

func (e unclearError) Unwrap() error { return e.error }

// askForColumns suggests the columns as they are set.
func (l *Layout) askForColumns(withWeight bool, problem string) error {
	form, columns := "FROM,TO", l.used()[:2]
	if withWeight {
		form, columns = "FROM,TO,WEIGHT, or FROM,TO for weights of 1", l.used()[:min(3, len(l.used()))]
	}
	return l.ask("--columns", columns, problem+"; name the columns with --columns "+form)
}

func (l *Layout) askForCosts() error {
	columns := l.otherNumbers()
	for _, m := range []meaning{ignored, unknown} {
		if named := only(columns, func(c int) bool { return meaningOf(l.Header.at(c)) != m }); len(named) >= 2 {
			columns = named
		}
	}
	if len(columns) < 2 {
		return text.Errorf(l.Start(), "%s has fewer than two columns of numbers for --costs to name", l.top())
	}
	return l.ask("--costs", columns[:2], "does not tell which columns are the costs; name them with --costs")
}

func (l *Layout) ask(flag string, columns []int, problem string) error {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = l.Header.at(column)
		// A name serves only if the flag would lead back to its column.
		if !isWord(names[i]) || indexFold(l.Header.Fields, names[i]) != column || strings.TrimSpace(names[i]) != names[i] ||
			strings.ContainsFunc(names[i], func(r rune) bool { return r == ',' || !unicode.IsPrint(r) }) {
			names[i] = strconv.Itoa(column + 1)
		}
	}
	return unclearError{text.Errorf(cmp.Or(l.Header.Line, l.Start()), "%s %s", l.top(), problem), flag, names}
}

// top quotes the header for a message, or else the first row.
func (l *Layout) top() string {
	if l.Header.Fields == nil {
		return fmt.Sprintf("the first row %.200q", strings.Join(l.Sample[0].Fields, ","))
	}
	return fmt.Sprintf("the header %.1000q", strings.Join(l.Header.Fields, ","))
}

// Name returns what messages call the columns.
func (l *Layout) Name(columns ...int) string {
	return strings.Join(each(columns, func(column int) string {
		if name := l.Header.at(column); name != "" {
			return fmt.Sprintf("%.40q", name)
		}
		return fmt.Sprint("column ", column+1)
	}), " and ")
}
