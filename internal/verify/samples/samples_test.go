package samples

import (
	"fmt"
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var goBlock = regexp.MustCompile("(?ms)^ *```go\\s*\n(.*?)^ *```")

// flatten drops indentation and blank lines.
func flatten(text string) string {
	flat := "\n"
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 {
			flat += strings.Join(words, " ") + "\n"
		}
	}
	return flat
}

// runningExamples returns the files named example*_test.go, without each Example
// that go test only compiles, for want of an output comment.
func runningExamples(t *testing.T, tree fs.FS) (texts []string) {
	require.NoError(t, fs.WalkDir(tree, ".", func(name string, _ fs.DirEntry, err error) error {
		if matches, _ := path.Match("example*_test.go", path.Base(name)); err != nil || !matches {
			return err
		}
		text, err := fs.ReadFile(tree, name)
		require.NoError(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ParseComments)
		require.NoError(t, err)
		for _, example := range doc.Examples(file) {
			for _, declaration := range file.Decls {
				if f, ok := declaration.(*ast.FuncDecl); ok && f.Name.Name == "Example"+example.Name && example.Output == "" && !example.EmptyOutput {
					clear(text[f.Pos()-file.FileStart : f.End()-file.FileStart])
				}
			}
		}
		texts = append(texts, flatten(string(text)))
		return nil
	}))
	return texts
}

// strays returns where page has Go that is not consecutive lines of one of examples.
func strays(t *testing.T, tree fs.FS, page string, examples []string) (found []string) {
	text, err := fs.ReadFile(tree, page)
	require.NoError(t, err)
	for _, at := range goBlock.FindAllSubmatchIndex(text, -1) {
		sample := flatten(string(text[at[2]:at[3]]))
		if !slices.ContainsFunc(examples, func(example string) bool { return strings.Contains(example, sample) }) {
			found = append(found, fmt.Sprintf("%s:%d", page, 1+strings.Count(string(text[:at[0]]), "\n")))
		}
	}
	return found
}

func TestEverySampleIsPartOfAnExample(t *testing.T) {
	tree := os.DirFS("../../..")
	pages, err := fs.Glob(tree, "docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	examples := runningExamples(t, tree)
	for _, page := range append(pages, "README.md", "ARCHITECTURE.md", "CONTRIBUTING.md") {
		assert.Empty(t, strays(t, tree, page, examples), "copy the sample from an example*_test.go file, which go test runs")
	}
}

func TestAStraySampleIsFound(t *testing.T) {
	tree := fstest.MapFS{
		"a/example_test.go": {Data: []byte("package a\nfunc Example() {\n\tf()\n\tg()\n\th()\n\t// Output: 1\n}\nfunc Example_idle() {\n\tidle()\n}\n")},
		"page.md":           {Data: []byte("```go\nf()\n\ng()\n```\n```go\nf()\nh()\n```\n```go\nidle()\n```\n```sh\nls\n```\n")},
	}
	assert.Equal(t, []string{"page.md:6", "page.md:10"}, strays(t, tree, "page.md", runningExamples(t, tree)))
}
