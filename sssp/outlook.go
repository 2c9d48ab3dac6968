package sssp

import "runtime"

// Every decision about workers rests on counts, never on a clock. The unit of work is one arc followed
// by the sequential solver, and these are rough prices in that unit.
const (
	nodeCost     = 8    // relaxing a node, beside its arcs
	requeueCost  = 6    // moving a node from one goroutine's queue to the workers', or back
	respawnCost  = 2    // a task's putting back a node that it was given
	passCost     = 32   // a worker's pass over a group of nodes, however few
	taskCost     = 64   // a task, however small
	holdCost     = 4000 // a pause for a worker that does not catch up, as when it has lost its core
	startCost    = 7000 // starting workers and waiting for them
	workerCost   = 500  // and for each worker of the scheduler
	labelsPerArc = 32   // labels that a scan reads in the time of one arc
)

// phaseCost is the price of a phase: of starting workers, and of a scan over the labels of that many nodes.
func phaseCost(nodes int) int64 { return startCost + int64(nodes/labelsPerArc) }

// handoverCost is the price of starting the scheduler with that many workers and queued nodes.
func handoverCost(workers, queued int) int64 {
	return startCost + workerCost*int64(workers) + requeueCost*int64(queued)
}

const (
	reviewWork  = 1 << 14 // between two reviews, at least
	reviewNodes = 32      // likewise
	patience    = 8       // how many times its own price must be certain before a handover
	broadNodes  = 8       // that must be ready at once
	broadWork   = 256     // likewise
)

// Tests replace these two, to count the work of larger machines on smaller graphs.
var (
	// smallGraph is the work under which a graph gets no workers. It takes under 10 ms, and a core can take several to wake.
	smallGraph uint64 = 3 << 19
	// cores returns how many workers can run at once.
	cores = func() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU()) }
)

// An outlook watches the sequential solver, and tells when a team should take over. Two things must hold.
//
// The search must be long enough that the handover is a small part of it, even if it ends just afterwards.
// And it must be broad. A long queue does not show that, since all of it may be waiting for one path to be
// followed. So the solver counts links: the times that its next node is one that it has only just found.
// Workers can share only the nodes between one link and the next.
type outlook struct {
	nodes       int  // of the graph
	most        int  // workers
	toEveryNode bool // there is no target, so each waiting node is certain to be relaxed

	furthest        uint64 // no node beyond it has been relaxed
	since, reviewed uint64 // the least waiting key at the last review but one, and at the last

	recent  progress // since the last review
	earlier progress // before it, halved at each review
	done    int64    // the work since the start, or since workers last handed back
	wait    int64    // the work that must be done before they try again
	perNode int64    // the mean work of a node of late
	certain int64    // the work done or sure to come, at the last review
}

type progress struct{ nodes, arcs, links int64 }

func (p progress) work() int64 { return nodeCost*p.nodes + p.arcs }

// newOutlook is for a query with up to that many workers, on a graph of that many nodes and that much work.
func newOutlook(workers, nodes int, work uint64, toEveryNode bool) outlook {
	if work < smallGraph {
		workers = 1
	}
	return outlook{nodes: nodes, most: workers, toEveryNode: toEveryNode}
}

func (o *outlook) due() bool {
	return o.most > 1 && o.recent.nodes >= reviewNodes && o.recent.work() >= reviewWork
}

// review reports whether a team should take over a queue with that least key and length.
func (o *outlook) review(least uint64, queued int) bool {
	o.since, o.reviewed = o.reviewed, least
	o.done += nodeCost*o.recent.nodes + o.recent.arcs/4 // in a dense graph, an arc takes that much less time
	p := progress{o.earlier.nodes/2 + o.recent.nodes, o.earlier.arcs/2 + o.recent.arcs, o.earlier.links/2 + o.recent.links}
	o.earlier, o.recent, o.perNode = p, progress{}, p.work()/p.nodes

	breadth := int64(queued)
	if p.links > 0 {
		breadth = min(breadth, p.nodes/p.links)
	}
	if breadth < broadNodes || breadth*o.perNode < broadWork || o.done < o.wait {
		return false
	}
	// Any search that has come this far also fills the labels and counts them.
	o.certain = o.done + int64(4*o.nodes/labelsPerArc)
	if o.toEveryNode {
		o.certain += int64(queued) * nodeCost
	}
	o.most = min(o.most, cores())
	return o.most > 1 && o.affords(min(phaseCost(o.nodes), handoverCost(1, queued)))
}

func (o *outlook) affords(price int64) bool { return o.certain >= patience*price }

// stake is the work that the workers may lose before they have gained any.
func (o *outlook) stake() int64 { return o.certain / 8 }

// resume follows workers that left that many nodes queued, and threw that much work away. Each time that they
// give up, the wait doubles, so that all their failures together cost a small part of the search.
func (o *outlook) resume(queued int, discarded int64, gaveUp bool) {
	if gaveUp {
		o.wait *= 2
	}
	lost := phaseCost(o.nodes) + requeueCost*int64(queued) + discarded
	o.wait, o.done, o.earlier = max(o.wait, patience*lost), 0, progress{}
}
