package main

const (
	engineDir   = "internal/engine/"
	parkingFile = "internal/parking/parking.go"
	seatFile    = "internal/parking/seat.go"
	resizeFile  = "internal/parking/resize.go"
)

// parked is the explorer on the parking code. Its schedules are fixed, so the failure repeats.
func parked(reason string) check {
	return tested(explorer, "^TestParking", `check failed \(`+reason+`\)`, "-tags=kprio_explore")
}

func scheduled(test, says string) check { return tested(".", "^"+test+"$", says) }

func forced(test, says string) check { return tested("internal/engine", "^"+test+"$", says) }

// schedulerFaults are slips in the scheduler.
var schedulerFaults = []mutant{
	{"scheduler-spawnk-unnoted",
		[]edit{{"station.go", "s.spawns.note(s.tally) s.kPlace", "s.kPlace"}},
		scheduled("TestAPoolRunsWhatSpawnKQueues", "1 tasks unaccounted for")},
	{"scheduler-stop-read-before-entering",
		[]edit{
			{engineDir + "task.go", "marked := false", "marked, stopped := false, w.engine.stopped.Load()"},
			{engineDir + "task.go", "e := w.engine; e.stopped.Load() ||", "e := w.engine; stopped ||"},
		},
		forced("TestNoTaskStartsAfterItsFinishHasGivenUp", "a task started after its Finish")},
	{"scheduler-stop-read-on-entering-only",
		[]edit{
			{engineDir + "task.go", "marked := false", "marked, moves := false, t.Region != w.ledger.id"},
			{engineDir + "task.go", "e := w.engine; e.stopped.Load() ||", "e := w.engine; moves && e.stopped.Load() || !e.stopped.Load() &&"},
		},
		scheduled("TestATaskSpawnedAfterAnErrorNeverRuns", "a task ran after the stop")},
	{"scheduler-yield-forgets",
		[]edit{{engineDir + "finish.go", "if w.ledger.settled(r) { w.ledger.notify(r) }", ""}},
		forced("TestAWaiterThatYieldsIsResumed", "1 tasks wait in Finish")},
	{"scheduler-stride-never-cut",
		[]edit{{engineDir + "lookout.go", "|| l.beat != p.beat.Load()", ""}},
		scheduled("TestTheChildOfABlockedTaskIsNotPassedOver", "passed over in")},
	{"scheduler-suspended-waiter-forgotten",
		[]edit{{engineDir + "worker.go", "ok && (w.waits.tasks == 0 || !w.delegate(key, t))", "ok"}, {engineDir + "worker.go", "w.waits.tasks == 0, func", "w.holder.depth == 0, func"}},
		scheduled("TestASuspendedWaiterLeavesUnrelatedJobsToIdleWorkers", "Not equal")},
	{"scheduler-waiter-keeps-its-child",
		[]edit{{engineDir + "finish.go", "(!awaited || w.waits.suspended > 0) &&", "!awaited &&"}},
		scheduled("TestAWaiterIsNotHeldUpByTheChildOfAnother", "Not equal")},
	{"scheduler-finish-takes-no-room",
		[]edit{{"inbox.go", "max(0, b.waiters-b.freeWaiters)", "0"}},
		scheduled("TestFinishDoesNotDefeatTheLimit", "open jobs")},
	{"scheduler-limit-ignores-resize",
		[]edit{{"inbox.go", "b.freeWaiters = freeWaiters * workers", "b.freeWaiters = freeWaiters * len(b.engine.Workers())"}},
		scheduled("TestTheLimitFollowsResize", "open jobs")},
	{"scheduler-stop-keeps-a-group-waiting",
		[]edit{{engineDir + "ledger.go", "if deserted || finished {", "if deserted && r.owner != nil || finished {"}},
		scheduled("TestAPoolFollowsItsModel", "whether Group.Wait has returned|deadlock")},
	{"scheduler-drain-forgets-delayed-jobs",
		[]edit{{"inbox_closing.go", "if b.waiting+b.delayed.len() == 0", "if b.waiting == 0"}},
		scheduled("TestDelayedJobsStartOnTimeAndByKey", "Not equal|unaccounted for")},

	{"parking-last-pops-overlap",
		[]edit{{parkingFile, "l.lastPop.Lock() defer l.lastPop.Unlock()", ""}},
		parked("(stuck|lost)")},
	{"parking-no-offer-after-search",
		[]edit{{parkingFile, "l.idle.Add(^oneSpinning + 1) l.Offer()", "l.idle.Add(^oneSpinning + 1)"}},
		parked("stuck")},
	{"parking-no-offer-on-benching",
		[]edit{{parkingFile, "l.noteCrowd() woken = l.offerLocked()", "l.noteCrowd()"}},
		parked("(stuck|lost)")},
	{"parking-no-offer-after-resize",
		[]edit{{resizeFile, "woken := l.offerLocked()", "var woken *Seat"}},
		parked("(stuck|lost)")},
	{"parking-retired-seat-stays-started",
		[]edit{{seatFile, "s.started.Store(0)", ""}},
		parked("(stuck|lost)")},
	{"parking-alert-makes-no-crowd",
		[]edit{{parkingFile, "l.setCrowded(l.surplus() >= 0)", ""}},
		parked("illegal")},
	{"parking-gift-during-pop",
		[]edit{{seatFile, "s.hands.Lock() defer s.hands.Unlock() l.mu.Lock()", "l.mu.Lock()"}},
		parked("illegal")},
}
