package sssp

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/kprio/kprio/sssp/internal/length"
)

const (
	bandProbes     = probes / 12 // the most that lie under the fence, ties apart
	sweeperWork    = 1 << 17     // that must be waiting for each worker
	claimsPerSweep = 32          // for each worker
	maxClaim       = 1 << 13     // nodes
	settleWork     = 1 << 13     // between a sweeper's visits to the budget
	sweepRepeats   = 0.05        // the share of a sweep's work that may be repeated before the next is narrower
)

// sweep is a phase without a queue. waiting holds the labels of the waiting probes.
//
// The workers claim runs of nodes by advancing a cursor, read their labels, and relax those between the floor
// and the fence. A worker that lowers a label under the fence reads the cursor afterwards. If the node is
// still unclaimed, whoever claims it will see the new label. Otherwise the worker relaxes the node itself.
// spec/tla/Sweep.tla is the model.
//
// Within a sweep nodes are relaxed in no order, so its width follows the work that the last one repeated.
func (t *team[W, D]) sweep(ctx context.Context, floor uint64, waiting []uint64) error {
	slices.Sort(waiting)
	fence := length.Past[W](floor, t.width)
	if len(waiting) > bandProbes && waiting[bandProbes] < fence {
		fence = min(fence, max(waiting[bandProbes], waiting[0]+1))
		t.width = length.Between[W](floor, fence)
	}
	t.fence = fence
	t.cursor.Store(0)

	workers := int(min(max(t.workOf(waiting)/sweeperWork, 2), int64(len(t.workers))))
	claim := min(len(t.dist)/(claimsPerSweep*workers)+1, maxClaim)
	errs := make([]error, workers)
	sweep := func(i int) {
		if errs[i] = t.worker(i).sweep(ctx, floor, claim); errs[i] != nil {
			lower(&t.fence, floor)
		}
	}
	before := t.settled()
	var others sync.WaitGroup
	for i := 1; i < workers; i++ {
		others.Go(func() { sweep(i) })
	}
	sweep(0)
	others.Wait()

	after := t.settled()
	work, repeated := after.work-before.work, after.repeated-before.repeated
	switch tolerable := sweepRepeats * float64(work); {
	case t.fence < fence:
		t.width, t.discarded = t.width/4, work
	case float64(repeated) > tolerable:
		t.width /= 1.5
	case work < t.price:
		t.width = min(4*t.width, math.MaxFloat64)
	case float64(repeated) <= tolerable/2:
		t.width = min(1.5*t.width, math.MaxFloat64)
	}
	return cmp.Or(append(errs, ctx.Err())...)
}

// sweep is one worker's part of a sweep, which claims that many nodes at a time. If the budget runs out,
// it calls the sweep off.
func (w *worker[W, D]) sweep(ctx context.Context, floor uint64, claim int) error {
	defer w.settle()
	for w.claim(floor, claim) {
		for done := 0; done < w.near.n; {
			end, fence := min(done+groupSize, w.near.n), w.bound()
			for w.gather(done, end); !w.group.done(); {
				if err := w.acceptClaimed(w.nextOffers(), fence); err != nil {
					return err
				}
			}
			if done = end; w.tally.work < settleWork {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			if !w.settle() {
				lower(&w.fence, floor)
			}
		}
	}
	return nil
}

// claim takes the next run of nodes, and makes those between the floor and the fence its near ones.
// It reports false if the sweep is over.
func (w *worker[W, D]) claim(floor uint64, nodes int) bool {
	start, fence := int(w.cursor.Add(int64(nodes)))-nodes, w.bound()
	if start >= len(w.dist) || fence <= floor {
		return false
	}
	near := &w.near
	near.n = 0
	near.reserve(nodes)
	near.n = within(w.dist[start:min(start+nodes, len(w.dist))], uint32(start), floor, fence-floor, near.nodes)
	for i, node := range near.nodes[:near.n] {
		near.keys[i] = load(&w.dist[node])
	}
	return true
}

// acceptClaimed lowers the distances that are still longer than their offers. It lists the nodes that fall
// under the fence and have been claimed already.
func (w *worker[W, D]) acceptClaimed(offers []offer, fence uint64) error {
	dist := w.dist
	for _, o := range offers {
		d := D(o.length)
		if uint64(d) != o.length {
			return errNarrow
		}
		if old := lower(&dist[o.node], d); o.length < fence && o.length < uint64(old) && int64(o.node) < w.cursor.Load() {
			w.near.add(d, o.node)
		}
	}
	return nil
}
