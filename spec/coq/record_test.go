//go:build kprio_explore

package coq

import (
	"flag"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/explore"
	"github.com/kprio/kprio/internal/verify/explore/stringkeys"
	"github.com/kprio/kprio/internal/verify/handtrace"
	"github.com/kprio/kprio/internal/verify/tlc"
)

var effort = flag.Uint64("effort", 1, "replay so many times the usual number of traces")

// trace is a run of the Go, and the size of the model that is to follow it.
type trace struct {
	about     string
	places, k int
	steps     []handtrace.Step
}

// shapes are the sizes of the scenarios, and how many of each are replayed.
var shapes = []struct {
	explore.Shape
	traces uint64
}{
	{explore.Shape{Places: 1, K: 2, Prefill: 20, Ops: 20}, 4},
	{explore.Shape{Places: 2, K: 1, Prefill: 12, Ops: 16}, 12},
	{explore.Shape{Places: 3, K: 2, Prefill: 30, Ops: 16}, 12},
	{explore.Shape{Places: 4, K: 5, Prefill: 100, Ops: 30}, 4},
	{explore.Shape{Places: 8, K: 1, Prefill: 40, Ops: 10}, 4},
	{explore.Shape{Places: 8, K: 3, Prefill: 120, Ops: 16}, 2},
	{explore.Shape{Places: 16, K: 1, Prefill: 70, Ops: 6}, 2},
}

// spareSeeds is how much further a small shape looks for traces with an action that none has shown.
const spareSeeds = 300

func record(t *testing.T, s explore.Scenario, chooser explore.Chooser) trace {
	steps, err := handtrace.Record(s, chooser)
	require.NoError(t, err)
	return trace{s.String(), len(s.Scripts), s.K, steps}
}

// generate records a scenario that, by its seed, has batches, dead items, a drain or the shipped sizes.
func generate(t *testing.T, shape explore.Shape, seed uint64) trace {
	shape.Queue, shape.Dead = queues.StructK, seed%4 >= 2
	s := explore.Generate(shape, seed)
	s.NoDrain, s.Tuned = seed%3 != 0, seed%5 == 1
	if seed%2 == 1 {
		s = s.InBatches(6*shape.K, seed)
	}
	return record(t, s, explore.Random(seed))
}

// sights returns the actions of a trace, and the kinds of batch.
func (tr trace) sights() map[string]bool {
	seen := map[string]bool{}
	for _, s := range tr.steps {
		seen[s.Action] = true
		if len(s.Pushed) > 4*tr.k {
			seen["a PushBatch larger than a hand"] = true
		}
		if len(s.Result) > 1 {
			seen["a PopBatch"] = true
		}
	}
	return seen
}

func recordAll(t *testing.T) (traces []trace) {
	wanted, err := tlc.Runner{Specs: "../tla"}.Disjuncts("StructK", "Step")
	require.NoError(t, err)
	wanted = append(wanted, "a PushBatch larger than a hand", "a PopBatch")
	seen := map[string]bool{}
	for _, shape := range shapes {
		for seed := range shape.traces * *effort {
			traces = append(traces, generate(t, shape.Shape, seed))
			maps.Copy(seen, traces[len(traces)-1].sights())
		}
	}
	for seed := uint64(0); seed < spareSeeds && len(seen) < len(wanted); seed++ {
		tr, before := generate(t, explore.Shape{Places: 3, K: 1, Prefill: 8, Ops: 8}, seed), len(seen)
		if maps.Copy(seen, tr.sights()); len(seen) > before {
			traces = append(traces, tr)
		}
	}
	assert.ElementsMatch(t, wanted, slices.Collect(maps.Keys(seen)), "the traces take every action of StructK.tla")
	return traces
}

// keyTypes gives a scenario each of the three kinds of ladder.
var keyTypes = map[string]func(*explore.Scenario){
	"numbers":  func(*explore.Scenario) {},
	"compared": func(s *explore.Scenario) { s.Compared = true },
	"strings":  func(s *explore.Scenario) { s.New = stringkeys.New },
}

// recordWaves records stores that merge rungs. With k = 3 a unit has several chunks.
func recordWaves(t *testing.T, keyType func(*explore.Scenario)) (traces []trace) {
	for seed := range 2 * *effort {
		s := explore.Generate(explore.Shape{Queue: queues.StructK, Places: 2, K: 1 + 2*int(seed%2), Ops: 30, Waves: 8}, seed)
		s.NoDrain = true
		keyType(&s)
		traces = append(traces, record(t, s, explore.Random(seed)))
	}
	return traces
}

// recordStalls records a pop of place 0 while each other has stalled in a PushBatch that fills its hand with smaller keys.
func recordStalls(t *testing.T, places, k int) trace {
	s := explore.Scenario{
		Queue: queues.StructK, K: k, NoDrain: true,
		Setup: []explore.Solo{{Op: explore.Op{Key: 1}}}, Scripts: [][]explore.Op{{{Kind: explore.Pop}}},
	}
	var turns inTurn
	for place := 1; place < places; place++ {
		s.Scripts = append(s.Scripts, []explore.Op{{Kind: explore.Batch, Ops: make([]explore.Op, 4*k)}})
		turns = append(turns, place, place) // PickUp and Load
	}
	return record(t, s, &turns)
}

// inTurn gives a step to each of its places, and then runs them all to their end from the first.
type inTurn []int

func (c *inTurn) Place(ready []int, _ int) (place int) {
	if len(*c) == 0 {
		return ready[0]
	}
	place, *c = (*c)[0], (*c)[1:]
	return place
}

func (*inTurn) IntN(int) int { return 0 }
