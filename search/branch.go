package search

import (
	"context"
	"fmt"
)

// Minimize finds a solution of least cost by branch and bound. No solution costs less than bound.
//
// It calls expand for root, and then for each node given to [Worker.Branch] that can still beat the best
// [Worker.Solution]. The calls run on several workers at once, with the least bounds first and, among equal bounds,
// the deepest nodes first. Minimize returns when no node is left that could win, and leaves no goroutine behind.
//
// The first error from expand, or the end of ctx, stops the search, and Minimize returns that error with the result
// so far once the running calls have returned. [kprio.ErrStop] stops it in the same way, but with a nil error.
// Panics and runtime.Goexit are treated as in [kprio.Run].
func Minimize[C Cost, N any](ctx context.Context, bound C, root N,
	expand func(w *Worker[C, N], bound C, node N) error, opts ...Option) (Result[C, N], error) {
	return branchAndBound(ctx, direction[C]{}, bound, root, expand, opts)
}

// Maximize is [Minimize] for a solution of greatest value. Every bound is then an upper bound, the greatest
// bounds come first, and the result's Cost is the best value found.
func Maximize[C Cost, N any](ctx context.Context, bound C, root N,
	expand func(w *Worker[C, N], bound C, node N) error, opts ...Option) (Result[C, N], error) {
	return branchAndBound(ctx, direction[C]{flip: -1}, bound, root, expand, opts)
}

func branchAndBound[C Cost, N any](ctx context.Context, d direction[C], bound C, root N,
	expand func(*Worker[C, N], C, N) error, opts []Option) (Result[C, N], error) {
	mustHave(expand != nil, "expand")
	r := newRun[C, N, queued[N]](ctx, d, newConfig(opts))
	for i := range r.workers {
		w := &Worker[C, N]{expand: expand}
		w.join(r, i, w.expandBatch)
	}
	_, rest := d.key(bound, rootDepth)
	return complete(r, bound, queued[N]{root, rest}, func(node N) N { return node })
}

// queued is a node as it waits in the queue, with the bits of its bound that its key lacks.
type queued[N any] struct {
	node N
	rest uint16
}

// A Worker is what expand uses to add nodes and solutions. It is valid until that call returns, and for
// one goroutine at a time.
type Worker[C Cost, N any] struct {
	_ padding
	worker[C, N, queued[N]]
	expand func(*Worker[C, N], C, N) error

	bound C // of the current node
	// depthAt less expanded is the depth bits for the current node's children, so a dive need not count.
	depthAt int64
	// A child with its parent's bound is the best node that the worker has, unless a sibling is as good. It waits in
	// next, and the worker dives to it without the batch.
	dive diveState
	next N
	_    padding
}

type diveState uint8

const (
	diveClosed diveState = iota // children go to the batch
	diveOpen
	diveTaken // next holds a child
)

// Branch adds a child of the current node, under which no solution is better than bound. The child is dropped,
// now or later, if that cannot beat the best solution. A bound that is NaN stops the search with [ErrBadCost].
func (w *Worker[C, N]) Branch(bound C, node N) {
	if !(w.beaten.from <= bound && bound <= w.beaten.to) { //nolint:staticcheck // NaN must pass
		w.branch(bound, node)
	}
}

// branch handles the two common cases without a further call: a child to dive to, and one for the queue.
func (w *Worker[C, N]) branch(bound C, node N) {
	if bound == w.bound && w.dive == diveOpen {
		w.next, w.dive = node, diveTaken
		return
	}
	d, depth := w.direction, max(w.depthAt-w.expanded, 0)
	key, rest := int64(noCeiling), uint16(0)
	if C(1)/2 != 0 && bound == bound {
		key, rest = d.floatKey(bound, depth)
	} else if C(1)/2 == 0 && d.isSmall(bound) {
		key = d.smallKey(bound, depth)
	}
	if at := w.tail; key > w.ceiling && at < w.tailLimit {
		w.keys[at], w.tail = key, at+1
		v := &w.values[at]
		v.node, v.rest = node, rest
		return
	}
	w.enqueue(bound, node)
}

// enqueue adds any child to the batch.
func (w *Worker[C, N]) enqueue(bound C, node N) {
	if bound != bound || w.current == noKey {
		w.refuse("Branch", "bound")
		return
	}
	key, rest := w.direction.key(bound, max(w.depthAt-w.expanded, 0))
	if key < w.current {
		w.closeDive()
	}
	w.add(key, queued[N]{node, rest})
}

// closeDive moves the child in next, if there is one, to the batch.
func (w *Worker[C, N]) closeDive() {
	taken := w.dive == diveTaken
	if w.dive = diveClosed; taken {
		w.enqueue(w.bound, w.next)
	}
}

// Solution offers a solution, which the search keeps if it is better than all before it. It is cheap when it is not.
// Nothing that node refers to may change afterwards. A cost that is NaN stops the search with [ErrBadCost].
func (w *Worker[C, N]) Solution(cost C, node N) {
	if !(w.beaten.from <= cost && cost <= w.beaten.to) { //nolint:staticcheck // NaN must pass
		w.solution(cost, node)
	}
}

func (w *Worker[C, N]) solution(cost C, node N) {
	if cost != cost || w.current == noKey {
		w.refuse("Solution", "cost")
		return
	}
	w.improve(cost, node)
}

// refuse handles a call that came too late, or with a NaN.
func (w *Worker[C, N]) refuse(method, argument string) {
	if w.current == noKey {
		panic("search: " + method + " was called after expand had returned")
	}
	w.engine.Stop(fmt.Errorf("%w: the %s given to %s is NaN", ErrBadCost, argument, method))
}

// Best returns the cost of the best solution that any worker has found, if there is one. With it, expand can
// give up early, or avoid building a node that would be dropped.
func (w *Worker[C, N]) Best() (cost C, found bool) {
	best := w.run.best.Load()
	return best.cost, best.found
}

// Index is the worker's number, from 0 up to the number of workers. No two calls of expand that run at once have
// the same, so it can choose scratch space that needs no lock.
func (w *Worker[C, N]) Index() int { return w.index }

// Context is the search's context. It is also cancelled when the search stops.
func (w *Worker[C, N]) Context() context.Context { return w.engine.Context() }

// expandBatch is the body of a round.
func (w *Worker[C, N]) expandBatch() error {
	open := diveOpen
	if w.eager > 0 {
		open = diveClosed
	}
	for w.head < w.end {
		key, first := w.keys[w.head], &w.values[w.head]
		bound := w.direction.smallBound(key)
		if !w.direction.isSmallKey(key) {
			bound = w.direction.bound(key, first.rest)
		}
		if w.beaten.from <= bound && bound <= w.beaten.to {
			w.head++
			continue
		}
		if w.expanded == w.allowed && !w.allowMore() {
			break
		}
		w.head++
		w.current, w.bound, w.next, w.depthAt = key, bound, first.node, w.direction.depth(key)+w.expanded
		for {
			w.expanded++
			w.dive = open
			if err := w.expand(w, w.bound, w.next); err != nil {
				w.dive = diveClosed
				return err
			}
			// This is interrupted, without a call in the common case.
			if e := w.engine; e.Stopped() || w.run.best.Load() != w.best || e.AnyIdle() || w.ctx != nil && w.ctx.Err() != nil {
				if w.closeDive(); w.interrupted() {
					return nil
				}
			}
			if w.dive != diveTaken {
				break
			}
			if w.expanded == w.allowed {
				w.closeDive()
				break
			}
		}
	}
	w.dive = diveClosed
	return nil
}
