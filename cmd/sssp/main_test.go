package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const triangle = "from,to,weight\na,b,1\nb,c,1.5\na,c,7\nd,a,1\n"

func call(stdin string, args ...string) (stdout, stderr string, status int) {
	var out, errs strings.Builder
	status = run(context.Background(), args, strings.NewReader(stdin), &out, &errs)
	return out.String(), errs.String(), status
}

func succeed(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	stdout, stderr, status := call(stdin, args...)
	require.Zero(t, status, stderr)
	return stdout
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(text), &value))
	return value
}

func TestSolve(t *testing.T) {
	const all = "a\t0\nb\t1\nc\t2.5\nd\tinf\n"
	for flags, want := range map[string]string{
		"":                                   all,
		"--sequential":                       all,
		"--workers 3 --queue centralk --k 0": all,
		"--undirected":                       "a\t0\nb\t1\nc\t2.5\nd\t1\n",
		"--columns 1,2":                      "a\t0\nb\t1\nc\t1\nd\tinf\n",
		"--target c":                         "a\t0\nb\t1\nc\t2.5\n",
		"--source c":                         "a\t0\nb\t1\nc\t0\nd\tinf\n",
		"--source d --source b --target c":   "b\t0\nc\t1.5\n",
		"--parents":                          "a\t0\t\nb\t1\ta\nc\t2.5\tb\nd\tinf\t\n",
		"--csv":                              "node,distance\na,0\nb,1\nc,2.5\nd,inf\n",
		"--csv --parents --target b --sequential": "node,distance,parent\na,0,\nb,1,a\n",
		"--target a": "a\t0\n",
		"--target d": "d\tinf\n",
	} {
		assert.Equal(t, want, succeed(t, triangle, strings.Fields("solve - --source a "+flags)...), flags)
	}
}

func TestNamesStayInTheirCell(t *testing.T) {
	assert.Equal(t, "a\t0\nb\\tc\t1\n", succeed(t, "from,to\na,\"b\tc\"\n", "solve", "-", "--source", "a"))
}

func TestCSVKeepsNamesAsText(t *testing.T) {
	const file = "from,to,weight\n" + `"a,b","""q",1` + "\n" + `"""q",=1+1,1` + "\n=1+1,'x,1\n'x,\"y;@z\n2\",1\n"
	out := succeed(t, file, "solve", "-", "--source", "a,b", "--csv", "--parents")
	rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	require.NoError(t, err)
	assert.Equal(t, [][]string{
		{"node", "distance", "parent"}, {"a,b", "0", ""}, {`"q`, "1", "a,b"}, {"'=1+1", "2", `"q`}, {"''x", "3", "'=1+1"}, {"y;@z\n2", "4", "''x"},
	}, rows)
	for name, want := range map[string]string{"+1": "'+1", "-1": "'-1", "@a": "'@a", "\t=1": "\"'\t=1\"", "a;=1": `"a;=1"`} {
		assert.Equal(t, want, string(appendCell(nil, name)))
	}
}

func TestSimulateSaysWhatItsBoundIsOn(t *testing.T) {
	assert.Contains(t, succeed(t, "", "simulate", "--nodes", "5"), "expected waste")
}

func TestSummary(t *testing.T) {
	got := decode[map[string]float64](t, succeed(t, triangle, strings.Fields("solve - --source a --summary --workers 1")...))
	for _, clock := range []string{"load_seconds", "solve_seconds"} {
		assert.Contains(t, got, clock)
		delete(got, clock)
	}
	assert.Equal(t, map[string]float64{"version": 1, "nodes": 4, "arcs": 4, "reached": 3, "relaxed": 3, "wasted": 0}, got)

	for target, want := range map[string]string{
		"c": `{"distance":2.5,"route":["a","b","c"]}`,
		"d": `{"distance":null,"route":null}`,
	} {
		out := succeed(t, triangle, "solve", "-", "--source", "a", "--summary", "--target", target)
		assert.JSONEq(t, want, string(decode[map[string]json.RawMessage](t, out)["target"]))
	}
}

func TestEveryReaderOptionHasAFlag(t *testing.T) {
	var in input
	flags := in.costFlags()
	flags.VisitAll(func(f *pflag.Flag) { require.NoError(t, flags.Set(f.Name, "1")) })
	for field, value := range reflect.ValueOf(in.options).Fields() {
		assert.False(t, value.IsZero(), "no flag sets %s", field.Name)
	}
}

