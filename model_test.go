package kprio_test

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/kprio/kprio"
)

// poolModel says what a pool may and must have done. It does not predict which worker takes which job. Instead
// jobs report their own starts and ends, and check judges the state once every goroutine is blocked.
// machine_test.go drives it.
type poolModel struct {
	mu sync.Mutex // jobs report concurrently

	size, limit int
	hasHandler  bool

	draining, aborted, panicked bool
	jobs                        []*modelJob
	calls                       []*modelCall
	failure                     *modelFailure
	toHear, heard               int // failures, by the handler
	step                        int
	faults                      []string // seen by jobs
}

type jobState int

const (
	offered jobState = iota // its submitter has not returned
	waiting                 // accepted or spawned
	running                 // and holding a worker
	inWait                  // Finish or Block
	refused
	succeeded
	failed
	canceled
	dropped
)

type modelJob struct {
	state           jobState
	key             int
	worker          int // its index, or a negative number of its own for a ticket's job, which cannot ask
	spawned         bool
	limited         bool
	endedLate       bool // after an abort
	due             time.Time
	group           *modelGroup // or nil
	parent          *modelJob   // in whose Finish it is, or nil
	ticket          *ticket
	result          error // for its ticket
	childErr        error // the first in its current Finish
	blocked         bool  // in Block, whose function has yet to be let go
	ready, moved    int   // the steps at which it was first seen ready to start, and last got a worker
	resumed         bool  // at that step
	orders          chan func(*jobWorker) (end bool, err error)
	unblock, giveUp func()
	ctx             context.Context // its own, once it has started
}

type modelGroup struct {
	real               *kprio.Group[int]
	cancels, cancelled bool
	failure            *modelFailure
}

// modelFailure is the first error since the last that a call returned.
type modelFailure struct{ err error }

// modelCall is a call of Wait, Drain, Abort or Group.Wait.
type modelCall struct {
	name     string
	group    *modelGroup
	failure  *modelFailure
	ctx      context.Context
	giveUp   func()
	returned bool
	err      error
	panicked bool
}

var errPanic = errors.New("job panicked")

func (m *poolModel) count(is func(*modelJob) bool) (n int) {
	for _, j := range m.jobs {
		if is(j) {
			n++
		}
	}
	return n
}

func in(states ...jobState) func(*modelJob) bool {
	return func(j *modelJob) bool { return slices.Contains(states, j.state) }
}

// doomed reports whether the job waits only to be discarded. The model cannot see when that happens.
func (j *modelJob) doomed() bool { return j.state == waiting && j.group != nil && j.group.cancelled }

func (j *modelJob) isReady() bool {
	return j.state == waiting && !j.doomed() && !time.Now().Before(j.due)
}

func (m *poolModel) started(j *modelJob, worker int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if j.state == offered {
		j.state = waiting
	}
	if !j.isReady() || m.aborted {
		m.faults = append(m.faults, "a job started that was not to")
	}
	j.state, j.worker, j.moved, j.resumed = running, worker, m.step, false
}

// ended records the end of a job. A Goexit on its stack may end it while it is in Finish, and is then no new failure.
func (m *poolModel) ended(j *modelJob, err error, crashed bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	defer func() { j.endedLate = m.aborted }()
	relayed := j.state == inWait
	if j.state, j.result = succeeded, err; err == nil {
		return
	}
	j.state = failed
	if crashed && !errors.Is(err, kprio.ErrGoexit) && !m.hasHandler {
		m.panicked, m.aborted = true, true
	}
	if !relayed && (crashed || j.ticket == nil) {
		m.toHear++
		m.keep(m.failure, err)
	}
	if j.parent != nil && j.parent.childErr == nil {
		j.parent.childErr = err
	}
	if j.group != nil && (j.parent == nil || j.group.cancels) {
		m.keep(j.group.failure, err)
		j.group.cancelled = j.group.cancels
	}
}

func (m *poolModel) keep(f *modelFailure, err error) {
	if f.err == nil && !m.aborted && (f != m.failure || !m.hasHandler) {
		f.err = err
	}
}

func (m *poolModel) abort() { m.aborted = m.aborted || !m.drained() }

func (m *poolModel) drained() bool {
	return m.draining && !m.aborted && m.count(in(waiting, running, inWait)) == 0
}

// check judges the pool at rest.
func (m *poolModel) check(t *rapid.T, counts kprio.Counts) {
	m.mu.Lock()
	defer m.mu.Unlock()
	assert.Empty(t, m.faults)
	busy := m.count(in(running))
	for _, j := range m.jobs {
		if j.state == waiting && m.aborted {
			j.state, j.endedLate = dropped, true
		} else if j.doomed() && busy < m.size {
			j.state = canceled
		}
	}
	m.checkCounts(t, counts)
	m.checkStarts(t, busy)
	m.checkRoom(t)
	m.checkWaiters(t)
	m.checkTickets(t)
	m.checkCalls(t)
	if m.hasHandler {
		assert.Equal(t, m.toHear, m.heard, "failures that the handler has heard")
	}
	m.step++
}

