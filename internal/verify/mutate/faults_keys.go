package main

import "github.com/kprio/kprio/internal/verify/explore"

const (
	ladder = "internal/seq/ladder.go"
	editor = "internal/seq/editor.go"
)

// replayed is a replay of the explorer's traces through a model in Coq, which must reject one.
func replayed(run string) check {
	return tested("spec/coq", run, "the model rejects", "-tags=kprio_explore")
}

var (
	comparedFloorTooHigh = edit{"internal/seq/order_func.go", `o.compare(items[i].Key, b.low) < 0`, `o.compare(items[i].Key, b.low) == -1`}
	stringFloorTooHigh   = edit{"internal/seq/order_ordered.go", `b.low = items[i].Key`, ``}
)

// keyFaults are slips that only other keys than integers reach, or a ladder's merge, or a
// unit of several chunks. Each kind has one for the explorer and one for the replays.
var keyFaults = []mutant{
	{"seq-compared-floor-explored", []edit{comparedFloorTooHigh}, explored(randomSchedules+"structk", explore.Stuck)},
	{"seq-compared-floor-replayed", []edit{comparedFloorTooHigh}, replayed("^TestTracesOfStructK$/falling_compared")},
	{"seq-string-floor-explored", []edit{stringFloorTooHigh},
		tested(explorer+"/stringkeys", "^TestRandomSchedules$/structk", string(explore.Stuck), "-tags=kprio_explore")},
	{"seq-string-floor-replayed", []edit{stringFloorTooHigh}, replayed("^TestTracesOfStructK$/falling_strings")},
	{"seq-merge-loses-a-rung", []edit{
		{ladder, `slices.Concat(l.rungs[i].buckets, l.rungs[i+1].buckets)`, `l.rungs[i].buckets`},
	}, explored("^TestFallingKeys$/structk", explore.Lost)},
	{"seq-merge-repeats-a-rung", []edit{
		{ladder, `slices.Concat(l.rungs[i].buckets, l.rungs[i+1].buckets)`, `slices.Concat(l.rungs[i].buckets, l.rungs[i+1].buckets, l.rungs[i].buckets)`},
	}, replayed("^TestTracesOfStructK$/falling_numbers")},
	{"seq-unloads-two-chunks", []edit{
		{editor, `part[K, V]{top, b.size()}`, `part[K, V]{top, max(b.size(), top.size()-2*e.pool.size)}`},
	}, explored(randomSchedules+"structk", explore.Lost)},
	{"seq-splits-a-unit-for-each-chunk", []edit{
		{editor, `buckets[0], 2*e.unit)`, `buckets[0], 2*e.unit*((e.unit-1)/e.pool.size+1))`},
	}, replayed("^TestTracesOfStructK$/falling_numbers")},
	{"itemlog-least-needs-minus-one", []edit{
		{segment, `cells[least].key) < 0`, `cells[least].key) == -1`},
	}, replayed("^TestTracesOfTheLog$/other_keys")},
}
