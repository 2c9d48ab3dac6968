package engine

import (
	"sync/atomic"
	"time"
)

// A queue with a log hides a task from other workers until more are spawned after it, which a blocked
// parent never does. So each worker gathers the hidden tasks when gatherPeriod has passed.
//
// A reading of the clock costs as much as a short task. So after a streak of quick tasks a worker reads
// it only once in a stride, and a timer cuts the stride short in case the tasks turn slow.
const (
	gatherPeriod = 500 * time.Microsecond
	pulsePeriod  = time.Millisecond

	stride      = 32 // the most pops between looks at the clock, and at the context
	quickStride = 200 * time.Microsecond
	quickStreak = 32 // looks
)

// lookout is one worker's schedule for looking up from its tasks.
type lookout struct {
	left   int    // pops until the next look
	beat   uint32 // of the pulse, at the last look
	streak int    // looks in a row that came within quickStride

	looked, gathered time.Duration   // since pulse.start
	gather           func(place int) // nil if there is nothing to gather
}

func (l *lookout) due(p *pulse) bool {
	l.left--
	return l.left <= 0 || l.beat != p.beat.Load()
}

// lookAround polls the context too. A goroutine watches it, but may have to wait for a core while the
// workers keep them all busy.
func (w *Worker[K, V]) lookAround() {
	l, p := &w.lookout, &w.engine.pulse
	if l.gather == nil {
		l.left = stride
		w.engine.CheckContext()
		return
	}
	now := time.Since(p.start)
	if l.streak = min(l.streak+1, quickStreak); now-l.looked > quickStride {
		l.streak = 0
	}
	if l.looked = now; l.streak == quickStreak {
		l.left, l.beat = stride, p.arm()
	} else {
		l.left = 1
	}
	if now-l.gathered >= gatherPeriod {
		l.gathered = now
		l.gather(w.index)
	}
	w.engine.CheckContext()
}

// pulse is a timer that runs only while some worker takes strides.
type pulse struct {
	start time.Time     // constant
	beat  atomic.Uint32 // odd while the timer is set
	timer atomic.Pointer[time.Timer]
}

// arm returns a beat that will change within pulsePeriod.
func (p *pulse) arm() uint32 {
	beat := p.beat.Load()
	if beat%2 == 0 && p.beat.CompareAndSwap(beat, beat+1) {
		p.timer.Store(time.AfterFunc(pulsePeriod, func() { p.beat.Add(1) }))
	}
	return beat | 1
}

func (p *pulse) stop() {
	if timer := p.timer.Load(); timer != nil {
		timer.Stop()
	}
}
