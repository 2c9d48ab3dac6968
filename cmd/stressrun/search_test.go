package main

import (
	"context"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	generated "github.com/kprio/kprio/internal/verify/problems"
	"github.com/kprio/kprio/internal/verify/speedup"
	"github.com/kprio/kprio/stress"
)

func TestSearchTimesEverySolverAndPlotsThem(t *testing.T) {
	path := filepath.Join(t.TempDir(), "search.html")
	out := stressrun(t, "search --workers 3,1 --nodes 2000 --limit 10m --report "+path)
	require.Equal(t, outcome{exitHeld, out.stdout, ""}, out)
	for _, solver := range []string{"Run/centralk", "Run/hybridk", "Run/ws", "Run/structk", "search"} {
		assert.Regexp(t, `(?m)^`+solver+` +3\*? optimal +\d+ +[\d.]+ +[\d.]+x$`, out.stdout)
	}
	assert.Contains(t, out.stdout, "11 of 11 runs found the optimum.")
	assertFits(t, out.stdout)
	assert.Equal(t, 2, strings.Count(readFile(t, path), "<svg"))
}

func TestSearchAsJSON(t *testing.T) {
	out := stressrun(t, "search --workers 2 --queue ws --nodes 2000 --limit 10m --json")
	var results speedup.Results
	require.NoError(t, json.Unmarshal([]byte(out.stdout), &results))
	require.Len(t, results.Runs, 3)
	assert.Equal(t, results.Optimum, results.Runs[2].Best)
	assert.InEpsilon(t, results.Runs[0].Seconds/results.Runs[2].Seconds, results.Runs[2].Speedup, 1e-9)
}

func TestSearchTellsAWrongAnswerFromASlowOne(t *testing.T) {
	var stdout strings.Builder
	a := app{stdout: &stdout, stderr: &stdout}
	require.NoError(t, a.search(t.Context(), searchFlags{plan: speedup.Plan{Workers: []int{1}, Nodes: 2000, Limit: time.Millisecond, Solvers: []speedup.Solver{
		{Name: "hasty", Solve: func(_ context.Context, k *generated.Knapsack, _ int) (int64, int64, error) {
			return k.Optimum() - 1, 1, nil
		}},
		{Name: "slow", Solve: func(ctx context.Context, _ *generated.Knapsack, _ int) (int64, int64, error) {
			<-ctx.Done()
			return 0, 1, ctx.Err()
		}},
	}}}))
	assert.Equal(t, exitViolation, a.status)
	assert.Regexp(t, `hasty +1 WRONG .* -\nslow +1 cut off .* -\n`, stdout.String())
	assert.Contains(t, stdout.String(), "1 of 3 runs found the optimum, 1 gave a WRONG answer, 1 reached --limit.")
}

func TestSearchRefusesBadInputAndCanBeInterrupted(t *testing.T) {
	for args, message := range map[string]string{
		"--workers 0":  "workers is 0, must be from 1 to 1024",
		"--workers x":  "--workers takes whole numbers",
		"--nodes 5":    "nodes is 5, must be from 1024",
		"--limit 0s":   "the limit is 0s",
		"--queue heap": "heap",
	} {
		out := stressrun(t, "search "+args)
		assert.Equal(t, exitBadInput, out.status, args)
		assert.Contains(t, out.stderr, message)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	out := invoke(ctx, stress.Queues(), nil, "search --report "+filepath.Join(t.TempDir(), "search.html"))
	assert.Equal(t, exitUndecided, out.status)
	assert.Contains(t, out.stdout, "Interrupted. 0 of 0 runs")
}
