//go:build kprio_explore

package tla

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/seq"
	"github.com/kprio/kprio/internal/verify/explore"
	"github.com/kprio/kprio/internal/verify/logtrace"
	"github.com/kprio/kprio/internal/verify/tlc"
)

// logQueue is how the traces of one queue map to its spec.
type logQueue struct {
	name, module, guarantee string
	callPush, callPop       string // the actions
}

var (
	centralQueue = logQueue{name: queues.CentralK, module: "CentralK", guarantee: "central", callPush: "Start", callPop: "Start"}
	hybridQueue  = logQueue{name: queues.HybridK, module: "HybridK", guarantee: "hybrid", callPush: "StartPush", callPop: "StartPop"}
)

func TestTracesOfCentralK(t *testing.T) {
	// Its spec takes the queue's k from the trace, and idle places change nothing.
	group := centralQueue.group(4)
	group.config.Constants["FirstWidths"] = "0..4"
	for places := 1; places <= 4; places++ {
		group.recorded = append(group.recorded, centralQueue.record(t, places)...)
	}
	centralQueue.validate(t, group)
}

func TestTracesOfHybridK(t *testing.T) {
	var groups []traceGroup
	for places := 1; places <= 4; places++ {
		group := hybridQueue.group(places)
		group.recorded = hybridQueue.record(t, places)
		groups = append(groups, group)
	}
	hybridQueue.validate(t, groups...)
}

func (q logQueue) group(places int) traceGroup {
	return traceGroup{config: tlc.Config{
		Module: "Trace" + q.module, Spec: "TraceSpec",
		Constants: map[string]string{
			"Places": fmt.Sprint("0..", places-1), "Guarantee": strconv.Quote(q.guarantee), "Rho": "0",
			"BlockSize": "2", "Sweeps": "TRUE", "Debt": "FALSE", "Gatherers": "Places",
			"Eager": "FALSE", "Scripts": "{<<>>}", "Free": "Scripted",
		},
		Replace:    map[string]string{"Call": "RecordedCall"},
		Invariants: []string{"ExactlyOnce", "NothingLost", "Linearizable", "LoneEmptyPop", "ViewIsComplete", "GatherIsComplete", "PushesNeverRestartAPop"},
	}}
}

func (q logQueue) validate(t *testing.T, groups ...traceGroup) {
	t.Parallel()
	actions, err := newRunner(t).Disjuncts(q.module, "Step")
	require.NoError(t, err)
	// These traces have no private steps. The replay in spec/coq follows a view in debt.
	actions = slices.DeleteFunc(actions, func(action string) bool { return action == "IndexDue" })
	last := &groups[len(groups)-1]
	last.corrupted = logCorruptions(t, last.recorded)
	validateTraces(t, actions, groups...)
}

// record runs seeded scenarios with k from 0 to 4. Half have mixed k, a third
// batches, and in a quarter every second pop gathers first.
func (q logQueue) record(t *testing.T, places int) (traces []tlc.Trace) {
	for i := range 12 * places {
		seed := uint64(100*places + i)
		shape := explore.Shape{Queue: q.name, Places: places, K: i % 5, Prefill: 3, Ops: 6 - places/2, MixedK: i%2 == 1}
		scenario := explore.Generate(shape, seed)
		if scenario.NoDrain = i%4 != 0; i%3 == 0 {
			scenario = scenario.InBatches(max(2, 5-places), seed)
		}
		traces = append(traces, q.trace(t, scenario, seed, i/3%4 == 1))
	}
	if places == 2 {
		traces = append(traces, q.trace(t, q.backlog(), 1, false))
	}
	return traces
}

func (q logQueue) trace(t *testing.T, scenario explore.Scenario, seed uint64, gathers bool) tlc.Trace {
	steps, err := logtrace.Record(scenario, explore.Random(seed), logtrace.Options{Gathers: gathers})
	require.NoError(t, err)
	var trace tlc.Trace
	for _, s := range steps {
		// A sift of a live cell has no effect: the cell stays in the view.
		if s.Action != "Sift" || s.Before[0] != 0 {
			trace = append(trace, q.event(s))
		}
	}
	return trace
}

// backlog has more items than fit the front of a view. Both places index them
// all, and then place 1 takes them before place 0 gets there.
func (q logQueue) backlog() explore.Scenario {
	s := explore.Scenario{Queue: q.name, K: 4, Scripts: [][]explore.Op{{{Kind: explore.Pop}}, {{Kind: explore.Pop}}}, Drainer: 1}
	for key := range int64(seq.LeafSize) {
		s.Setup = append(s.Setup, explore.Solo{Op: explore.Op{Key: key}})
	}
	return s
}

