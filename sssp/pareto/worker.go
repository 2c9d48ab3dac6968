package pareto

import "slices"

// A relaxedWorker is the part of a relaxedSearch that one worker has to itself.
type relaxedWorker[C word, V vector[C]] struct {
	shared *relaxedSearch[C, V]
	pen
	tally

	// points is a copy of the target's front. The labels that have arrived there wait until this worker
	// has come as far as their keys, since they cannot cover anything sooner.
	points  indexedFront[C, V]
	waiting []label[C, V]
	copied  int

	// best caches, for each node, the label with the least sum after the first cost that this worker has
	// admitted there. It covers many of the later ones, and saves them the queue and the node's lock.
	best []cachedLabel[C, V]

	// abandoned is the least key of the labels that it took after the search was stopped. A point with a
	// smaller key is certain.
	abandoned uint64

	keys     []uint64 // of children
	children []label[C, V]
	_        [128]byte
}

type cachedLabel[C word, V vector[C]] struct {
	costs V
	node  uint32 // plus 1
}

const cacheSize = 1 << 14

// run expands a batch of labels, and returns their children, which are good until the next call.
func (w *relaxedWorker[C, V]) run(keys []uint64, labels []label[C, V]) ([]uint64, []label[C, V]) {
	r := w.shared
	if r.ctx.Err() != nil {
		w.abandoned = min(w.abandoned, slices.Min(keys))
		return nil, nil
	}
	w.copyPoints(slices.Min(keys))
	w.keys, w.children = w.keys[:0], w.children[:0]
	for i := range labels {
		for l := &labels[i]; w.admit(l) && w.expand(l); {
		}
	}
	if w.queued += len(w.keys); w.due(&r.meter) {
		w.flush(&r.meter)
	}
	return w.keys, w.children
}

func (w *relaxedWorker[C, V]) copyPoints(key uint64) {
	r := w.shared
	if int(r.arrivedLen.Load()) > w.copied {
		r.arrivedMu.Lock()
		w.waiting, w.copied = append(w.waiting, r.arrived[w.copied:]...), len(r.arrived)
		r.arrivedMu.Unlock()
	}
	waited := len(w.waiting)
	w.waiting = slices.DeleteFunc(w.waiting, func(l label[C, V]) bool {
		if r.key(&l.costs) > key {
			return false
		}
		for c := range len(l.costs) {
			l.costs[c] = lowered(l.costs[c], r.slack.target)
		}
		w.points.add(&l.costs, &l.costs)
		return true
	})
	if len(w.waiting) < waited {
		w.points.index()
	}
}

// covers reports whether this worker knows, without a lock, that a label is of no use.
func (w *relaxedWorker[C, V]) covers(node uint32, costs *V) bool {
	best := &w.best[node%cacheSize]
	return best.node == node+1 && coversRest[C](&best.costs, costs) && best.costs[0] <= (*costs)[0] || w.points.covers(costs)
}

// admit adds a label to its node's front, unless it is covered or exceeds a limit. It reports whether
// the label must be expanded.
func (w *relaxedWorker[C, V]) admit(l *label[C, V]) bool {
	r, at, probe := w.shared, w.shared.arcs[l.arc].to, l.costs
	if w.covers(at, &l.costs) {
		return false
	}
	for c := range len(probe) {
		if uint64(probe[c]) > r.limits[c] {
			return false
		}
		if r.slack.node[c] > 0 {
			probe[c] = raised(probe[c], r.slack.node[c])
		}
	}
	node := &r.nodes[at]
	node.Lock()
	added := node.add(&l.costs, &probe)
	node.Unlock()
	if best := &w.best[at%cacheSize]; added && (best.node != at+1 || sumRest[C](&l.costs) < sumRest[C](&best.costs)) {
		best.costs, best.node = l.costs, at+1
	}
	if added && at == r.simple.target {
		r.arrivedMu.Lock()
		r.arrived = append(r.arrived, *l)
		r.arrivedLen.Add(1)
		r.arrivedMu.Unlock()
		return false
	}
	return added
}

// expand collects the children of l that are not covered yet. One that is no greater in the first cost
// would be next in the queue. Instead it replaces l, and expand returns true.
func (w *relaxedWorker[C, V]) expand(l *label[C, V]) (replaced bool) {
	w.expanded++
	r, parent, before := w.shared, l.costs, w.write(l.step)
	came := &r.arcs[l.arc]
	for i, end := r.simple.out.first[came.to], r.simple.out.first[came.to+1]; i < end; i++ {
		arc := &r.arcs[i]
		if arc.to == came.from || arc.to == none {
			continue
		}
		if arc.costs[0] == 0 && !replaced {
			extend[C](&l.costs, &parent, &arc.costs)
			l.step, replaced = step{i, before}, true
			continue
		}
		var costs V
		if extend[C](&costs, &parent, &arc.costs); !w.covers(arc.to, &costs) {
			w.keys, w.children = append(w.keys, r.key(&costs)), append(w.children, label[C, V]{costs, step{i, before}})
		}
	}
	return replaced
}
