package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// mutant is a change to the source, and what must come of it. Each is named for its package.
type mutant struct {
	name  string
	edits []edit
	check check
}

// allMutants joins the lists, which have one file for each subject.
func allMutants() []mutant {
	return slices.Concat(traps, logFaults, structkFaults, keyFaults, schedulerFaults, memoryFaults, checkerFaults)
}

// edit replaces the one place in a file that reads old, white space aside.
type edit struct{ file, old, new string }

// sources returns the new text of each file that m changes, by its path.
func (m mutant) sources(root string) (map[string]string, error) {
	changed := map[string]string{}
	for _, e := range m.edits {
		path := filepath.Join(root, filepath.FromSlash(e.file))
		text, ok := changed[path]
		if !ok {
			original, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			text = string(original)
		}
		pattern := regexp.MustCompile(strings.Join(strings.Fields(regexp.QuoteMeta(e.old)), `\s+`))
		if n := len(pattern.FindAllStringIndex(text, -1)); n != 1 {
			return nil, fmt.Errorf("%s has %d matches, not 1, for %q: bring the mutant up to date", e.file, n, e.old)
		}
		changed[path] = pattern.ReplaceAllLiteralString(text, e.new)
	}
	return changed, nil
}
