//go:build kprio_explore

package coq

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// verdict is what a replay in Coq says of a trace.
type verdict struct {
	lines             []string
	rejected, skipped int
}

func (v verdict) assertAccepted(t *testing.T, about string) {
	if end := len(v.lines) - v.rejected + 1; v.rejected > 0 {
		t.Errorf("the model rejects the last of these lines of %s:\n%s", about, strings.Join(v.lines[max(0, end-40):end], "\n"))
	}
}

func (v verdict) assertRejected(t *testing.T, about string) {
	if assert.NotZero(t, v.rejected, "accepted a corrupted trace: %s", about) {
		t.Logf("%s: rejected at %s", about, v.lines[len(v.lines)-v.rejected])
	}
}

// evaluate returns the Coq that applies a function to a list of lines.
func evaluate(function string, lines []string) string {
	var source strings.Builder
	var parts []string
	for part := range slices.Chunk(lines, 50) { // Coq's time for one term grows faster than the term
		parts = append(parts, fmt.Sprint("part", len(parts)))
		fmt.Fprintf(&source, "Definition %s := [%s].\n", parts[len(parts)-1], strings.Join(part, ";\n"))
	}
	return fmt.Sprintf("%sEval vm_compute in %s (%s).\n", source.String(), function, strings.Join(parts, " ++ "))
}

var answerPattern = regexp.MustCompile(`= \(?(\d+)%Z(?:, (\d+)%Z\))?`)

// ask runs sources that each evaluate to one or two numbers, and returns those.
func ask(t *testing.T, l library, preamble string, sources []string) (answers [][2]int) {
	var file strings.Builder
	fmt.Fprintln(&file, preamble)
	for i, source := range sources {
		fmt.Fprintf(&file, "Module Trace%d.\n%sEnd Trace%[1]d.\n", i, source)
	}
	out, err := l.add(t, "Traces.v", file.String())
	require.NoError(t, err)
	for _, match := range answerPattern.FindAllStringSubmatch(out, -1) {
		first, _ := strconv.Atoi(match[1]) // digits, by the pattern
		second, _ := strconv.Atoi(match[2])
		answers = append(answers, [2]int{first, second})
	}
	require.Len(t, answers, len(sources), out)
	return answers
}
