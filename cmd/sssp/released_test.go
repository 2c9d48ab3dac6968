package main

import (
	"strings"
	"testing"

	"github.com/kprio/kprio/internal/verify/released"
	"github.com/kprio/kprio/sssp/experiment"
	"github.com/kprio/kprio/sssp/sim"
)

func TestReleasedFlags(t *testing.T) {
	released.Each(t, func(t *testing.T, r released.Release) {
		released.SameFlags(t, r.Text(t, "flags.txt"), func(subcommand string) string {
			return succeed(t, "", strings.Fields(subcommand+" --help")...)
		})
	})
}

// stillMade opens a stored result, and repeats the call that made it.
func stillMade[T any](t *testing.T, name, args string) {
	today := succeed(t, released.First.Text(t, "graph.csv"), strings.Fields(args)...)
	released.Each(t, func(t *testing.T, r released.Release) {
		released.OpensWhole[T](t, r.Text(t, name))
		released.SameFields(t, r.Text(t, name), today)
	})
}

func TestReleasedResults(t *testing.T) {
	stillMade[summary](t, "summary.json", "solve - --source a --target c --summary")
	stillMade[[]sim.Result](t, "simulate.json", "simulate --nodes 20 --p 0.5 --places 4 --rho 0,3 --graphs 2 --seed 5 --json")
	stillMade[experiment.Result](t, "experiment.json",
		"experiment --nodes 20 --graphs 1 --queue ws,structk --workers 1 --places 4 --k 8 --k-sweep 2 --json")
}
