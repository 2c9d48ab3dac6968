package engine

import "sync/atomic"

// A region is a set of tasks that someone waits for: those of one Finish, or of one Scope. A task belongs to
// at most one, and what it spawns belongs to the same. The region has settled when the wait may end.
//
// The plain way to know that is a shared count of unfinished tasks. But one Finish may enclose a whole run, and
// every worker would then write that count twice for each task. So workers count in private:
//
//   - Each unfinished task has one unit of its region.
//   - A worker visits one region at a time, for as long as the tasks that it takes belong to it. During the visit
//     it holds spare units, called credit. A spawn takes a unit from the credit, and a task that ends adds one.
//     Only when the credit is used up does the worker add a batch to the shared count.
//   - A worker returns its credit when the visit ends: before a task of another region, before it sleeps, and before
//     it changes hands. Whoever brings the count to zero tells the waiter.
//
// So the shared count is the unfinished tasks plus all credit. It is never too low, and credit keeps it too high
// only while a visitor is between tasks or runs one of the region's own.
//
// After a stop, waiting tasks never run, and so never return their units. A region has then settled when it has
// no visitors. A worker becomes a visitor and then looks at the stop; a waiter sees the stop and then looks at the
// visitors. So either the task does not start, or the waiter waits for it.
//
// spec/tla/Finish.tla is the model.
type region struct {
	units    atomic.Int64          // unfinished tasks, plus the credit that workers hold
	visitors atomic.Int32          // visits, whether current or set aside by a waiter
	id       RegionID              // constant; a Scope keeps its own
	owner    *ledger               // constant: the worker that reuses it for its waiters, or nil in a Scope
	scope    *Scope                // that its tasks are in, or nil; set before the first spawn
	err      atomic.Pointer[error] // the first error of its tasks

	// These are for the owner only.
	resume    chan struct{} // hands the worker back to the suspended goroutine
	awaited   bool          // the body of Finish has returned, and Finish has not
	suspended bool          // the goroutine that waits for it has given up the worker
}

// A RegionID stands for a region in a task, which then needs no pointer.
type RegionID uint32

const (
	noRegion RegionID = 0

	// Marked may be added to the region of a task from outside, so that Host.Waiting hears of its waits. The
	// tasks that it spawns are not marked.
	Marked RegionID = 1 << 31
)

// fail is told of a task's error. Its caller is a visitor, so r cannot be closed meanwhile.
func (r *region) fail(err error) {
	if r.owner != nil {
		r.err.CompareAndSwap(nil, new(err))
	}
	if r.owner == nil || r.scope != nil && r.scope.ctx != nil {
		r.scope.failed(err)
	}
}
