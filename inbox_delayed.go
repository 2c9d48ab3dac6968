package kprio

import (
	"cmp"
	"context"
	"time"

	"github.com/kprio/kprio/pq"
)

// timetable holds the jobs of SubmitAt until they are due. One timer serves them all. The inbox's lock guards it.
type timetable[K any] struct {
	jobs  *pq.Queue[dueTime, delayedJob[K]] // nil while there are none
	last  uint64                            // the newest dueTime.number
	timer *time.Timer                       // set for the first job, unless that is being moved
}

type dueTime struct {
	at     time.Time
	number uint64 // orders equal times
}

func (a dueTime) compare(b dueTime) int {
	return cmp.Or(a.at.Compare(b.at), cmp.Compare(a.number, b.number))
}

type delayedJob[K any] struct {
	key   K
	entry entry[K]
}

func (t *timetable[K]) len() int {
	if t.jobs == nil {
		return 0
	}
	return t.jobs.Len()
}

func (t *timetable[K]) clear() {
	if t.timer != nil {
		t.timer.Stop()
	}
	t.jobs, t.timer = nil, nil
}

// putDelayed is put for a job of SubmitAt. The lock is held.
func (b *inbox[K]) putDelayed(ctx context.Context, key K, s submission[K]) error {
	if err := b.enter(ctx, key, entry[K]{}, s); err != nil {
		return err
	}
	if b.state > s.latest { // since the room was given; no one waits for room any more
		b.queue.AddRoom(1)
		return ErrClosed
	}
	t := &b.delayed
	if t.jobs == nil {
		t.jobs = pq.NewFunc[dueTime, delayedJob[K]](dueTime.compare)
	}
	t.last++
	t.jobs.Push(dueTime{*s.at, t.last}, delayedJob[K]{key, entry[K]{s.job, uint64(s.region)}})
	b.accepted++
	if first, _, _ := t.jobs.Peek(); first.number == t.last {
		b.setTimer(first.at)
	}
	return nil
}

// setTimer has the jobs that are due at that time moved then. The lock is held.
func (b *inbox[K]) setTimer(at time.Time) {
	if t := &b.delayed; t.timer != nil {
		t.timer.Reset(time.Until(at))
	} else {
		t.timer = time.AfterFunc(time.Until(at), func() {
			defer b.recoverComparison()
			b.moveDue()
			b.engine.Offer()
		})
	}
}

// moveDue queues all the jobs whose time has come, at once, so that workers take them by their keys.
func (b *inbox[K]) moveDue() {
	b.queue.Mu.Lock()
	defer b.queue.Mu.Unlock()
	for t, now := &b.delayed, time.Now(); t.len() > 0; {
		if first, _, _ := t.jobs.Peek(); now.Before(first.at) {
			b.setTimer(first.at)
			return
		}
		_, job, _ := t.jobs.Pop()
		b.add(job.key, job.entry)
	}
	b.delayed.clear()
}
