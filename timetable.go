package kprio

import (
	"cmp"
	"time"

	"github.com/kprio/kprio/pq"
)

// timetable holds actions until they are due. One timer serves them all. Its owner's lock guards it.
type timetable struct {
	wake func() // constant; the timer calls it, and it calls runDue

	actions *pq.Queue[dueTime, func()] // nil while there are none
	last    uint64                     // the newest dueTime.number
	timer   *time.Timer                // set for the first action, unless it has just fired
}

type dueTime struct {
	at     time.Time
	number uint64 // orders equal times
}

func (a dueTime) compare(b dueTime) int {
	return cmp.Or(a.at.Compare(b.at), cmp.Compare(a.number, b.number))
}

func (t *timetable) len() int {
	if t.actions == nil {
		return 0
	}
	return t.actions.Len()
}

func (t *timetable) add(at time.Time, action func()) {
	if t.actions == nil {
		t.actions = pq.NewFunc[dueTime, func()](dueTime.compare)
	}
	t.last++
	t.actions.Push(dueTime{at, t.last}, action)
	if first, _, _ := t.actions.Peek(); first.number == t.last {
		t.setTimer(at)
	}
}

func (t *timetable) setTimer(at time.Time) {
	if t.timer == nil {
		t.timer = time.AfterFunc(time.Until(at), t.wake)
	} else {
		t.timer.Reset(time.Until(at))
	}
}

// runDue runs the actions whose time has come, earliest first.
func (t *timetable) runDue() {
	for now := time.Now(); t.len() > 0; {
		if first, _, _ := t.actions.Peek(); now.Before(first.at) {
			t.setTimer(first.at)
			return
		}
		_, action, _ := t.actions.Pop()
		action()
	}
	t.clear()
}

func (t *timetable) clear() {
	if t.timer != nil {
		t.timer.Stop()
	}
	t.actions, t.timer = nil, nil
}
