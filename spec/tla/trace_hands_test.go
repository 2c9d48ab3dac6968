//go:build kprio_explore

package tla

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/explore"
	"github.com/kprio/kprio/internal/verify/tlc"
)

func TestTracesOfWS(t *testing.T) {
	t.Parallel()
	validateHands(t, "WS", []handsGroup{
		{explore.Shape{Queue: queues.WS, Places: 1, K: 1, Prefill: 12, Ops: 12}, 10},
		{explore.Shape{Queue: queues.WS, Places: 2, K: 1, Prefill: 10, Ops: 8}, 50},
		{explore.Shape{Queue: queues.WS, Places: 4, K: 2, Prefill: 24, Ops: 8}, 25},
		{explore.Shape{Queue: queues.WS, Places: 3, K: 1, Prefill: 10, Ops: 6}, 50},
	})
}

func TestTracesOfStructK(t *testing.T) {
	t.Parallel()
	validateHands(t, "StructK", []handsGroup{
		{explore.Shape{Queue: queues.StructK, Places: 1, K: 1, Prefill: 12, Ops: 12}, 10},
		{explore.Shape{Queue: queues.StructK, Places: 2, K: 2, Prefill: 12, Ops: 8}, 40},
		{explore.Shape{Queue: queues.StructK, Places: 4, K: 3, Prefill: 40, Ops: 8}, 15},
		{explore.Shape{Queue: queues.StructK, Places: 3, K: 1, Prefill: 8, Ops: 6}, 60},
	})
}

// handsGroup asks for so many traces of one shape.
type handsGroup struct {
	shape  explore.Shape
	traces int
}

// handsSeeds is how far a group looks for traces that show something new.
const handsSeeds = 300

func validateHands(t *testing.T, module string, wanted []handsGroup) {
	actions, err := newRunner(t).Disjuncts(module, "Step")
	require.NoError(t, err)
	var groups []traceGroup
	shown := map[string]bool{}
	for _, want := range wanted {
		group := traceGroup{config: handsConfig(want.shape)}
		for seed := range uint64(handsSeeds) {
			trace, err := recordHands(handsScenario(want.shape, seed), explore.Random(seed))
			require.NoError(t, err)
			before := len(shown)
			for _, e := range trace {
				shown[e.Action] = true
			}
			if len(group.recorded) < want.traces || len(shown) > before {
				group.recorded = append(group.recorded, trace)
			}
		}
		groups = append(groups, group)
	}
	assert.ElementsMatch(t, actions, slices.Collect(maps.Keys(shown)))
	last := &groups[len(groups)-1]
	last.corrupted = corruptHands(t, last.recorded)
	validateTraces(t, actions, groups...)
}

func handsConfig(shape explore.Shape) tlc.Config {
	return tlc.Config{
		Module:     "TraceHands",
		Replace:    map[string]string{"ItemSets": "ItemsThatLeft"},
		Invariants: []string{"OneHolder", "ThreeUnitsAtRest", "LeastOfPlace", "NoReuseWhileRead"},
		Constants: map[string]string{
			"Places": fmt.Sprint("0..", shape.Places-1), "Unit": strconv.Itoa(shape.K), "Splits": "1000",
			"Fences": strings.ToUpper(strconv.FormatBool(shape.Queue == queues.StructK)), "Dead": `{key \in Nat : key % 2 = 0}`,
			"Guarantee": `"bag"`, "Rho": "0", "Scripts": "{}", "Free": "Scripted", "Tighten": "0",
		},
	}
}

// handsScenario has dead items under every fourth seed. The spec knows them by
// their even keys.
func handsScenario(shape explore.Shape, seed uint64) explore.Scenario {
	shape.Dead = seed%4 == 3
	s := explore.Generate(shape, seed)
	s.NoDrain, s.Compared = seed%2 == 0, seed%3 == 1
	mark := func(op *explore.Op) {
		if op.Key *= 2; !op.Dead {
			op.Key++
		}
	}
	for i := range s.Setup {
		mark(&s.Setup[i].Op)
	}
	for _, script := range s.Scripts {
		for i := range script {
			mark(&script[i])
		}
	}
	return s
}

// handsCorruption spoils the first event of an action for which change has an
// answer: the events to put in its place.
type handsCorruption struct {
	fault, action string
	change        func(tlc.Event) ([]tlc.Event, bool)
}

func omitted(tlc.Event) ([]tlc.Event, bool)    { return nil, true }
func repeated(e tlc.Event) ([]tlc.Event, bool) { return []tlc.Event{e, e}, true }

func renamed(action string) func(tlc.Event) ([]tlc.Event, bool) {
	return func(e tlc.Event) ([]tlc.Event, bool) {
		e.Action = action
		return []tlc.Event{e}, true
	}
}

func altered(field, value string) func(tlc.Event) ([]tlc.Event, bool) {
	return func(e tlc.Event) ([]tlc.Event, bool) {
		differs := e.Fields[field] != value
		e.Fields = maps.Clone(e.Fields)
		e.Fields[field] = value
		return []tlc.Event{e}, differs
	}
}

var handsCorruptions = []handsCorruption{
	{"a pop loses its item", "PutDown", altered("result", "{}")},
	{"a pop returns another item", "PutDown", altered("result", "{0}")},
	{"a hand loses its far items", "PutDown", altered("far", "{}")},
	{"a place forgets its floor", "PutDown", altered("floor", "{}")},
	{"a commit loses its items", "Commit", altered("items", "{}")},
	{"a commit shows no floor", "Commit", altered("floor", "{}")},
	{"an owner does not look for visitors", "CountVisitors", omitted},
	{"a commit has no load", "Load", omitted},
	{"a commit happens twice", "Commit", repeated},
	{"a commit fails without a rival", "Commit", renamed("CommitFails")},
	{"a hand is robbed twice", "Rob", repeated},
	{"a thief gives nothing back", "GiveBack", omitted},
	{"half is given to a victim that has moved on", "GiveBackFails", renamed("GiveBack")},
	{"a thief passes over a victim", "Spot", omitted},
	{"a pop does not check its alert", "Check", omitted},
	{"a pop does not clear its alert", "Acknowledge", omitted},
	{"a survey passes over a store", "Survey", omitted},
	{"a place is not alerted", "Alert", omitted},
	{"an alert goes to the wrong place", "Alert", altered("owner", "0")},
	{"a visitor does not announce itself", "Enter", omitted},
	{"a visitor does not leave", "Leave", omitted},
	{"a visitor hides what it leaves", "Take", altered("floor", "{}")},
	{"a stale take succeeds", "TakeFails", renamed("Take")},
}

// corruptHands makes a trace for each corruption of an action that the queue has.
func corruptHands(t *testing.T, traces []tlc.Trace) map[string]tlc.Trace {
	corrupted := map[string]tlc.Trace{}
	for _, c := range handsCorruptions {
		applies := false
	search:
		for _, trace := range traces {
			for i, e := range trace {
				if e.Action != c.action {
					continue
				}
				applies = true
				if events, ok := c.change(e); ok {
					corrupted[c.fault] = slices.Concat(trace[:i], events, trace[i+1:])
					break search
				}
			}
		}
		if applies {
			assert.Contains(t, corrupted, c.fault, "no event to corrupt")
		}
	}
	return corrupted
}
