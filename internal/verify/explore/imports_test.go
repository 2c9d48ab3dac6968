package explore_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"
)

const module = "github.com/kprio/kprio/"

// source is a file that ships, under some build tags.
type source struct {
	path    string
	syntax  *ast.File
	imports []string
}

// closure returns the files of the packages that the patterns match, and of
// all the module's packages that those import.
func closure(t *testing.T, tree fs.FS, patterns ...string) (sources []source) {
	for i := 0; i < len(patterns); i++ {
		names, err := fs.Glob(tree, path.Join(patterns[i], "*.go"))
		require.NoError(t, err)
		require.NotEmpty(t, names, patterns[i])
		for _, name := range names {
			if strings.HasSuffix(name, "_test.go") || slices.ContainsFunc(sources, func(s source) bool { return s.path == name }) {
				continue
			}
			text, err := fs.ReadFile(tree, name)
			require.NoError(t, err)
			s := source{path: name}
			s.syntax, err = parser.ParseFile(token.NewFileSet(), name, text, parser.ParseComments)
			require.NoError(t, err)
			for _, spec := range s.syntax.Imports {
				imported, err := strconv.Unquote(spec.Path.Value)
				require.NoError(t, err)
				if dir, ours := strings.CutPrefix(imported+"/", module); ours {
					patterns = append(patterns, path.Clean(dir))
				} else {
					s.imports = append(s.imports, imported)
				}
			}
			sources = append(sources, s)
		}
	}
	return sources
}

// bypasses lists the ways in which the queues could synchronize, wait or draw
// on chance without the explorer's knowing.
func bypasses(t *testing.T, tree fs.FS) (found []string) {
	harmless := []string{"cmp", "errors", "fmt", "iter", "math", "math/bits", "reflect", "reflect", "slices", "unsafe"}
	for _, s := range closure(t, tree, "impl/*") {
		if path.Dir(s.path) == "internal/atomics" {
			continue
		}
		for _, imported := range s.imports {
			if !slices.Contains(harmless, imported) {
				found = append(found, s.path+" imports "+imported)
			}
		}
		for node := range ast.Preorder(s.syntax) {
			switch node.(type) {
			case *ast.GoStmt, *ast.ChanType, *ast.SelectStmt:
				found = append(found, fmt.Sprintf("%s has a %T", s.path, node))
			}
		}
		for _, group := range s.syntax.Comments {
			if slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "//go:linkname") }) {
				found = append(found, s.path+" uses linkname")
			}
		}
	}
	return found
}

func outsideImports(t *testing.T, tree fs.FS) (found []string) {
	for _, s := range closure(t, tree, ".", "search", "pq", "spec", "impl/*") {
		for _, imported := range s.imports {
			if host, _, _ := strings.Cut(imported, "/"); strings.Contains(host, ".") {
				found = append(found, s.path+" imports "+imported)
			}
		}
	}
	return found
}

func TestQueuesReachSharedMemoryOnlyThroughTheShim(t *testing.T) {
	require.Empty(t, bypasses(t, os.DirFS("../../..")))
}

func TestLibraryNeedsOnlyTheStandardLibrary(t *testing.T) {
	require.Empty(t, outsideImports(t, os.DirFS("../../..")))
}

func TestImportChecksCanFail(t *testing.T) {
	tree := fstest.MapFS{}
	for name, text := range map[string]string{
		"run.go":                `import "sync"`,
		"search/search.go":      `import "sync"`,
		"pq/pq.go":              `import "example.com/heap"`,
		"spec/spec.go":          `import "example.com/direct"`,
		"impl/q/q.go":           `import ("` + module + `internal/deep"; "` + module + `internal/atomics"); func f() { go f() }`,
		"impl/q/q_test.go":      `import ("sync"; "example.com/tests")`,
		"internal/atomics/a.go": `import ("sync/atomic"; "example.com/indirect")`,
		"internal/deep/d.go":    "import (\"math/rand/v2\"; \"slices\"; \"sync/atomic\")\n//go:linkname c runtime.c\nvar c chan int",
	} {
		tree[name] = &fstest.MapFile{Data: []byte("package p\n" + text)}
	}
	require.ElementsMatch(t, []string{
		"impl/q/q.go has a *ast.GoStmt", "internal/deep/d.go has a *ast.ChanType", "internal/deep/d.go uses linkname",
		"internal/deep/d.go imports math/rand/v2", "internal/deep/d.go imports sync/atomic",
	}, bypasses(t, tree))
	require.ElementsMatch(t, []string{
		"pq/pq.go imports example.com/heap", "spec/spec.go imports example.com/direct", "internal/atomics/a.go imports example.com/indirect",
	}, outsideImports(t, tree))
}
