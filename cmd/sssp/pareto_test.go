package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	twoCosts = "p sp 4 5\na 1 2 1 10\na 2 3 1 10\na 1 3 5 5\na 1 3 6 6\na 1 3 10 0.5\n"
	trips    = "from,to,<b>toll,=minutes\n=A,New York,0.1,1\nNew York,<i>,0.2,1\n=A,<i>,0,9\n=A,<i>,0.3,3\n"
	onTrips  = "pareto - --source =A --target <i> --costs =minutes,<b>toll "
)

// doublings is a chain whose front has 2^steps points.
func doublings(steps, costs int) string {
	text, zeros := fmt.Sprintf("p sp %d %d\n", steps+1, 2*steps), strings.Repeat(" 0", costs-2)
	for i := range steps {
		text += fmt.Sprintf("a %d %d %d 0%s\na %[1]d %d 0 %d%s\n", i+1, i+2, int64(1)<<i, zeros)
	}
	return text
}

func tempFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestParetoPrintsTheFront(t *testing.T) {
	for flags, want := range map[string]string{
		"--target 3":                    "2\t20\n5\t5\n10\t0.5\n",
		"--target 3 --routes":           "2\t20\t1\t2\t3\n5\t5\t1\t3\n10\t0.5\t1\t3\n",
		"--target 3 --max 5,inf":        "2\t20\n5\t5\n",
		"--target 3 --max inf,5 --csv":  "cost 1,cost 2\n5,5\n10,0.5\n",
		"--target 1 --workers 7":        "0\t0\n",
		"--target 3 --max 2,inf --json": `{"version":1,"source":"1","target":"3","costs":["cost 1","cost 2"],"tolerance":0,"complete":true,"points":[{"costs":[2,20]}]}` + "\n",
	} {
		assert.Equal(t, want, succeed(t, twoCosts, strings.Fields("pareto - --source 1 "+flags)...), flags)
	}
	assert.Regexp(t, `^.+\n$`, succeed(t, twoCosts, strings.Fields("pareto - --source 1 --target 3 --tolerance 1000")...), "one point")
}

func TestParetoWithoutARoute(t *testing.T) {
	stdout, stderr, status := call(twoCosts, strings.Fields("pareto - --source 1 --target 4")...)
	assert.Empty(t, stdout)
	assert.Equal(t, "sssp: no route from \"1\" to \"4\"\n", stderr)
	assert.Zero(t, status)
	stdout, _, _ = call(twoCosts, strings.Fields("pareto - --source 1 --target 3 --max 1,1 --json")...)
	assert.Contains(t, stdout, `"points":[]`)
}

func TestParetoReadsAFileForEachCost(t *testing.T) {
	km, minutes := tempFile(t, "km.gr", "p sp 2 2\na 1 2 1\na 1 2 2\n"), tempFile(t, "minutes.gr", "p sp 2 2\na 1 2 9\na 1 2 8\n")
	assert.Equal(t, "km.gr,minutes.gr\n1,9\n2,8\n", succeed(t, "", "pareto", km, minutes, "--source=1", "--target=2", "--csv"))

	other := tempFile(t, "other.gr", "p sp 2 2\na 1 2 9\na 2 1 8\n")
	_, stderr, status := call("", "pareto", km, other, "--source=1", "--target=2")
	assert.Regexp(t, `^sssp: .*other\.gr.*\n$`, stderr)
	assert.Equal(t, 2, status)
}

func TestParetoKeepsNamesAsText(t *testing.T) {
	page := filepath.Join(t.TempDir(), "front.html")
	stdout, _, _ := call(trips, append(strings.Fields(onTrips+"--routes --csv --report"), page)...)
	assert.Equal(t, "'=minutes,<b>toll,route\n2,0.3,\"'=A \"\"New York\"\" <i>\"\n9,0,'=A <i>\n", stdout)
	html, err := os.ReadFile(page)
	require.NoError(t, err)
	assert.Contains(t, string(html), "<svg")
	assert.Contains(t, string(html), "&lt;b&gt;toll")
	assert.NotRegexp(t, "<[bi]>", string(html))

	stdout, _, _ = call(trips, strings.Fields(onTrips+"--routes --json")...)
	assert.Equal(t, []string{"=A", "New York", "<i>"}, decode[frontDocument](t, stdout).Points[0].Route)
}

