package pareto

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/kprio/kprio"
)

// A relaxedSearch is multi-objective A* on the relaxed scheduler, with a task for each label.
//
// A label's costs include the least of each cost that is still needed to reach the target, so they are
// a lower bound on every point that it can lead to. A label is dropped only for one at the same node, or
// at the target, that covers it. That is right in any order. Disorder only costs work: a label may be
// expanded before the one that dominates it.
type relaxedSearch[C word, V vector[C]] struct {
	*search
	simple    *network
	arcs      []reducedArc[C, V] // those of simple, and then one from nowhere to the source
	least     V                  // of each cost from the source to the target
	leastRest float64            // its sumRest
	nodes     []lockedFront[C, V]
	trail     *trail

	arrivedMu  sync.Mutex
	arrived    []label[C, V] // at the target; it only grows
	arrivedLen atomic.Int64
}

// A reducedArc has, for each cost, what taking it adds to a label's lower bound.
type reducedArc[C word, V vector[C]] struct {
	costs    V
	from, to uint32 // to is none if the target is out of reach from there
}

// A lockedFront takes 64 bytes, the size of a cache line.
type lockedFront[C word, V vector[C]] struct {
	sync.Mutex
	front[C, V]
}

type label[C word, V vector[C]] struct {
	costs V
	step
}

// relaxation returns the queue's k and the size of a batch. They fall as the workers grow, because the
// extra labels follow the number that all workers hold at once.
func relaxation(workers int) (k, batch int) {
	k = max(16, 1024/workers)
	return k, min(k, 64)
}

// relaxed finds a front of any number of costs.
func relaxed[C word, V vector[C]](s *search) []candidate[C, V] {
	r := newRelaxed[C, V](s)
	if r == nil {
		return nil
	}
	workers := r.newWorkers()
	k, batch := relaxation(len(workers))
	// The scheduler gets no context, for it would drop labels unseen: see relaxedWorker.abandoned.
	s.stopOn(kprio.RunBatch(context.Background(), []uint64{0}, []label[C, V]{r.start()},
		func(w *kprio.BatchWorker[uint64, label[C, V]], keys []uint64, labels []label[C, V]) error {
			w.SpawnBatch(workers[w.Index()].run(keys, labels))
			return nil
		}, kprio.WithWorkers(len(workers)), kprio.WithQueue(kprio.StructK), kprio.WithK(k), kprio.WithBatchSize(batch)))
	return r.finish(workers)
}

// newRelaxed finds the lower bounds. It returns nil if there is no route, or the search is stopped.
func newRelaxed[C word, V vector[C]](s *search) *relaxedSearch[C, V] {
	n := s.network.simplified()
	trees := make([]*tree, len(n.costs))
	s.each(len(trees), func(c int) {
		trees[c] = newTree(&n.in, n.costs[c], n.target)
		trees[c].grow(s.ctx, none, s.limits[c])
	})
	reduced := func(from uint32, l link) reducedArc[C, V] {
		arc := reducedArc[C, V]{from: from, to: l.node}
		for c, t := range trees {
			cost := t.dist[l.node]
			if cost > s.limits[c] {
				arc.to = none
			} else if from != none {
				cost = add(cost, n.costs[c][l.arc]) - t.dist[from]
			}
			arc.costs[c] = C(cost)
		}
		return arc
	}
	start := reduced(none, link{node: n.source})
	if s.ctx.Err() != nil || start.to == none {
		return nil
	}
	arcs := make([]reducedArc[C, V], 0, len(n.out.links)+1)
	for from := range uint32(n.nodes()) {
		for _, l := range n.out.of(from) {
			arcs = append(arcs, reduced(from, l))
		}
	}
	return &relaxedSearch[C, V]{
		search: s, simple: n, arcs: append(arcs, start), least: start.costs, leastRest: sumRest[C](&start.costs),
		nodes: make([]lockedFront[C, V], n.nodes()), trail: new(trail),
	}
}

func (r *relaxedSearch[C, V]) start() label[C, V] {
	return label[C, V]{r.least, step{uint32(len(r.arcs) - 1), none}}
}

// keyBits is the part of a key that stands for the first cost.
const keyBits = 40

// key orders labels by their first cost, and then by the sum of the others. It is rounded, so a label
// that dominates another has a key that is no greater, but may be equal.
func (r *relaxedSearch[C, V]) key(costs *V) uint64 {
	first, rest := float64((*costs)[0]-r.least[0]), sumRest[C](costs)-r.leastRest
	return math.Float64bits(first)>>(64-keyBits)<<(64-keyBits) | math.Float64bits(rest)>>keyBits
}

func (r *relaxedSearch[C, V]) newWorkers() []relaxedWorker[C, V] {
	workers := make([]relaxedWorker[C, V], r.opts.Workers)
	for i := range workers {
		w := &workers[i]
		w.shared, w.trail, w.abandoned = r, r.trail, infinite
		w.best = make([]cachedLabel[C, V], min(len(r.nodes), cacheSize))
	}
	return workers
}

// finish returns the labels at the target that no abandoned label could have dominated.
func (r *relaxedSearch[C, V]) finish(workers []relaxedWorker[C, V]) (candidates []candidate[C, V]) {
	abandoned := uint64(infinite)
	for i := range workers {
		workers[i].flush(&r.meter)
		abandoned = min(abandoned, workers[i].abandoned)
	}
	n, trail := r.simple, r.trail // the routes must not keep all of r alive
	for _, l := range r.arrived {
		if r.key(&l.costs) < abandoned {
			candidates = append(candidates, candidate[C, V]{l.costs, func() []uint32 { return n.original(trail.path(l.step)) }})
		}
	}
	return candidates
}
