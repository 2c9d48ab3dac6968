package kprio

import (
	"context"
	"sync/atomic"

	"github.com/kprio/kprio/internal/engine"
	"github.com/kprio/kprio/internal/strict"
)

// freeWaiters is how many limited jobs, for each worker, may wait in Finish or Block without taking room.
const freeWaiters = 3

// inbox is the way into a Pool for goroutines that have no place. It is a strict priority queue that
// every worker consults at every pop. An extra place of the relaxed queue would not do: it could hide
// an urgent task until k more had followed. spec/tla/Inbox.tla is its model.
//
// Only its own methods take its lock, each for the whole call. They unlock in a deferred call, since the user's
// comparison may panic. The methods that are called with the lock held say so.
type inbox[K any] struct {
	less   func(a, b K) bool
	engine *engine.Engine[K, Job[K]]

	_        engine.Padding
	occupied atomic.Bool // whether waiting is above 0; written under the lock
	_        engine.Padding

	// queue.Mu guards the rest, and the state of every ticket.
	queue   strict.Queue[K, entry[K]]
	state   inboxState
	waiting int // entries, but for those that tickets have left behind

	accepted          int64 // submissions
	canceled, dropped int64 // jobs that left without being taken
	taken             int64 // jobs that workers took from here, less those that they brought

	waiters, freeWaiters int // limited jobs that wait in Finish or Block; how many of them take no room
	owed                 int // the room that the others have taken

	tickets claims[K]
	delayed timetable // the jobs of SubmitAt
}

// entry is a job in the inbox. That of a ticket has only a number, so that it holds no memory once the
// ticket has given the number up. The zero entry stands for a submitter that waits for room alone.
type entry[K any] struct {
	job Job[K]
	tag uint64 // the job's region, or the ticket's number
}

type inboxState uint8

const (
	inboxOpen     inboxState = iota
	inboxDraining            // takes jobs only from jobs and the handler
	inboxSealed              // takes none
)

func (b *inbox[K]) init(e *engine.Engine[K, Job[K]], order strict.Order[K, entry[K]], c config) {
	b.engine, b.freeWaiters = e, freeWaiters*c.workers
	b.queue.Init(order, c.limit, c.byKey, b.admit)
	b.delayed.wake = func() {
		defer b.recoverComparison()
		b.queueDue()
		e.Offer()
	}
}

// tryPut is put for the usual case: a job without a ticket or a time, and an open inbox that has room.
func (b *inbox[K]) tryPut(key K, job Job[K], region engine.RegionID) bool {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	if b.state != inboxOpen || region&limited != 0 && !b.queue.TakeRoom() {
		return false
	}
	b.queue.Push(key, entry[K]{job, uint64(region)})
	b.accepted++
	b.occupy()
	return true
}

// put adds a job. Its error is ErrClosed, ErrFull or ctx.Err().
func (b *inbox[K]) put(ctx context.Context, key K, s submission[K]) error {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	switch {
	case s.claim != nil:
		return b.putTicket(ctx, key, s)
	case s.at != nil:
		return b.putDelayed(ctx, key, s)
	default:
		return b.enter(ctx, key, entry[K]{s.job, uint64(s.region)}, s)
	}
}

// putDelayed is put for a job of SubmitAt. The lock is held.
func (b *inbox[K]) putDelayed(ctx context.Context, key K, s submission[K]) error {
	if err := b.enter(ctx, key, entry[K]{}, s); err != nil {
		return err
	}
	if b.state > s.latest { // it has closed since it gave the room
		b.queue.AddRoom(1)
		return ErrClosed
	}
	e := entry[K]{s.job, uint64(s.region)}
	b.delayed.add(*s.at, func() { b.add(key, e) })
	b.accepted++
	return nil
}

// queueDue queues all the delayed jobs whose time has come, at once, so that workers take them by their keys.
func (b *inbox[K]) queueDue() {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	b.delayed.runDue()
}

