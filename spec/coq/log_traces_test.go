//go:build kprio_explore

package coq

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/explore"
	"github.com/kprio/kprio/internal/verify/logtrace"
	"github.com/kprio/kprio/internal/verify/tlc"
)

// logTrace is a run of centralk or hybridk.
type logTrace struct {
	about, queue string
	places       int
	size         int // of centralk's first window, or of hybridk's blocks
	steps        []logtrace.Step
}

// logShapes are the sizes of the scenarios, and how many of each are replayed.
var logShapes = []struct {
	explore.Shape
	traces uint64
	tuned  bool // with the shipped sizes, and in debt if the seed is odd
}{
	{explore.Shape{Places: 1, K: 2, Prefill: 6, Ops: 10}, 2, false},
	{explore.Shape{Places: 2, K: 0, Prefill: 4, Ops: 8}, 4, false},
	{explore.Shape{Places: 3, K: 3, Prefill: 8, Ops: 6}, 12, false},
	{explore.Shape{Places: 3, K: 9, Prefill: 60, Ops: 20}, 2, true},
	{explore.Shape{Places: 8, K: 2, Prefill: 8, Ops: 4}, 4, false},
	{explore.Shape{Places: 16, K: 1, Prefill: 4, Ops: 2}, 1, false},
}

// recordLog records a scenario that, by its seed, has mixed k, dead items, batches, gathers or a drain.
func recordLog(t *testing.T, shape explore.Shape, tuned bool, seed uint64, keyType string) logTrace {
	shape.MixedK, shape.Dead = seed%4 == 2, seed%3 == 1
	s := explore.Generate(shape, seed)
	keyTypes[keyType](&s)
	if s.NoDrain, s.Tuned = seed%4 != 0, tuned; seed%2 == 1 {
		s = s.InBatches(4, seed)
	}
	steps, err := logtrace.Record(s, explore.Random(seed), logtrace.Options{Gathers: seed%5 == 3, InDebt: tuned && seed%2 == 1})
	require.NoError(t, err)
	tr := logTrace{fmt.Sprint(s, " with seed ", seed), s.Queue, shape.Places, s.K, steps}
	if s.Queue == queues.HybridK {
		tr.size = map[bool]int{false: 2, true: 32}[tuned]
	}
	return tr
}

// sights returns the actions of a trace, and the rarer things that happen in it.
func (tr logTrace) sights() map[string]bool {
	seen, last, calls := map[string]bool{}, make([]string, tr.places), make([]string, tr.places)
	for _, s := range tr.steps {
		before := last[s.Place]
		if s.Action != "Sift" {
			last[s.Place] = s.Action
		}
		if s.Action == "StartPush" || s.Action == "StartPop" {
			calls[s.Place] = s.Action
		}
		for sight, there := range map[string]bool{
			s.Action:              true,
			"a PushBatch":         s.Action == "StartPush" && len(s.Items) > 1,
			"a PopBatch":          s.Action == "End" && len(s.Items) > 1,
			"a failed pop":        s.Action == "End" && len(s.Items) == 0 && calls[s.Place] == "StartPop",
			"a dead item":         s.Dropped != nil,
			"a lost take":         s.Action == "Take" && s.Before[0] != 0,
			"a lost publication":  s.Action == "Publish" && s.Access.Failed,
			"a gap":               s.Action == "Walk" && int(s.Before[0]) < s.Word.At[0]-1,
			"a deep debt":         s.Action == "Take" && len(s.View.Due) > 2,
			"a sift after a look": s.Action == "Sift" && s.Before[0] != 0 && (before == "CheckHead" || before == "Walk"),
		} {
			if there {
				seen[sight] = true
			}
		}
	}
	return seen
}

