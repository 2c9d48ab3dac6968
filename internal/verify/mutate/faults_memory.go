package main

// memoryFaults keep values reachable after they have left.
var memoryFaults = []mutant{
	{"hand-keeps-its-last-batch",
		[]edit{{handPlace, "p.order.Reset(p.low), keys[n:]", "p.low[:0], keys[n:]"}},
		tested("internal/queues", "^TestValuesThatHaveLeftAreCollectableAtOnce$/structk/New$/PushBatch", "Should be zero")},
}
