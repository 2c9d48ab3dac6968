// Package released holds today's commands to what those of each release did. It reads the files in
// testdata/released/COMMIT, which that commit wrote, and which are never to be edited or written again.
package released

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A Release is a commit that counts as released. .ci/run lists the same ones.
type Release string

// The releases, oldest first.
const (
	First  Release = "5b6b2f0"
	Second Release = "b40fe62"
)

// Each runs test for each release.
func Each(t *testing.T, test func(*testing.T, Release)) {
	for _, r := range []Release{First, Second} {
		t.Run(string(r), func(t *testing.T) { test(t, r) })
	}
}

// Path returns the path of a file that r stored.
func (r Release) Path(name string) string {
	return filepath.Join("testdata", "released", string(r), name)
}

// Text returns the content of a file that r stored.
func (r Release) Text(t require.TestingT, name string) string {
	text, err := os.ReadFile(r.Path(name))
	require.NoError(t, err)
	return string(text)
}

// OpensWhole requires that stored JSON reads into a T, and that every value is
// still there when that is written again.
func OpensWhole[T any](t require.TestingT, stored string) {
	var value T
	require.NoError(t, json.Unmarshal([]byte(stored), &value))
	again, err := json.Marshal(value)
	require.NoError(t, err)
	SameValues(t, stored, string(again))
}

// SameValues requires that today has each value of stored, at the same path.
func SameValues(t require.TestingT, stored, today string) {
	have := leaves(t, today)
	for path, want := range leaves(t, stored) {
		require.Equal(t, want, have[path], path)
	}
}

// SameFields requires that today has each field of stored, with a value of the
// same JSON type. One element of an array may stand for another.
func SameFields(t require.TestingT, stored, today string) {
	fields := func(text string) []string {
		found := map[string]bool{}
		for path, token := range leaves(t, text) {
			names := slices.DeleteFunc(strings.Split(path, "/"), func(name string) bool { return strings.HasPrefix(name, "#") })
			found[fmt.Sprintf("%s (%T)", strings.Join(names, "/"), token)] = true
		}
		return slices.Sorted(maps.Keys(found))
	}
	require.Subset(t, fields(today), fields(stored))
}

// leaves returns the numbers, strings, truth values and nulls in a JSON text, by
// paths such as /runs/#0/queue.
func leaves(t require.TestingT, text string) map[string]json.Token {
	found := map[string]json.Token{}
	var walk func(path string, raw json.RawMessage)
	walk = func(path string, raw json.RawMessage) {
		switch raw[0] {
		case '{':
			var object map[string]json.RawMessage
			require.NoError(t, json.Unmarshal(raw, &object))
			for name, value := range object {
				walk(path+"/"+name, value)
			}
		case '[':
			var array []json.RawMessage
			require.NoError(t, json.Unmarshal(raw, &array))
			for i, value := range array {
				walk(fmt.Sprint(path, "/#", i), value)
			}
		default:
			decoder := json.NewDecoder(bytes.NewReader(raw))
			decoder.UseNumber()
			token, err := decoder.Token()
			require.NoError(t, err)
			found[path] = token
		}
	}
	require.True(t, json.Valid([]byte(text)), "not JSON: %.200s", text)
	walk("", json.RawMessage(strings.TrimSpace(text)))
	return found
}

// SameFlags requires that each flag in flags, a stored flags.txt, is in the help that
// today's command prints. A line there is a subcommand, if any, and its flags.
func SameFlags(t require.TestingT, flags string, help func(subcommand string) string) {
	for line := range strings.Lines(flags) {
		subcommand, _, _ := strings.Cut(line, "--")
		text := help(subcommand)
		for _, flag := range strings.Fields(line[len(subcommand):]) {
			require.Regexp(t, `(?m)^ +(-\w, )?`+flag+`\s`, text)
		}
	}
}