func recordLogs(t *testing.T, queue, module string) (traces []logTrace) {
	wanted, err := tlc.Runner{Specs: "../tla"}.Disjuncts(module, "Step")
	require.NoError(t, err)
	wanted = append(slices.DeleteFunc(wanted, func(action string) bool { return action == "Start" || action == "IndexDue" }),
		"StartPush", "StartPop", "a PushBatch", "a PopBatch", "a dead item", "a lost take", "a lost publication", "a gap", "a deep debt")
	if queue == queues.CentralK { // the step is the log's, and these traces of hybridk do not reach it
		wanted = append(wanted, "a sift after a look")
	}
	seen := map[string]bool{}
	for _, shape := range logShapes {
		shape.Queue = queue
		for seed := range shape.traces * *effort {
			traces = append(traces, recordLog(t, shape.Shape, shape.tuned, seed, "numbers"))
			maps.Copy(seen, traces[len(traces)-1].sights())
		}
	}
	missing := func() []string {
		return slices.DeleteFunc(slices.Clone(wanted), func(sight string) bool { return seen[sight] })
	}
	for seed := uint64(0); seed < spareSeeds && len(missing()) > 0; seed++ {
		tr, before := recordLog(t, explore.Shape{Queue: queue, Places: 3, K: 1, Prefill: 6, Ops: 6}, false, seed, "numbers"), len(seen)
		if maps.Copy(seen, tr.sights()); len(seen) > before {
			traces = append(traces, tr)
		}
	}
	assert.Empty(t, missing(), "no trace shows these")
	return traces
}

// source is the Coq that replays the trace's lines.
func (tr logTrace) source(lines []string) string {
	var source strings.Builder
	items := make([][]logtrace.Item, tr.places)
	for _, s := range tr.steps {
		if s.Action == "StartPush" {
			items[s.Place] = append(items[s.Place], s.Items...)
		}
	}
	for _, x := range slices.Concat(items...) {
		fmt.Fprintf(&source, "Definition %s : item := (%d, %d).\n", logName(x), x.Place, x.N)
	}
	workload := written(items, func(own []logtrace.Item) string {
		return written(own, func(x logtrace.Item) string { return fmt.Sprintf("(%d%%Z, %d)", x.Key, x.K) })
	})
	return source.String() + evaluate(fmt.Sprintf("replay_of (workload_of %s) %d", workload, tr.size), lines)
}

func replayLogs(t *testing.T, l library, module string, traces []logTrace) []verdict {
	verdicts, sources := make([]verdict, len(traces)), make([]string, len(traces))
	for i, tr := range traces {
		verdicts[i].lines = translateLog(tr)
		sources[i] = tr.source(verdicts[i].lines)
	}
	for i, answer := range ask(t, l, "From Kprio Require Import LogReplay. Import Of"+module+".", sources) {
		verdicts[i].rejected = answer[0]
	}
	return verdicts
}

func TestTracesOfTheLog(t *testing.T) {
	t.Parallel()
	l := compile(t, "Legal.v", "ItemLog.v", "HybridK.v", "CentralK.v", "LogReplay.v")
	t.Run("other keys in debt", func(t *testing.T) { // each order has its own search for a segment's least cell
		shape := explore.Shape{Queue: queues.HybridK, Places: 2, K: 7, Prefill: 30, Ops: 16}
		traces := []logTrace{recordLog(t, shape, true, 1, "compared"), recordLog(t, shape, true, 3, "strings")}
		for i, v := range replayLogs(t, l, "HybridK", traces) {
			assert.True(t, traces[i].sights()["a deep debt"], traces[i].about)
			v.assertAccepted(t, traces[i].about)
		}
	})
	for queue, module := range map[string]string{queues.CentralK: "CentralK", queues.HybridK: "HybridK"} {
		t.Run(queue, func(t *testing.T) {
			traces := recordLogs(t, queue, module)
			corrupted, steps := corruptLog(t, traces), map[int]int{}
			verdicts := replayLogs(t, l, module, slices.Concat(traces, corrupted))
			for i, tr := range traces {
				verdicts[i].assertAccepted(t, tr.about)
				steps[tr.places] += len(tr.steps)
			}
			for i, tr := range corrupted {
				verdicts[len(traces)+i].assertRejected(t, tr.about)
			}
			t.Logf("%d traces and %d corrupted; steps by the number of places: %v", len(traces), len(corrupted), steps)
		})
	}
}
