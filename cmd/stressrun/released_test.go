package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/verify/released"
	"github.com/kprio/kprio/linearize"
	"github.com/kprio/kprio/stress"
)

func TestReleasedFlags(t *testing.T) {
	released.Each(t, func(t *testing.T, r released.Release) {
		released.SameFlags(t, r.Text(t, "flags.txt"), func(subcommand string) string { return stressrun(t, subcommand+" --help").stdout })
	})
}

func TestReleasedResults(t *testing.T) {
	released.OpensWhole[stress.Results](t, released.First.Text(t, "violated.json"))
	today := stressrun(t, "--queue hybridk,ws --workload hold --places 2 --k 8 --baseline all --seed 7 "+
		"--items 300 --duration 2ms --check-ops 500 --histories 3 --json").stdout
	released.Each(t, func(t *testing.T, r released.Release) {
		released.OpensWhole[stress.Results](t, r.Text(t, "run.json"))
		released.SameFields(t, r.Text(t, "run.json"), today)
	})

	soak := released.Second.Text(t, "soak.json")
	released.OpensWhole[stress.SoakResults](t, soak)
	released.SameFields(t, soak, stressrun(t, "soak --queue structk --places 2 --k 8 --workload hold --seed 7 --duration 1ms --json").stdout)
}

func TestReleasedHistories(t *testing.T) {
	released.Each(t, func(t *testing.T, r released.Release) {
		paths, err := filepath.Glob(r.Path("*.jsonl"))
		require.NoError(t, err)
		require.Len(t, paths, 5)
		for _, path := range paths {
			name := filepath.Base(path)
			h, err := linearize.Read(strings.NewReader(r.Text(t, name)), name)
			require.NoError(t, err)
			var again strings.Builder
			require.NoError(t, linearize.Write(&again, h))
			require.Equal(t, r.Text(t, name), again.String())

			verdict := r.Text(t, strings.TrimSuffix(name, "jsonl")+"verdict.json")
			released.SameValues(t, verdict, stressrun(t, "check --json "+path).stdout)
		}
	})
}
