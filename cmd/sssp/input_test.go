package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestColumnsErrorShowsTheHeaderAndACommand(t *testing.T) {
	const file = "from,to,Length (km),driver's cost\na b,c,1,2\n"
	args := []string{"solve", "-", "--source", "a b", "--undirected", "--nearby=false"}
	_, stderr, status := call(file, args...)
	assert.Equal(t, 2, status)
	assert.Contains(t, stderr, `the header "from,to,Length (km),driver's cost"`)
	_, command, _ := strings.Cut(stderr, "for example: ")
	assert.Equal(t, "sssp solve - --source 'a b' --undirected --nearby=false --columns 'from,to,Length (km)'\n", command)
	assert.Equal(t, "a b\t0\nc\t1\n", succeed(t, file, append(args, "--columns", "from,to,Length (km)")...))

	_, stderr, _ = call(file, "solve", "-", "--source", "it's")
	assert.Contains(t, stderr, `--source 'it'\''s' --columns`)
}

func TestUnknownNodeTellsItsSpelling(t *testing.T) {
	const file = "source,target\n1.0,2.0\n"
	_, stderr, _ := call(file, "solve", "-", "--source", "1")
	assert.Contains(t, stderr, `the file spells it "1.0"; use --source 1.0, or --ids number`)
	assert.Equal(t, "1\t0\n2\t1\n", succeed(t, file, "solve", "-", "--source", "1", "--ids", "number"))
}

func TestAChoiceIsToldOnStandardError(t *testing.T) {
	_, stderr, _ := call("from_id,to_id,weight,source\na,b,5,gps\n", "solve", "-", "--source", "a")
	assert.Equal(t, `sssp: standard input: note: read arcs from "from_id" to "to_id", weighing "weight", one way; see --columns and --direction`+"\n", stderr)
	_, stderr, _ = call(triangle, "solve", "-", "--source", "a")
	assert.Empty(t, stderr)
}