func (q logQueue) event(s logtrace.Step) tlc.Event {
	var keys, items []string
	for _, x := range s.Items {
		keys = append(keys, fmt.Sprint(x.Key))
		items = append(items, fmt.Sprintf("[place |-> %d, n |-> %d, key |-> %d, k |-> %d]", x.Place, x.N, x.Key, x.K))
	}
	call := func(action, format string, args ...any) tlc.Event {
		fields := map[string]string{"call": fmt.Sprintf(format, args...), "items": tlc.Tuple(items...)}
		return tlc.Event{Action: action, Place: s.Place, Fields: fields}
	}
	event := tlc.Event{Action: s.Action, Place: s.Place}
	switch e := s.Access; {
	case s.Action == "StartPush" && len(keys) > 1:
		return call(q.callPush, "PushBatch(%d, %s, %d)", s.Place, tlc.Tuple(keys...), s.Items[0].K)
	case s.Action == "StartPush":
		return call(q.callPush, "Push(%d, %s, %d)", s.Place, keys[0], s.Items[0].K)
	case s.Action == "StartPop" && s.Room > 0:
		return call(q.callPop, "PopBatch(%d, %d)", s.Place, s.Room)
	case s.Action == "StartPop":
		return call(q.callPop, "Pop(%d)", s.Place)
	case s.Action == "End":
		event.Fields = map[string]string{"result": logResult(items, s.Room)}
	case s.Action != "StartGather":
		event.Fields = map[string]string{
			"word": strconv.Itoa(e.Word), "old": logContent(e, e.Access.Old, e.Old), "new": logContent(e, e.Access.New, e.New),
		}
	}
	return event
}

func logResult(items []string, room int) string {
	switch {
	case len(items) == 0:
		return "Nothing"
	case room > 0:
		return "InBatch(" + tlc.Tuple(items...) + ")"
	}
	return items[0]
}

// logContent writes the content of a word as the specs have it.
func logContent(e explore.Event, v atomics.Value, number uint64) string {
	if strings.HasPrefix(e.Stack[0], "itemlog.Cell.") || e.Stack[0] == "itemlog.Seal" {
		return strconv.Quote([]string{"blank", "reserved", "filled", "gone"}[number])
	}
	if v.Pointer.IsValid() {
		switch name, _, _ := strings.Cut(v.Pointer.Type().Elem().Name(), "["); name {
		case "Head":
			return fmt.Sprint(v.Pointer.Elem().FieldByName("Version").Uint())
		case "block":
			return hybridList(v.Pointer)
		}
	}
	return fmt.Sprint(number)
}

func hybridList(block reflect.Value) string {
	var firsts []string
	for ; !block.IsNil(); block = block.Elem().FieldByName("older") {
		firsts = append(firsts, fmt.Sprint(block.Elem().FieldByName("first").Uint()))
	}
	return tlc.Tuple(firsts...)
}

// logCorruptions returns recorded traces with one fault each.
func logCorruptions(t *testing.T, recorded []tlc.Trace) map[string]tlc.Trace {
	corrupted := map[string]tlc.Trace{}
	// corrupt edits the last event that is of the action and passes the test, in the first trace with one.
	corrupt := func(fault, action string, test func(fields map[string]string) bool, edit func(tlc.Trace, int) tlc.Trace) {
		for _, trace := range recorded {
			for i, e := range slices.Backward(trace) {
				if e.Action == action && test(e.Fields) {
					corrupted[fault] = edit(slices.Clone(trace), i)
					return
				}
			}
		}
		t.Fatalf("no trace has a step to corrupt so that %s", fault)
	}
	set := func(field, value string) func(tlc.Trace, int) tlc.Trace {
		return func(trace tlc.Trace, i int) tlc.Trace {
			trace[i].Fields = maps.Clone(trace[i].Fields)
			trace[i].Fields[field] = value
			return trace
		}
	}
	remove := func(trace tlc.Trace, i int) tlc.Trace { return slices.Delete(trace, i, i+1) }
	repeat := func(trace tlc.Trace, i int) tlc.Trace { return slices.Insert(trace, i, trace[i]) }
	writes := func(f map[string]string) bool { return f["old"] != f["new"] }
	always := func(map[string]string) bool { return true }

	corrupt("a pop returns nothing after it took an item", "End",
		func(f map[string]string) bool { return f["result"] != "Nothing" }, set("result", "Nothing"))
	corrupt("a pop does not check the head", "CheckHead", always, remove)
	corrupt("a pop sees a head that never was", "CheckHead", always, set("old", "0"))
	corrupt("a reader passes over a segment", "Walk", always, remove)
	corrupt("a cell is taken twice", "Take", writes, repeat)
	corrupt("a take goes to another word than the cell it looked at", "Take", always, set("word", "0"))
	corrupt("a publication is missing", "Publish", writes, remove)
	corrupt("a sweep cuts off the rest of the log", "Unlink",
		func(f map[string]string) bool { return f["new"] != "0" }, set("new", "0"))
	return corrupted
}
