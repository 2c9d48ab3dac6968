package sssp

import (
	"context"
	"math"
	"slices"

	"github.com/kprio/kprio"
)

const (
	batchArcs   = 4096    // in a batch of nodes of the mean degree
	maxBatch    = 1024    // nodes
	workerWork  = 1 << 12 // that must be queued for each worker
	probePhases = 8       // the work, in prices of a phase, between a worker's looks at what is waiting
	maxTaskWork = 1 << 15 // after which a task queues the near nodes that are left
)

// runTasks is a phase in which the nodes in the sequential solver's queue become tasks of the scheduler. It has
// no fence until the workers find a crowd waiting, or enough for twice as many of them. If they give up, they set
// aside the tasks that are left.
func (t *team[W, D]) runTasks(ctx context.Context, workers int) error {
	var roots list[D]
	roots.reserve(t.queue.Len())
	for key, node := range t.queue.All() {
		roots.add(key, node)
	}
	t.emptyQueue()
	t.fence, t.alone = math.MaxUint64, workers == 1
	t.queued.Store(int64(roots.n))
	size := int(min(max(batchArcs*int64(t.Nodes())/int64(len(t.Arcs)), 1), maxBatch))
	win := newWindow[W](t.width, workers, 2*size)
	// A batch drops its own dead, faster than the queue can.
	err := kprio.RunBatch(ctx, roots.keys[:roots.n], roots.nodes[:roots.n], func(out *kprio.BatchWorker[D, uint32], keys []D, nodes []uint32) error {
		t.queued.Add(-int64(len(keys)))
		first := uint64(slices.Min(keys))
		if first >= t.bound() {
			win.leave(out.Index())
			return nil
		}
		w := t.worker(out.Index())
		if !t.budget.solvent() {
			win.leave(out.Index())
			for i, key := range keys {
				w.unfinished.add(key, nodes[i])
			}
			return nil
		}
		if err := w.relaxNearby(win, out, first, keys, nodes); err != nil {
			return err
		}
		w.unprobed += w.tally.work
		if w.settle() && w.unprobed >= probePhases*t.price {
			w.unprobed = 0
			queued := t.queued.Load() * (w.settled.work / int64(w.relaxed+1))
			if enough := t.workersFor(queued); enough > workers && enough >= min(2*workers, len(t.workers)) || t.crowded(w.horizon, queued) {
				lower(&t.fence, w.horizon)
			}
		}
		return nil
	}, t.opts.scheduling(workers, kprio.WithBatchSize(size))...)
	t.width = win.current()
	return err
}

// relaxNearby relaxes the part of a batch that is under the horizon, and then the nodes that it finds
// there, in the order found. It queues the rest. first is the batch's least key.
func (w *worker[W, D]) relaxNearby(win *window[W], out *kprio.BatchWorker[D, uint32], first uint64, keys []D, nodes []uint32) error {
	horizon, held := win.enter(out.Index(), first)
	w.horizon, w.again, w.near.n, w.far.n = horizon, 0, 0, 0
	w.furthest = max(w.furthest, horizon)
	w.near.reserve(len(keys))
	w.far.reserve(len(keys))
	for i, key := range keys {
		list := &w.far
		if uint64(key) < horizon {
			list = &w.near
		}
		list.keys[list.n], list.nodes[list.n] = key, nodes[i]
		list.n++
	}
	w.tally.overhead += taskCost + respawnCost*int64(w.far.n) + holdCost*int64(count(held))
	before, given, done, foundDead := w.relaxed, w.near.n, 0, 0
	for done < w.near.n && w.tally.work < maxTaskWork {
		end, relaxed := min(done+groupSize, w.near.n), w.relaxed
		if done < given {
			end = min(end, given)
		}
		for w.gather(done, end); !w.group.done(); {
			if err := w.accept(w.nextOffers()); err != nil {
				return err
			}
			if w.far.n >= 3*maxOffers {
				w.spawn(out, &w.far, 0)
			}
		}
		if done >= given {
			foundDead += end - done - (w.relaxed - relaxed)
		}
		done = end
	}
	if !held && w.relaxed > before {
		// A node that was lowered again was relaxed in vain, unless it was still waiting in the list.
		win.learn(w.relaxed-before, w.again-foundDead, w.near.n-done, w.far.n > 0)
	}
	if w.spawn(out, &w.near, done)+w.spawn(out, &w.far, 0) > 0 {
		win.rest(out.Index(), horizon)
	} else {
		win.leave(out.Index())
	}
	return nil
}

// accept lowers the distances that are still longer than their offers, and lists those nodes.
func (w *worker[W, D]) accept(offers []offer) error {
	fetchFor(offers, w.First)
	w.near.reserve(len(offers))
	w.far.reserve(len(offers))
	// Each node is written to both lists, and counted in at most one.
	dist, horizon, alone, near, far, again := w.dist, w.horizon, w.alone, w.near.n, w.far.n, 0
	for _, o := range offers {
		d := D(o.length)
		if uint64(d) != o.length {
			return errNarrow
		}
		var old uint64
		if p := &dist[o.node]; alone {
			old = uint64(*p)
			*p = D(min(old, o.length))
		} else {
			old = uint64(lower(p, d))
		}
		lowered, isNear := count(o.length < old), count(o.length < horizon)
		w.near.keys[near], w.near.nodes[near] = d, o.node
		w.far.keys[far], w.far.nodes[far] = d, o.node
		near += lowered & isNear
		far += lowered &^ isNear
		again += lowered & count(old < horizon)
	}
	w.near.n, w.far.n, w.again = near, far, w.again+again
	return nil
}

// spawn empties a list. It queues the nodes from start on, but for those that have died, and returns how many.
func (w *worker[W, D]) spawn(out *kprio.BatchWorker[D, uint32], l *list[D], start int) int {
	dist, bound, live := w.dist, w.bound(), 0
	keys, nodes := l.keys[start:l.n], l.nodes[start:l.n]
	for i, node := range nodes {
		key := keys[i]
		keys[live], nodes[live] = key, node
		live += isLive(key, load(&dist[node]), bound)
	}
	w.queued.Add(int64(live))
	out.SpawnBatch(keys[:live], nodes[:live])
	l.n = 0
	return live
}
