package engine

import (
	"context"
	"sync"
	"sync/atomic"
)

// A Scope is a region whose tasks come from outside the engine, and that no task waits for on a worker. It
// may settle and fill again any number of times. Its methods are safe for concurrent use.
//
// A scope has an ID only while it has units, so that the engine keeps nothing of one that has settled. Add
// takes its unit under the lock under which review gives the ID up, so no task is left with a stale ID.
//
// A scope may have a context. Its end is to the scope what a stop is to the engine: Do must skip each
// task for which [Handle.Cancelled] gives an error, and the scope has settled once it has no visitors.
//
// spec/tla/Scope.tla is the model.
type Scope struct {
	// These are constant.
	ctx     context.Context // or nil
	failed  func(error)
	changed func()
	table   *regionTable
	stopped *atomic.Bool

	region region
	mu     sync.Mutex
	id     RegionID
}

// NewScope returns an empty scope, whose tasks get ctx unless that is nil. It calls failed with each error of its
// tasks, but if it has no context, not with one that goes to a Finish. It calls changed whenever it may have settled,
// except at the stop and at the end of ctx themselves.
func (e *Engine[K, V]) NewScope(ctx context.Context, failed func(error), changed func()) *Scope {
	s := &Scope{ctx: ctx, failed: failed, changed: changed, table: &e.regions, stopped: &e.stopped}
	s.region.scope = s
	return s
}

// Add accounts for a task about to come from outside, and returns the region that it must carry.
func (s *Scope) Add() RegionID {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.region.units.Add(1)
	if s.id == noRegion {
		s.id = s.table.add(&s.region)
	}
	return s.id
}

// Retract undoes Add for a task that did not come after all.
func (s *Scope) Retract() {
	if s.region.units.Add(-1) == 0 {
		s.review()
	}
}

func (s *Scope) review() {
	s.mu.Lock()
	if s.id != noRegion && s.Complete() {
		s.table.remove(s.id)
		s.id = noRegion
	}
	s.mu.Unlock()
	s.changed()
}

// Complete reports whether every task of the scope has ended, and did so before any stop.
func (s *Scope) Complete() bool { return s.region.units.Load() == 0 }

// Settled reports whether no task of the scope is running, and none that has been added will.
func (s *Scope) Settled() bool {
	return s.Complete() || (s.stopped.Load() || s.cancelled()) && s.region.visitors.Load() == 0
}

func (s *Scope) cancelled() bool { return s.ctx != nil && s.ctx.Err() != nil }
