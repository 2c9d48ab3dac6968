// Command gen writes the two implementations of seq.Order from one template.
package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"go/format"
	"log"
	"os"
	"text/template"
)

//go:embed order.tmpl
var source string

type variant struct {
	Type, Imports string
	// Shallow is how deep an insert may go before a binary search pays.
	Shallow string
	file    string
	// These are formats over the two operands. Only strictlyLess is sure to be false for equal keys.
	less, lessBit, strictlyLess string
}

var variants = []variant{
	{
		Type: "orderedKeys", Imports: `"cmp"`, Shallow: "64", file: "order_ordered.go",
		less: "cmp.Less(%s, %s)", strictlyLess: "cmp.Less(%s, %s)",
		// cmp.Less without its branches. For integers the NaN term compiles away.
		lessBit: "(bit(%[1]s < %[2]s) | bit(%[1]s != %[1]s)&bit(%[2]s == %[2]s))",
	},
	{
		Type: "funcKeys", Shallow: "12", file: "order_func.go",
		less:         "o.compare(%s, %s) < 0",
		lessBit:      "bit(o.compare(%s, %s) < 0)",
		strictlyLess: "o.compare(%[1]s, %[2]s) < 0 && o.compare(%[2]s, %[1]s) >= 0",
	},
}

func main() {
	for _, v := range variants {
		if err := v.write(); err != nil {
			log.Fatalf("%s: %v", v.file, err)
		}
	}
}

func (v variant) write() error {
	tmpl, err := template.New(v.file).Funcs(template.FuncMap{
		"less":         func(a, b string) string { return fmt.Sprintf(v.less, a, b) },
		"lessBit":      func(a, b string) string { return fmt.Sprintf(v.lessBit, a, b) },
		"strictlyLess": func(a, b string) string { return fmt.Sprintf(v.strictlyLess, a, b) },
	}).Parse(source)
	if err != nil {
		return err
	}
	var out bytes.Buffer
	if err := tmpl.Execute(&out, v); err != nil {
		return err
	}
	code, err := format.Source(out.Bytes())
	if err != nil {
		return err
	}
	return os.WriteFile(v.file, code, 0o644)
}
