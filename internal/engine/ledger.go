package engine

import (
	"sync"
	"sync/atomic"

	"github.com/kprio/kprio/internal/parking"
)

// creditBatch is how many units a worker takes from a region at a time.
const creditBatch = 1024

// visit is a worker's stay in a region; see region.go.
type visit struct {
	id     RegionID
	region *region // nil for noRegion
	scope  *Scope  // the region's
	credit int64
}

// ledger is one worker's account of regions: the one that it visits, and those that it owns. Only that worker
// uses it, but for the mail.
type ledger struct {
	visit
	table   *regionTable
	stopped *atomic.Bool
	lot     *parking.Lot
	seat    *parking.Seat // alerted when the worker has mail
	owned   [][]region
	free    []*region // those of owned that no waiter uses
	sawStop bool

	mailMu sync.Mutex
	mail   []*region // own regions that may have settled, oldest first
}

// open sets the current visit aside and starts one to a fresh region, in the same scope.
func (l *ledger) open() (r *region, outer visit) {
	if len(l.free) == 0 {
		l.grow()
	}
	r, l.free = l.free[len(l.free)-1], l.free[:len(l.free)-1]
	l.setScope(r, l.scope)
	r.visitors.Add(1)
	outer, l.visit = l.visit, visit{id: r.id, region: r, scope: l.scope}
	return r, outer
}

// setScope does nothing after a stop, when a worker may still enter r for a task that it will drop.
func (l *ledger) setScope(r *region, s *Scope) {
	if r.scope != s && !l.stopped.Load() {
		r.scope = s
	}
}

func (l *ledger) grow() {
	regions := make([]region, regionsPerChunk)
	for i := range regions {
		regions[i].owner = l
		l.free = append(l.free, &regions[i])
	}
	l.table.addAll(regions)
	l.owned = append(l.owned, regions)
}

// close undoes open once r has settled, and returns the first error of r's tasks.
func (l *ledger) close(r *region, outer visit) error {
	r.awaited = false
	l.leave()
	l.visit = outer
	l.setScope(r, nil)
	l.free = append(l.free, r)
	if r.err.Load() == nil {
		return nil
	}
	return *r.err.Swap(nil)
}

func (l *ledger) forgetRegions() { l.owned, l.free, l.mail = nil, nil, nil }

// enter moves the visit to another region.
func (l *ledger) enter(id RegionID) {
	if id == l.id { // the task is marked
		return
	}
	l.leave()
	if id != noRegion {
		r := l.table.get(id)
		l.visit = visit{id: id, region: r, scope: r.scope}
		r.visitors.Add(1)
	}
}

// leave ends the visit and returns its credit.
func (l *ledger) leave() {
	r, credit := l.region, l.credit
	if r == nil {
		return
	}
	l.visit = visit{}
	deserted := r.visitors.Add(-1) == 0 && (l.stopped.Load() || r.owner == nil && r.scope.cancelled())
	finished := credit > 0 && r.units.Add(-credit) == 0
	if deserted || finished {
		l.notify(r)
	}
}

// charge accounts for a task about to be spawned in the visited region.
func (l *ledger) charge() {
	if l.credit == 0 {
		l.region.units.Add(creditBatch)
		l.credit = creditBatch
	}
	l.credit--
}

// refund accounts for a task of region id that has ended or is dead.
func (l *ledger) refund(id RegionID) {
	if id != l.id {
		if r := l.table.get(id); r.units.Add(-1) == 0 {
			l.notify(r)
		}
		return
	}
	l.credit++
}

// settled reports whether r has settled, but for this worker's own visit.
func (l *ledger) settled(r *region) bool {
	var credit int64
	var visitors int32
	if l.region == r {
		credit, visitors = l.credit, 1
	}
	return r.units.Load() == credit || l.stopped.Load() && r.visitors.Load() == visitors
}

// notify tells whoever waits for r that it may have settled. Late or repeated news does no harm.
func (l *ledger) notify(r *region) {
	switch {
	case r.owner == nil:
		r.scope.review()
	case r.owner != l || r.awaited:
		r.owner.post(r)
	}
}

// post puts r in the mail. Any goroutine may call it.
func (l *ledger) post(r *region) {
	l.mailMu.Lock()
	l.mail = append(l.mail, r)
	l.mailMu.Unlock()
	l.lot.Alert(l.seat)
}

// nextResumable reads the mail as far as the first settled region with a suspended goroutine.
func (l *ledger) nextResumable() *region {
	l.mailMu.Lock()
	defer l.mailMu.Unlock()
	if !l.sawStop && l.stopped.Load() {
		l.sawStop = true // the stop itself settles regions that have no visitor to say so
		for _, regions := range l.owned {
			for i := range regions {
				if regions[i].suspended {
					l.mail = append(l.mail, &regions[i])
				}
			}
		}
	}
	for len(l.mail) > 0 {
		r := l.mail[0]
		l.mail = l.mail[1:]
		if r.suspended && l.settled(r) {
			return r
		}
	}
	return nil
}
