package search

import (
	"context"
	"fmt"
	"slices"
)

const (
	// A worker expands up to maxGroup states of equal priority together, so that their cache misses overlap.
	// That blurs the order by depth, so it takes one more only for each statesPerMember that it has expanded.
	maxGroup        = 32
	statesPerMember = 1024
)

// Path finds a cheapest route from start to a state for which goal is true, by A*. The result's Node is that
// route, with both its ends. If no goal can be reached, Found is false and the error is nil.
//
// moves calls to for each state that one move leads to, with the cost of that move, before it returns. estimate
// must never be more than the cost of the cheapest route from its state to a goal. It need not be consistent, and
// one that is always 0 gives Dijkstra's algorithm. +Inf says that no goal can be reached. All three functions are
// called from several workers at once, and may be called more than once for a state.
//
// A move may cost 0. One that costs less or NaN, or that makes the cost of a route overflow C, stops the search
// with [ErrBadCost], and so does an estimate that is NaN. Otherwise Path stops and fails as [Minimize] does.
func Path[C Cost, S comparable](ctx context.Context, start S, goal func(S) bool, estimate func(S) C,
	moves func(from S, to func(next S, cost C)), opts ...Option) (Result[C, []S], error) {
	mustHave(goal != nil, "goal")
	mustHave(estimate != nil, "estimate")
	mustHave(moves != nil, "moves")
	r := newRun[C, visitID, visitID](ctx, direction[C]{}, newConfig(opts))
	r.repeats = true
	seen := newTable[C, S](r.pause, r.resume, len(r.workers))
	for i := range r.workers {
		w := &walker[C, S]{start: start, goal: goal, estimate: estimate, moves: moves}
		w.writer = writer[C, S]{table: seen, mu: &w.mu}
		w.to, w.never = w.makeTo(), w.direction.worst()
		w.join(r, i, w.expandBatch)
	}
	return complete(r, 0, origin, seen.route)
}

// A walker is a worker of Path. Its nodes and solutions are visits in the table of states.
type walker[C Cost, S comparable] struct {
	_ padding
	worker[C, visitID, visitID]
	writer writer[C, S]

	start    S
	goal     func(S) bool
	estimate func(S) C
	moves    func(S, func(S, C))
	to       func(S, C)
	never    C // the greatest cost

	group    [maxGroup]source[C, S]
	from     *source[C, S] // the one that moves has been called for, or nil
	arrivals []arrival[C, S]
	_        padding
}

// A source is a visit that is about to be expanded.
type source[C Cost, S comparable] struct {
	visit[C, S]
	back  S // the state before it on its route, which no move need return to
	id    visitID
	link  link
	depth uint16 // the depth bits for its children
}

// expandBatch is the body of a round.
func (w *walker[C, S]) expandBatch() error {
	for more := true; more && w.head < w.end; {
		key := w.keys[w.head]
		if bound := w.direction.bound(key, 0); w.beaten.from <= bound && bound <= w.beaten.to {
			w.head = w.end // the rest are no better
			break
		}
		if w.values[w.head] == origin {
			w.head, w.current = w.head+1, key
			w.arrivals = append(w.arrivals, arrival[C, S]{visit: visit[C, S]{state: w.start}, parent: origin, depth: rootDepth})
		} else {
			more = w.expandGroup(w.gather())
		}
		if err := w.settle(); err != nil {
			return err
		}
		more = more && !w.interrupted()
	}
	return nil
}

// gather reads the visits at the head of the batch that are to be expanded together. Each loop's loads are
// independent of each other, so the processor overlaps their misses.
func (w *walker[C, S]) gather() []source[C, S] {
	keys := w.keys[w.head:w.end]
	keys = keys[:min(int64(len(keys)), maxGroup, 1+w.expanded/statesPerMember)]
	n := 1
	for n < len(keys) && w.direction.tied(keys[n], keys[0]) {
		n++
	}
	group, seen := w.group[:n], w.writer.table.index.Load()
	for i, id := range w.values[w.head:][:n] {
		s := &group[i]
		s.id, s.depth, s.visit, s.link = id, uint16(max(w.direction.depth(keys[i])-1, 0)), *seen.visit(id), seen.link(id)
	}
	for i := range group {
		if s := &group[i]; s.link.parent() == origin {
			s.back = s.state
		} else {
			s.back = seen.visit(s.link.parent()).state
		}
	}
	return group
}

// expandGroup collects the arrivals from a group, and reports whether the round may go on.
func (w *walker[C, S]) expandGroup(group []source[C, S]) (more bool) {
	first := w.keys[w.head]
	for i := range group {
		s := &group[i]
		if s.link.outdated() {
			w.head++
			continue
		}
		if w.expanded == w.allowed && !w.allowMore() {
			return false
		}
		w.head++
		w.expanded++
		w.current, w.from = first, s
		w.moves(s.state, w.to)
		w.from = nil
		if w.interrupted() {
			return false
		}
	}
	return true
}

// makeTo returns the function that moves calls. A closure costs one call less than a method value.
func (w *walker[C, S]) makeTo() func(S, C) {
	return func(next S, cost C) {
		from := w.from
		if from == nil {
			panic("search: to was called after moves had returned")
		}
		if cost >= 0 && next == from.back {
			return
		}
		total := from.cost + cost
		if cost < 0 || cost != cost || total < from.cost || C(1)/2 != 0 && total == w.never {
			w.refuseMove(next, cost)
			return
		}
		n := len(w.arrivals)
		if n == cap(w.arrivals) {
			w.arrivals = slices.Grow(w.arrivals, 1)
		}
		w.arrivals = w.arrivals[:n+1]
		a := &w.arrivals[n] // filled in place, since a copy would wait for these stores
		a.state, a.cost, a.parent, a.depth = next, total, from.id, from.depth
	}
}

func (w *walker[C, S]) refuseMove(next S, cost C) {
	fault := fmt.Sprintf("overflows %T when added to %v", cost, w.from.cost)
	if cost != cost {
		fault = "is not a number"
	} else if cost < 0 {
		fault = "is negative"
	}
	w.engine.Stop(fmt.Errorf("%w: the move from %v to %v costs %v, which %s", ErrBadCost, w.from.state, next, cost, fault))
}

// settle enters the arrivals in the table. Each that is the cheapest yet at its state becomes a solution or a node.
func (w *walker[C, S]) settle() error {
	arrivals := w.arrivals
	w.arrivals = arrivals[:0]
	if err := w.writer.enter(arrivals); err != nil {
		return err
	}
	for i := range arrivals {
		a := &arrivals[i]
		if a.id == 0 {
			continue
		}
		if w.goal(a.state) {
			w.improve(a.cost, a.id)
			continue
		}
		rest := w.estimate(a.state)
		if rest != rest {
			return fmt.Errorf("%w: the estimate for %v is NaN", ErrBadCost, a.state)
		}
		if C(1)/2 != 0 && rest == w.never {
			continue
		}
		bound := a.cost + max(rest, 0)
		if bound < a.cost { // an overflow, which is an error only if a route does cost so much
			bound = w.never
		}
		if bound < w.beaten.from || bound > w.beaten.to {
			key, _ := w.direction.key(bound, int64(a.depth))
			w.add(key, a.id)
		}
	}
	return nil
}