// enter has e admitted, once there is room for it. The lock is held, except while it waits.
func (b *inbox[K]) enter(ctx context.Context, key K, e entry[K], s submission[K]) error {
	switch {
	case b.state > s.latest:
		return ErrClosed
	case s.region&limited == 0 || b.queue.TakeRoom():
		b.admit(key, e)
		return nil
	case s.wait:
		return b.queue.AwaitRoom(ctx, key, e)
	default:
		return ErrFull
	}
}

// admit accepts an entry that has its room. The lock is held.
func (b *inbox[K]) admit(key K, e entry[K]) {
	if e.job == nil && e.tag == 0 {
		return
	}
	b.accepted++
	b.add(key, e)
	if e.job == nil {
		b.tickets.byNumber[e.tag].stage = queued
	}
}

// add queues a job that the pool has accepted. The lock is held.
func (b *inbox[K]) add(key K, e entry[K]) {
	b.dropped++ // as it is, if the comparison panics
	b.queue.Push(key, e)
	b.dropped--
	b.occupy()
}

// better returns the more urgent of the inbox's first job and the one given, if ok says there is one.
// The other stays in the inbox, in sight of every worker. While the engine is crowded, both do.
func (b *inbox[K]) better(key K, t engine.Task[Job[K]], ok bool) (K, engine.Task[Job[K]], bool) {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	if b.engine.Crowded() {
		if ok {
			b.keep(key, t)
		}
		return key, engine.Task[Job[K]]{}, false
	}
	if b.waiting == 0 || ok && b.precedes(key) {
		return key, t, ok
	}
	firstKey, e := b.queue.Pop()
	for e.job == nil {
		if c := b.tickets.byNumber[e.tag]; c != nil {
			c.stage, e = picked, entry[K]{c.job, uint64(c.region)}
		} else {
			firstKey, e = b.queue.Pop()
		}
	}
	if ok {
		b.keep(key, t)
	}
	region := engine.RegionID(e.tag)
	b.taken++
	if b.waiting--; b.waiting == 0 || b.waiting != b.queue.Len() || region&limited != 0 {
		b.vacate(region)
	}
	return firstKey, engine.Task[Job[K]]{Region: region, Value: e.job}, true
}

// precedes reports whether key is less than those of the jobs that wait here, of which there are some.
// The lock is held.
func (b *inbox[K]) precedes(key K) bool {
	for {
		if firstKey, e := b.queue.Min(); b.isLive(e) {
			return b.less(key, firstKey)
		}
		b.queue.Pop()
	}
}

func (b *inbox[K]) isLive(e entry[K]) bool { return e.job != nil || b.tickets.byNumber[e.tag] != nil }

// keep takes in a spawned job that a worker has popped and is not to run. The lock is held.
func (b *inbox[K]) keep(key K, t engine.Task[Job[K]]) {
	if t.Value == nil { // which would pass for a ticket's
		t.Value = func(w *PoolWorker[K]) error { return callJob(w, nil) }
	}
	b.taken--
	b.add(key, entry[K]{t.Value, uint64(t.Region)})
}

// occupy counts a new entry. The lock is held.
func (b *inbox[K]) occupy() {
	if b.waiting++; b.waiting == 1 {
		b.occupied.Store(true)
	}
}

// vacate follows a fall in waiting. The lock is held. A submitter that this admits will make the offer.
func (b *inbox[K]) vacate(region engine.RegionID) {
	if region&limited != 0 {
		b.queue.AddRoom(1)
	}
	if b.waiting == 0 {
		b.occupied.Store(false)
	}
	if b.queue.Len() > b.waiting {
		b.queue.Tidy(b.waiting, b.isLive)
	}
}

// adjustWaiters changes the count of limited jobs in Finish or Block.
func (b *inbox[K]) adjustWaiters(change int) {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	b.waiters += change
	b.settleRoom()
}

// resize follows the pool's size, which says how many waiters take no room.
func (b *inbox[K]) resize(workers int) {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	b.freeWaiters = freeWaiters * workers
	b.settleRoom()
}

// settleRoom takes or gives back the room that waiters owe. The lock is held.
func (b *inbox[K]) settleRoom() {
	before := b.owed
	b.owed = max(0, b.waiters-b.freeWaiters)
	b.queue.AddRoom(before - b.owed)
}