func TestBadInput(t *testing.T) {
	for _, c := range []struct{ stdin, args, want string }{
		{"", "route", "unknown command"},
		{"", "solve --source a", "one FILE"},
		{"", "solve missing.gr --source a", "missing.gr"},
		{triangle, "solve -", "--source is missing"},
		{triangle, "solve - --source x", `standard input: unknown source "x"`},
		{triangle, "solve - --source a --target x", `unknown target "x"`},
		{triangle, "solve - --source x --source a", `unknown source "x"`},
		{triangle, "solve - --source a --target b --target c", "--target is given 2 times"},
		{triangle, "solve - --source a --summary --csv", "--csv has no meaning"},
		{triangle, "experiment - --source a --source b", "--source is given 2 times"},
		{triangle, "solve - --source a --workers 0", "workers is 0"},
		{triangle, "solve - --source a --workers many", "--workers"},
		{triangle, "solve - --source a --k -1", "k is -1"},
		{triangle, "solve - --source a --queue stack", "choose from centralk"},
		{triangle, "solve - --source a --sequential --k 1", "--k has no meaning"},
		{triangle, "solve - --source a --format xml", "--format"},
		{triangle + "c,d,-1\n", "solve - --source a", "standard input:6:"},
		{"1 2 18446744073709551614\n2 3 2\n", "solve - --source 1 --format edges", "node 3: overflow"},
		{"", "simulate extra", "extra"},
		{"", "simulate --nodes 0", "nodes is 0"},
		{"", "simulate --nodes 1000000", "limit"},
		{"", "simulate --p 2", "probability"},
		{"", "simulate --p NaN", "probability"},
		{"", "simulate --places 0", "places is 0"},
		{"", "simulate --graphs 0", "graphs is 0"},
		{"", "simulate --rho 1,-1", "rho is -1"},
		{"", "simulate --report missing/page.html", "--report"},
		{"", "simulate --plots main.go", "--plots"},
		{"", "experiment --only both", "--only"},
		{"", "experiment --nodes 0", "nodes is 0"},
		{"", "experiment --graphs 0", "graphs is 0"},
		{"", "experiment --places 0", "places is 0"},
		{"", "experiment --workers 0", "workers is 0"},
		{"", "experiment --k-sweep 1,-2", "k is -2"},
		{"", "experiment --queue ws,stack", "unknown queue"},
		{"", "experiment --source a", "--source needs a FILE"},
		{triangle, "experiment -", "--source is missing"},
		{triangle, "experiment - --source a --p 1", "--p is for random graphs"},
	} {
		t.Run(c.args, func(t *testing.T) {
			stdout, stderr, status := call(c.stdin, strings.Fields(c.args)...)
			assert.Equal(t, 2, status)
			assert.Empty(t, stdout)
			assert.Contains(t, stderr, c.want)
			assert.Equal(t, 1, strings.Count(stderr, "\n"), stderr)
		})
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestFailedOutputIsAnError(t *testing.T) {
	for _, args := range []string{"solve - --source a", "solve - --source a --summary", "simulate --nodes 5"} {
		var stderr strings.Builder
		assert.Equal(t, 2, run(t.Context(), strings.Fields(args), strings.NewReader(triangle), fullDisk{}, &stderr), args)
		assert.Contains(t, stderr.String(), "disk full")
	}
}

func TestSimulate(t *testing.T) {
	dir := t.TempDir()
	page, plots := filepath.Join(dir, "page.html"), filepath.Join(dir, "new", "plots")
	args := strings.Fields("simulate --nodes 50 --p 1 --places 1 --rho 0,8 --graphs 2 --json")
	type result struct{ Rho, Relaxed, Phases float64 }
	assert.Equal(t, []result{{0, 50, 50}, {8, 50, 50}},
		decode[[]result](t, succeed(t, "", append(args, "--report", page, "--plots", plots)...)))

	html, err := os.ReadFile(page)
	require.NoError(t, err)
	assert.Equal(t, 4, strings.Count(string(html), "<svg"))
	files, err := os.ReadDir(plots)
	require.NoError(t, err)
	assert.Len(t, files, 4)
}

func TestExperiment(t *testing.T) {
	table := succeed(t, "", strings.Fields("experiment --nodes 30 --graphs 1 --queue ws --places 4 --only simulated")...)
	assert.Regexp(t, `simulated +ws +4 `, table)
	assert.NotRegexp(t, `measured +ws`, table)

	out := succeed(t, triangle, strings.Fields("experiment - --source a --queue structk --workers 1 --k-sweep 512 --only measured --json")...)
	type point struct {
		Queue   string
		Relaxed float64
	}
	assert.Equal(t, []point{{"sequential", 3}, {"structk", 3}}, decode[struct{ Points []point }](t, out).Points)
}

func TestFailureLeavesFilesAlone(t *testing.T) {
	dir := t.TempDir()
	old := filepath.Join(dir, "old.csv")
	require.NoError(t, os.WriteFile(old, []byte(triangle), 0o666))
	for _, args := range [][]string{
		{"simulate", "--p", "2", "--report", old},
		{"simulate", "--p", "2", "--report", filepath.Join(dir, "new.html"), "--plots", filepath.Join(dir, "plots")},
		{"experiment", old, "--source", "a", "--report", old},
	} {
		_, _, status := call("", args...)
		assert.Equal(t, 2, status, args)
	}
	kept, err := os.ReadFile(old)
	require.NoError(t, err)
	assert.Equal(t, triangle, string(kept))
	files, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, files, 1)
}
