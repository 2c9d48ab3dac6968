package report

import (
	"bytes"
	_ "embed"
	"html/template"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// Page is an HTML page that needs no other file. All its strings are plain text.
type Page struct {
	Title    string
	Notes    []string // paragraphs under the title
	Sections []Section
}

// Section is a heading, then paragraphs, plots and tables. Each may be empty.
type Section struct {
	Heading string
	Notes   []string
	Plots   []Plot
	Tables  []Table
}

// Table is rows of text. Columns of numbers are aligned to the right.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]string
}

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{
	"text":    Printable,
	"numeric": Table.numeric,
	"word":    func(s string) bool { return !strings.Contains(s, " ") },
	"svg": func(p Plot) (template.HTML, error) {
		image, err := p.SVG() // gonum escapes the text in it
		return template.HTML(image), err
	},
}).Parse(pageSource))

// Write writes the page, or nothing if a plot cannot be drawn.
func (p Page) Write(w io.Writer) error {
	var page bytes.Buffer
	if err := pageTemplate.Execute(&page, p); err != nil {
		return err
	}
	_, err := page.WriteTo(w)
	return err
}

// numeric reports whether most cells of a column are short, and start with a digit or a sign.
func (t Table) numeric(column int) bool {
	numbers := 0
	for _, row := range t.Rows {
		if column < len(row) && len(row[column]) < 40 && strings.IndexAny(row[column], "0123456789-<>") == 0 {
			numbers++
		}
	}
	return 2*numbers >= len(t.Rows)
}

// Printable spells out control characters, as Go would quote them.
func Printable(s string) string {
	var out strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
