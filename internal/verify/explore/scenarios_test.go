//go:build kprio_explore

package explore_test

import (
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/explore"
)

// directed are small scenarios, each aimed at one race.
var directed = map[string][]aimed{
	queues.CentralK: centralkScenarios, queues.HybridK: hybridkScenarios,
	queues.WS: wsScenarios, queues.StructK: structkScenarios,
}

// aimed is a scenario, without the name of its queue.
type aimed struct{ name, text string }

// smallScenario has up to 3 places and 6 scripted operations.
func smallScenario(queue string, seed uint64) explore.Scenario {
	places := 2 + int(seed%2)
	return explore.Generate(explore.Shape{
		Queue: queue, Places: places, K: int(seed / 2 % 3), Prefill: 4, Ops: 5 - places, MixedK: true, Dead: seed%5 == 4,
	}, seed)
}

// largeScenario has up to 5 places and 340 scripted operations, and for one seed in four
// is short, since a short run is likelier to be near an empty queue.
func largeScenario(queue string, seed uint64) explore.Scenario {
	shape := explore.Shape{
		Queue: queue, Places: 2 + int(seed%4), K: []int{1, 2, 0, 1, 3, 1, 5}[seed%7],
		Prefill: 40, Ops: 60, MixedK: seed%3 == 0, Dead: seed%5 == 0,
	}
	if seed/4%4 == 0 {
		shape.Prefill, shape.Ops = 6, 6
	} else if queue == queues.CentralK || queue == queues.HybridK || shape.K == 0 {
		// Under these guarantees the order of overlapping pushes matters, so the
		// search for a legal one grows fast. Their bounds are also passed sooner.
		shape.Prefill, shape.Ops = 8, 14
	}
	s := explore.Generate(shape, seed)
	s.Late, s.Tuned, s.Compared = seed%11 < 3, seed%23 == 0, seed%13 < 4
	return s
}