func TestParetoSummaryAndALargeReport(t *testing.T) {
	page := filepath.Join(t.TempDir(), "front.html")
	got := decode[map[string]any](t, succeed(t, doublings(9, 3), "pareto", "-", "--source=1", "--target=10", "--summary", "--report", page))
	assert.EqualValues(t, 512, got["points"])
	assert.Equal(t, true, got["complete"])
	assert.Positive(t, got["expanded"])
	assert.Contains(t, got, "load_seconds")
	assert.Contains(t, got, "solve_seconds")
	html, err := os.ReadFile(page)
	require.NoError(t, err)
	assert.Equal(t, 3, strings.Count(string(html), "<svg"))
	assert.Contains(t, string(html), "500 of the 512 points")
	assert.Contains(t, string(html), `<td class="number">511</td><td class="number">0</td>`, "the last point")
}

func TestParetoEndsEarlyWithTheCertainPoints(t *testing.T) {
	for _, costs := range []int{2, 3} {
		stdout, stderr, status := call(doublings(50, costs), strings.Fields("pareto - --source 1 --target 51 --max-labels 20000 --workers 1")...)
		assert.Regexp(t, "^0\t1125899906842623.*\n1\t1125899906842622", stdout)
		assert.Regexp(t, fmt.Sprintf(`^sssp: too many labels: the limit is 20000 .* certain: %d\n$`, strings.Count(stdout, "\n")), stderr)
		assert.Equal(t, 2, status)

		stdout, stderr, status = call(doublings(50, costs), strings.Fields("pareto - --source 1 --target 51 --timeout 5ms --summary")...)
		assert.False(t, decode[frontSummary](t, stdout).Complete)
		assert.Contains(t, stderr, "more than --timeout 5ms")
		assert.Equal(t, 2, status)
	}
}

// cancelAtEnd ends a context once its text has been read.
type cancelAtEnd struct{ cancel context.CancelFunc }

func (c cancelAtEnd) Read([]byte) (int, error) {
	c.cancel()
	return 0, io.EOF
}

func TestParetoIsInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stdin := io.MultiReader(strings.NewReader(doublings(50, 2)), cancelAtEnd{cancel})
	assert.Equal(t, 3, run(ctx, strings.Fields("pareto - --source 1 --target 51"), stdin, io.Discard, io.Discard))
}

func TestParetoRefusesBadInput(t *testing.T) {
	const query = "pareto - --source 1 --target 3 "
	input := tempFile(t, "in.gr", twoCosts)
	for _, c := range []struct{ stdin, args, want string }{
		{twoCosts, "pareto --source 1 --target 3", "was given none"},
		{twoCosts, "pareto - --source 1", "--target is missing"},
		{twoCosts, "pareto - --target 1", "--source is missing"},
		{twoCosts, "pareto - --source 1 --target 9", `unknown target "9"`},
		{twoCosts, query + "--source 2", "more than once"},
		{twoCosts, query + "--csv --json", "--csv has no meaning"},
		{twoCosts, query + "--routes --summary", "--routes has no meaning"},
		{twoCosts, query + "--workers 0", "workers is 0"},
		{twoCosts, query + "--max-labels 0", "--max-labels is 0"},
		{twoCosts, query + "--timeout -1s", "--timeout is -1s"},
		{twoCosts, query + "--tolerance NaN", "--tolerance is NaN"},
		{twoCosts, query + "--max 1,-2", `--max has "-2"`},
		{twoCosts, query + "--max 1", "each of the 2 costs"},
		{"", "pareto " + input + " --source 1 --target 3 --report " + input, "would be overwritten"},
		{"p sp 3 2\na 1 2 1 1\na 2 3 1\n", query, ":3"},
		{"p sp 3 2\na 1 2 1 18446744073709551610\na 2 3 1 7\n", query, "cost 2 of a route on the front: overflow"},
	} {
		stdout, stderr, status := call(c.stdin, strings.Fields(c.args)...)
		assert.Empty(t, stdout, c.args)
		assert.Regexp(t, `^sssp: .*\n$`, stderr, c.args)
		assert.Contains(t, stderr, c.want, c.args)
		assert.Equal(t, 2, status, c.args)
	}
}