func (m *poolModel) checkCounts(t *rapid.T, got kprio.Counts) {
	want := kprio.Counts{
		Waiting: m.count(in(waiting)), Running: m.count(in(running, inWait)),
		Succeeded: int64(m.count(in(succeeded))), Failed: int64(m.count(in(failed))),
		Canceled: int64(m.count(in(canceled))), Dropped: int64(m.count(in(dropped))),
	}
	unsure := m.count(func(j *modelJob) bool { return in(waiting, dropped)(j) && j.group != nil && j.group.cancelled })
	discarded := min(int64(unsure), max(0, got.Canceled-want.Canceled))
	if want.Canceled += discarded; m.aborted {
		want.Dropped -= discarded
	} else {
		want.Waiting -= int(discarded)
	}
	assert.Equal(t, want, got)
	for _, j := range m.jobs {
		if j.doomed() && discarded == int64(unsure) {
			j.state = canceled
		}
	}
}

func (m *poolModel) checkStarts(t *rapid.T, busy int) {
	resumed := m.count(func(j *modelJob) bool { return j.state == running && j.moved == m.step && j.resumed })
	for _, j := range m.jobs {
		if j.isReady() {
			assert.GreaterOrEqual(t, busy, m.size, "a job waits while a worker is idle")
			if j.ready == 0 {
				j.ready = m.step
			}
		}
		if j.state != running {
			continue
		}
		assert.Equal(t, 1, m.count(func(o *modelJob) bool { return o.state == running && o.worker == j.worker }), "jobs on one worker")
		if j.moved == m.step && !j.resumed {
			assert.LessOrEqual(t, busy-resumed, m.size, "a job started above the size")
			assert.Zero(t, m.count(func(o *modelJob) bool {
				return o.isReady() && !o.spawned && o.ready != 0 && o.ready < m.step && o.key < j.key
			}), "submissions were skipped")
		}
	}
}

func (m *poolModel) checkRoom(t *rapid.T) {
	queued := m.count(func(j *modelJob) bool { return j.limited && j.state == waiting && !j.doomed() })
	assert.LessOrEqual(t, queued, m.limit)
	assert.Zero(t, m.count(func(j *modelJob) bool { return j.state == offered && j.group != nil && j.group.cancelled }))
	if m.count(in(offered)) > 0 {
		assert.True(t, m.limit > 0 && !m.draining && !m.aborted && m.mayBeFull(), "a submitter waits for nothing")
	}
}

func (m *poolModel) mayBeFull() bool {
	limited := func(state jobState) int {
		return m.count(func(j *modelJob) bool { return j.limited && j.state == state })
	}
	return limited(waiting)+max(0, limited(inWait)-3*m.size) >= m.limit
}

func (m *poolModel) checkWaiters(t *rapid.T) {
	for _, j := range m.jobs {
		if j.state == inWait && !j.blocked {
			assert.NotZero(t, m.count(func(o *modelJob) bool {
				return o.parent == j && in(waiting, running, inWait)(o) || o.state == running && (o.worker == j.worker || o.worker < 0)
			}), "a job's wait is over and its worker is free")
		}
	}
}

func (m *poolModel) checkTickets(t *rapid.T) {
	for _, j := range m.jobs {
		if j.ticket == nil {
			continue
		}
		select {
		case <-j.ticket.Done():
			_, err := j.ticket.Wait(context.Background())
			want, resolved := map[jobState]error{succeeded: nil, failed: j.result, canceled: context.Canceled, dropped: kprio.ErrClosed}[j.state]
			assert.True(t, resolved, "a ticket resolved early")
			assert.ErrorIs(t, err, want)
		default:
			assert.True(t, in(waiting, running)(j), "a ticket has not resolved")
		}
	}
}

func (m *poolModel) checkCalls(t *rapid.T) {
	for _, c := range m.calls {
		mine := func(states ...jobState) int {
			return m.count(func(j *modelJob) bool { return in(states...)(j) && (c.group == nil || c.group == j.group) })
		}
		over := mine(running, inWait) == 0 && (mine(offered, waiting) == 0 || c.group != nil && c.group.cancelled)
		if !assert.Equal(t, over || c.ctx.Err() != nil, c.returned, "whether %s has returned", c.name) || !c.returned {
			continue
		}
		if !over {
			assert.True(t, kprio.Expired(c.ctx, c.err), "%s gave %v", c.name, c.err)
			continue
		}
		m.checkResult(t, c)
	}
	m.calls = slices.DeleteFunc(m.calls, func(c *modelCall) bool { return c.returned })
}

func (m *poolModel) checkResult(t *rapid.T, c *modelCall) {
	current := &m.failure
	if c.group != nil {
		current, c.group.cancelled = &c.group.failure, c.group.cancels
	}
	if assert.Equal(t, m.panicked && c.group == nil, c.panicked, "whether %s panicked", c.name); c.panicked {
		return
	}
	switch {
	case c.failure.err != nil:
		assert.ErrorIs(t, c.err, c.failure.err, c.name)
		if *current == c.failure {
			*current = new(modelFailure)
		}
	case c.group != nil && c.group.cancels: // the result may be that of its context, or of a job that was discarded
		return
	case !errors.Is(c.err, kprio.ErrClosed):
		assert.NoError(t, c.err, c.name)
	}
	if c.group == nil {
		assert.Equal(t, m.aborted && c.name != "Abort", errors.Is(c.err, kprio.ErrClosed), "%s gave %v", c.name, c.err)
	} else if !c.group.cancels {
		late := func(states ...jobState) bool {
			return m.count(func(j *modelJob) bool { return j.group == c.group && in(states...)(j) && j.endedLate }) > 0
		}
		if cutShort := late(dropped, succeeded, failed); cutShort || !late(refused) { // which races with the wait
			assert.Equal(t, cutShort, errors.Is(c.err, kprio.ErrClosed), "%s gave %v", c.name, c.err)
		}
	}
}
