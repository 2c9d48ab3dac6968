//go:build kprio_explore

package explore_test

import (
	"flag"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/explore"
	"github.com/kprio/kprio/spec"
)

var (
	preemptions = flag.Int("preemptions", 2, "the most preemptions in an exhaustive search")
	effort      = flag.Uint64("effort", 1, "multiplies the number of generated scenarios")
)

// randomRuns is the number of random schedules for each queue.
const randomRuns = 15_000

func forEachQueue(t *testing.T, test func(t *testing.T, queue string)) {
	for _, queue := range queues.Names() {
		t.Run(queue, func(t *testing.T) { test(t, queue) })
	}
}

func parse(t *testing.T, text string) explore.Scenario {
	t.Helper()
	s, err := explore.Parse(text)
	require.NoError(t, err)
	return s
}

// pass is require.NoError without its truncation, so that the command in a
// failure can be copied.
func pass(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func exhaust(t *testing.T, s explore.Scenario, total *explore.Coverage) {
	t.Helper()
	seen, err := explore.Exhaust(s, *preemptions)
	pass(t, err)
	t.Logf("%v: %+v", s, seen)
	total.Schedules += seen.Schedules
	total.Histories += seen.Histories
}

func TestEverySchedule(t *testing.T) {
	forEachQueue(t, func(t *testing.T, queue string) {
		var total explore.Coverage
		for _, c := range directed[queue] {
			t.Run(c.name, func(t *testing.T) { exhaust(t, parse(t, queue+" "+c.text), &total) })
		}
		generated := 0
		t.Run("generated", func(t *testing.T) {
			for seed := range 100 * *effort {
				// The few whose random choices multiply stop at one preemption.
				s := smallScenario(queue, seed)
				seen, err := explore.Exhaust(s, min(1, *preemptions))
				if pass(t, err); seen.Schedules <= 250 {
					exhaust(t, s, &total)
					generated++
				}
			}
			require.GreaterOrEqual(t, generated, 50)
		})
		t.Logf("%d directed and %d generated scenarios: %+v", len(directed[queue]), generated, total)
	})
}

func TestRandomSchedules(t *testing.T) {
	forEachQueue(t, func(t *testing.T, queue string) {
		runs := randomRuns * *effort
		for seed := range runs {
			pass(t, explore.Check(largeScenario(queue, seed), explore.Random(seed)))
		}
		t.Logf("%d runs", runs)
	})
}

// Waves of falling keys make a store's ladder merge rungs, while other places take from it.
func TestFallingKeys(t *testing.T) {
	for _, queue := range []string{queues.WS, queues.StructK} {
		t.Run(queue, func(t *testing.T) {
			for seed := range 300 * *effort {
				shape := explore.Shape{Queue: queue, Places: 2 + int(seed%2), K: 1 + int(seed%5), Ops: 30, Waves: 10}
				s := explore.Generate(shape, seed)
				s.Late, s.Compared = seed%7 < 2, seed%3 == 0
				pass(t, explore.Check(s, explore.Random(seed)))
			}
		})
	}
}

func freeze(t *testing.T, s explore.Scenario, seed uint64) (total int) {
	for _, newChooser := range []func(victim int) explore.Chooser{
		func(victim int) explore.Chooser { return explore.Favour(victim, explore.Lockstep(seed)) },
		func(int) explore.Chooser { return explore.Lockstep(seed) },
		func(int) explore.Chooser { return explore.Random(seed) },
	} {
		runs, err := explore.Freeze(s, newChooser)
		pass(t, err)
		total += runs
	}
	return total
}

func TestFrozenPlace(t *testing.T) {
	forEachQueue(t, func(t *testing.T, queue string) {
		var scenarios []explore.Scenario
		for _, c := range directed[queue] {
			scenarios = append(scenarios, parse(t, queue+" "+c.text))
		}
		for seed := range 20 * *effort {
			shape := explore.Shape{Queue: queue, Places: 3, K: 1 + int(seed%2), Prefill: 16, Ops: 5, MixedK: true, Dead: seed%5 == 4}
			scenarios = append(scenarios, explore.Generate(shape, seed))
		}
		total := 0
		for i, s := range scenarios {
			total += freeze(t, s, uint64(i))
		}
		t.Logf("%d scenarios, %d runs", len(scenarios), total)
	})
}

// A sight is something that the random schedules must come across, or else they
// are too tame to show anything about it.
type sight struct {
	name string
	in   func(explore.Event) bool
}

func did(kind explore.EventKind, function string) sight {
	return sight{string(kind) + " in " + function, func(e explore.Event) bool {
		return e.Kind == kind && !e.Failed && slices.Contains(e.Stack, function)
	}}
}

func lostRace(function string) sight {
	return sight{"a lost race in " + function, func(e explore.Event) bool { return e.Failed && e.Stack[0] == function }}
}

func TestRandomSchedulesReachTheRarePaths(t *testing.T) {
	sights := map[string][]sight{
		queues.CentralK: centralkSights, queues.HybridK: hybridkSights,
		queues.WS: wsSights, queues.StructK: structkSights,
	}
	forEachQueue(t, func(t *testing.T, queue string) {
		unseen := append([]sight{{"a dropped item", func(e explore.Event) bool { return e.Kind == explore.Dropped }}}, sights[queue]...)
		for seed := uint64(0); seed < randomRuns && len(unseen) > 0; seed++ {
			_, err := explore.Watch(largeScenario(queue, seed), explore.Random(seed), func(e explore.Event) {
				unseen = slices.DeleteFunc(unseen, func(s sight) bool { return s.in(e) })
			})
			pass(t, err)
		}
		for _, s := range unseen {
			t.Errorf("no run had %s", s.name)
		}
	})
}

// ws keeps no bound, so it shows whether the scenarios give room to pass structk's.
func TestRandomSchedulesCanExceedRho(t *testing.T) {
	const runs = 100
	exceeded := 0
	for seed := range uint64(runs) {
		s := largeScenario(queues.StructK, seed)
		if s.K == 0 {
			continue
		}
		s.Build = func(places int) (*explore.Queue, spec.Model) {
			bounded, err := queues.New[int64, int64](queues.StructK, places, s.K)
			require.NoError(t, err)
			unbounded, err := queues.New[int64, int64](queues.WS, places, 0)
			require.NoError(t, err)
			return unbounded, spec.Model{Guarantee: spec.Structural, Rho: bounded.Rho}
		}
		if err := explore.Check(s, explore.Random(seed)); err != nil {
			failedAs(t, explore.Illegal, err)
			exceeded++
		}
	}
	require.Greater(t, exceeded, runs/5)
}
