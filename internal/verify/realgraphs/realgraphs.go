// Package realgraphs finds the public graphs that tests and benchmarks read.
// They are not ours to distribute, so they lie outside the repository.
package realgraphs

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of the named file in the folder that KPRIO_GRAPHS names.
// It skips the test if the variable is not set, and fails it if the file is missing.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	return find(tb, "KPRIO_GRAPHS", name, "docs/verification.md")
}

// FrontPath is [Path] for the graphs with several costs, in the folder that KPRIO_FRONTS names.
func FrontPath(tb testing.TB, name string) string {
	tb.Helper()
	return find(tb, "KPRIO_FRONTS", name, "docs/pareto.md")
}

func find(tb testing.TB, variable, name, manual string) string {
	tb.Helper()
	folder := os.Getenv(variable)
	if folder == "" {
		tb.Skipf("set %s to the absolute path of a folder with %s: see %s", variable, name, manual)
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		tb.Fatalf("%s: %v", variable, err)
	}
	return path
}
