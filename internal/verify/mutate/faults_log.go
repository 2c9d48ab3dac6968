package main

import "github.com/kprio/kprio/internal/verify/explore"

const (
	cell         = "internal/itemlog/cell.go"
	view         = "internal/itemlog/view.go"
	upkeep       = "internal/itemlog/upkeep.go"
	segment      = "internal/itemlog/segment.go"
	centralQueue = "impl/centralk/queue.go"
	centralPop   = "impl/centralk/pop.go"
	centralPush  = "impl/centralk/push.go"
	hybridPlace  = "impl/hybridk/place.go"
	hybridSpy    = "impl/hybridk/spy.go"
)

// logFaults are slips in centralk, hybridk and their log.
var logFaults = []mutant{
	{"itemlog-least-wants-minus-one", []edit{
		{segment, `cells[least].key) < 0`, `cells[least].key) == -1`},
	}, tested("linearize/queuetest", "TestNewFunc$/hybridk/struct/Backlog", `it skipped`)},
	{"itemlog-take-in-two-steps", []edit{
		{cell, `if c.state.Swap(gone) == gone {`, `if was := c.state.Load(); func() bool { c.state.Store(gone); return was == gone }() {`},
	}, explored(everySchedule+"hybridk", explore.Corrupted)},
	{"itemlog-head-before-front", []edit{
		{view, `cell := v.clearFront() head := v.log.Head()`, `head := v.log.Head(); cell := v.clearFront()`},
	}, explored(everySchedule+"hybridk", explore.Illegal)},
	{"itemlog-seal-spares-reserved", []edit{
		{cell, `state < filled &&`, `state < reserved &&`},
	}, explored(everySchedule+"centralk/sealing_an_unwritten", explore.Lost)},
	{"itemlog-seal-waits", []edit{
		{cell, `CompareAndSwap(state, gone)`, `CompareAndSwap(blank, gone)`},
	}, explored(frozenPlace+"centralk", explore.Stuck)},
	{"itemlog-fill-then-write", []edit{
		{cell, `c.Set(key, value) if c.state.CompareAndSwap(reserved, filled) {`, `if c.state.CompareAndSwap(reserved, filled) { c.Set(key, value)`},
	}, explored(everySchedule+"centralk/item_shared", explore.Corrupted)},
	{"itemlog-sweep-by-first-cell", []edit{
		{segment, `left != 0; left &= left - 1`, `left != 0; left = 0`},
	}, explored(randomSchedules+"hybridk", explore.Illegal)},
	{"itemlog-gap-ignored", []edit{
		{view, `head.Version, unread > 0`, `head.Version, false`},
	}, explored(everySchedule+"hybridk/sweep_ahead", explore.Illegal)},
	{"itemlog-late-sift-ignored", []edit{
		{upkeep, `v.dropped = true`, ``},
	}, tested("internal/queues", "^TestABatchOfPopsNoticesOtherPops$", "skipped")},
	{"itemlog-late-skip-ignored", []edit{
		{view, `v.dropped = v.dropped || live != pin.rest`, ``},
	}, tested("internal/queues", "^TestABatchOfPopsNoticesOtherPops$", "skipped")},
	{"itemlog-rest-behind-any-cell", []edit{
		{view, `next = v.log.order.least(pin.cells, live)`, `next = live & -live`},
	}, tested("internal/queues", "^TestAPopIndexesBlocksOfAFlood$", "skipped")},
	{"itemlog-batch-outlives-lost-race", []edit{
		{view, `if !ok { break }`, `if !ok { continue }`},
	}, explored(everySchedule+"hybridk/batch_loses", explore.Illegal)},
	{"itemlog-restart-after-reading", []edit{
		{view, `v.read(head) cell = v.choose()`, `v.read(head); continue`},
	}, tested(explorer, "^TestPushesNeverRestartAPop$", "has not returned", "-tags=kprio_explore")},
	{"itemlog-indexes-every-item", []edit{
		{view, `v.credit > floor`, `v.credit > floor || true`},
	}, tested("internal/queues", "^TestAPopIndexesBlocksOfAFlood$", "comparisons")},
	{"itemlog-no-sweep-as-it-empties", []edit{
		{upkeep, `|| 2*held < v.peak || v.size() == 0`, `&& held > v.slack`},
	}, tested("internal/queues", "^TestLogMemoryAfterABurst$", "bytes kept")},

	{"centralk-first-window-uncapped", []edit{
		{centralQueue, `min(k, maxWidth)`, `k`},
	}, tested("impl/centralk", "^TestAWindowHidesAtMost4096$", "items skipped")},
	{"centralk-later-window-uncapped", []edit{
		{centralPush, `min(k, maxWidth, 2*width+1)`, `min(k, 2*width+1)`},
	}, tested("impl/centralk", "^TestAWindowHidesAtMost4096$", "items skipped")},
	{"centralk-bitmap-wraps-at-512", []edit{
		{centralPop, `e.blocks[block] |=`, `e.blocks[block%16] |=`},
		{centralPop, `e.blocks[block]>>i`, `e.blocks[block%16]>>i`},
	}, tested("impl/centralk", "^TestEveryCellOfAWideWindowIsFound$", "a lone pop")},
	{"centralk-known-wraps-at-512", []edit{
		{centralPop, `blocks[origin.First]`, `blocks[origin.First%16]`},
	}, tested("impl/centralk", "^TestEveryCellOfAWideWindowIsFound$", "a lone pop")},
	{"centralk-window-too-wide", []edit{
		{centralPush, `width <= k &&`, `width <= k+1 &&`},
	}, explored(everySchedule+"centralk/window_one_too_wide", explore.Illegal)},

	{"hybridk-publishes-late", []edit{
		{hybridPlace, `min(p.remaining-1, k)`, `min(p.remaining-1, k+min(k, 1))`},
	}, explored(everySchedule+"hybridk", explore.Illegal)},
	{"hybridk-batch-ages-once", []edit{
		{hybridPlace, `- (len(keys) - 1))`, `)`},
	}, explored(everySchedule+"hybridk/batch_ages", explore.Illegal)},
	{"hybridk-spy-passes-live", []edit{
		{hybridSpy, `victim.passed.Store(oldestLive)`, `victim.passed.Store(shown)`},
	}, explored(randomSchedules+"hybridk", explore.Illegal)},
	{"hybridk-keeps-room", []edit{
		{upkeep, `places <= roomyPlaces`, `places > 0`},
	}, tested("internal/queues", "^TestLogMemoryAtManyPlaces$", "bytes kept")},
	{"hybridk-one-victim", []edit{
		{hybridSpy, `for i := range p.peers {`, `for i := range 1 {`},
	}, explored(everySchedule+"hybridk", explore.Illegal)},
}
