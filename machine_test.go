package kprio_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio"
)

// poolMachine makes random calls of a pool, and gives random orders to its running jobs. After each it lets every
// goroutine come to rest, and has the model judge. Between steps no job runs, so a step needs no lock
// until it has set something in motion.
type poolMachine struct {
	poolModel
	pool   *kprio.Pool[int]
	cancel func() // the pool's context
	groups []*modelGroup
}

const machineWorkers = 3

func TestAPoolFollowsItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			m := newPoolMachine(t)
			defer m.windDown(t)
			actions := []func(*rapid.T){
				m.submit, m.submit, m.submit, m.submit, m.order, m.order, m.order, m.order, m.order, m.order,
				m.unblock, m.wait, m.wait, m.giveUp, m.touchTicket, m.resize, m.sleep,
			}
			closing := rapid.IntRange(10, 150).Draw(t, "first step that may close the pool")
			for step := range 120 {
				if step == closing {
					actions = append(actions, m.drain, m.abortPool)
				}
				// rapid favours small numbers, and each action is to have the same chance.
				actions[int(rapid.Uint32().Draw(t, "action")%1009+uint32(step))%len(actions)](t)
				m.rest(t)
			}
		})
	})
}

func newPoolMachine(t *rapid.T) *poolMachine {
	m := &poolMachine{poolModel: poolModel{
		size: rapid.IntRange(1, machineWorkers).Draw(t, "size"), limit: rapid.IntRange(0, 3).Draw(t, "limit"),
		hasHandler: rapid.Bool().Draw(t, "handler"), failure: new(modelFailure), step: 1,
	}}
	opts := []kprio.Option{
		kprio.WithWorkers(m.size), kprio.WithMaxWorkers(machineWorkers),
		kprio.WithQueue(rapid.SampledFrom(allQueues).Draw(t, "queue")), kprio.WithK(rapid.IntRange(0, 4).Draw(t, "k")),
	}
	if m.limit > 0 {
		opts = append(opts, kprio.WithLimit(m.limit))
	}
	if rapid.Bool().Draw(t, "admission by key") {
		opts = append(opts, kprio.WithAdmissionByKey())
	}
	if m.hasHandler {
		opts = append(opts, kprio.WithErrorHandler(func(error) { m.locked(func() { m.heard++ }) }))
	}
	ctx, cancel := context.WithCancel(context.Background())
	pool, err := kprio.NewPool[int](ctx, opts...)
	require.NoError(t, err)
	m.pool, m.cancel = pool, cancel
	m.groups = []*modelGroup{{real: pool.Group(), failure: new(modelFailure)}, {cancelled: true}}
	return m
}

func (m *poolMachine) locked(f func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	f()
}

func (m *poolMachine) rest(t *rapid.T) {
	synctest.Wait()
	if m.check(t, m.pool.Counts()); t.Failed() {
		t.FailNow()
	}
}

// windDown ends every job and call. The bubble fails the test if a goroutine is left.
func (m *poolMachine) windDown(t *rapid.T) {
	m.abort()
	m.cancel()
	for {
		if synctest.Wait(); !t.Failed() {
			m.check(t, m.pool.Counts())
		}
		i := slices.IndexFunc(m.jobs, func(j *modelJob) bool { return j.state == running || j.blocked })
		if i < 0 {
			break
		}
		if j := m.jobs[i]; j.blocked {
			j.unblock()
		} else {
			j.orders <- func(*jobWorker) (bool, error) { return true, nil }
		}
	}
	for _, c := range m.calls {
		c.giveUp()
	}
}

// pick returns a job for which is holds, or nil if there is none.
func (m *poolMachine) pick(t *rapid.T, is func(*modelJob) bool) *modelJob {
	jobs := slices.DeleteFunc(slices.Clone(m.jobs), func(j *modelJob) bool { return !is(j) })
	if len(jobs) == 0 {
		return nil
	}
	return jobs[rapid.IntRange(0, len(jobs)-1).Draw(t, "job")]
}

func (m *poolMachine) pickGroup(t *rapid.T) *modelGroup {
	if m.groups[1].cancelled && !m.aborted && !m.drained() {
		m.groups[1] = &modelGroup{cancels: true, failure: new(modelFailure)}
		m.groups[1].real, _ = m.pool.GroupWithContext(context.Background())
	}
	if g := m.groups[rapid.IntRange(0, 1).Draw(t, "group")]; !g.cancelled {
		return g
	}
	return m.groups[0]
}

func (m *poolMachine) newJob(t *rapid.T) *modelJob {
	j := &modelJob{key: rapid.IntRange(0, 5).Draw(t, "key"), orders: make(chan func(*jobWorker) (bool, error))}
	m.jobs = append(m.jobs, j)
	return j
}

// obey is the body of every job. That of a ticket has no worker.
func (m *poolMachine) obey(ctx context.Context, j *modelJob, w *jobWorker) error {
	worker := -1 - slices.Index(m.jobs, j)
	if w != nil {
		worker = w.Index()
	}
	j.ctx = ctx
	m.started(j, worker)
	crash := kprio.ErrGoexit
	defer func() {
		if recovered := recover(); recovered != nil {
			m.ended(j, errPanic, true)
			panic(recovered)
		} else if crash != nil {
			m.ended(j, crash, true)
		}
	}()
	for {
		if end, err := (<-j.orders)(w); end {
			crash = nil
			m.ended(j, err, false)
			return err
		}
	}
}

func (m *poolMachine) body(j *modelJob) job {
	return func(w *jobWorker) error { return m.obey(w.Context(), j, w) }
}

// submit makes any kind of submission, from outside or with the context of a running job.
func (m *poolMachine) submit(t *rapid.T) {
	kind := rapid.SampledFrom([]string{"Submit", "Group", "Go", "SubmitAt", "Group", "TrySubmit", "TryGo"}).Draw(t, "kind")
	ctx, inside := context.Background(), false
	if from := m.pick(t, in(running)); from != nil && kind != "TrySubmit" && rapid.Bool().Draw(t, "from a job") {
		ctx, inside = context.WithoutCancel(from.ctx), true
	}
	closed, full := m.aborted || m.draining && !inside, m.mayBeFull()
	j := m.newJob(t)
	j.limited = m.limit > 0 && !inside
	ctx, j.giveUp = context.WithCancel(ctx)
	switch kind {
	case "Group":
		j.group = m.pickGroup(t)
	case "SubmitAt":
		j.due = time.Now().Add(time.Duration(rapid.IntRange(0, 3).Draw(t, "delay")))
	}
	go func() {
		ticket, err := m.call(ctx, kind, j)
		m.locked(func() {
			switch {
			case err == nil && closed:
				m.faults = append(m.faults, "a closed pool accepted a job")
			case errors.Is(err, kprio.ErrClosed) && !m.aborted && (!m.draining || inside),
				errors.Is(err, kprio.ErrFull) && (!full || !j.limited),
				err != nil && !errors.Is(err, kprio.ErrClosed) && !errors.Is(err, kprio.ErrFull) && !kprio.Expired(ctx, err) &&
					(j.group == nil || !j.group.cancelled),
				err != nil && j.state != offered:
				m.faults = append(m.faults, kind+" gave "+err.Error())
			}
			if j.ticket = ticket; err != nil {
				j.state, j.endedLate = refused, m.aborted
			} else if j.state == offered {
				j.state = waiting
			}
		})
	}()
}

func (m *poolMachine) call(ctx context.Context, kind string, j *modelJob) (*ticket, error) {
	f := func(ctx context.Context) (int, error) { return 0, m.obey(ctx, j, nil) }
	switch kind {
	case "Submit":
		return nil, m.pool.Submit(ctx, j.key, m.body(j))
	case "TrySubmit":
		return nil, m.pool.TrySubmit(j.key, m.body(j))
	case "SubmitAt":
		return nil, m.pool.SubmitAt(ctx, j.due, j.key, m.body(j))
	case "Group":
		return nil, j.group.real.Submit(ctx, j.key, m.body(j))
	case "Go":
		return kprio.Go(ctx, m.pool, j.key, f)
	default:
		return kprio.TryGo(ctx, m.pool, j.key, f)
	}
}

// order tells a running job what to do next.
func (m *poolMachine) order(t *rapid.T) {
	j := m.pick(t, in(running))
	if j == nil {
		return
	}
	orders := []string{"succeed", "fail", "succeed", "Goexit"}
	if m.hasHandler || m.step > 60 {
		orders = append(orders, "panic")
	}
	if j.ticket == nil {
		orders = append([]string{"Finish", "Spawn", "Block"}, orders...)
	}
	order := rapid.SampledFrom(orders).Draw(t, "order")
	var children []*modelJob
	if order == "Spawn" || order == "Finish" {
		for range rapid.IntRange(1, 2).Draw(t, "children") {
			child := m.newJob(t)
			child.state, child.spawned, child.group, child.parent = waiting, true, j.group, j.parent
			if order == "Finish" {
				child.parent = j
			}
			children = append(children, child)
		}
	}
	j.orders <- func(w *jobWorker) (end bool, err error) {
		spawn := func() {
			for _, child := range children {
				w.Spawn(child.key, m.body(child))
			}
		}
		switch order {
		case "succeed":
			return true, nil
		case "fail":
			return true, errors.New("job failed")
		case "panic":
			panic(errPanic)
		case "Goexit":
			runtime.Goexit()
		case "Spawn":
			spawn()
		case "Finish":
			m.aside(j, func() error { return w.Finish(spawn) })
		case "Block":
			release := make(chan struct{})
			j.blocked, j.unblock = true, func() { j.blocked = false; close(release) }
			m.aside(j, func() error { w.Block(func() { <-release }); return nil })
		}
		return false, nil
	}
}

// aside has a job wait, and checks what the wait returns.
func (m *poolMachine) aside(j *modelJob, wait func() error) {
	m.locked(func() { j.state, j.childErr = inWait, nil })
	err := wait()
	m.locked(func() {
		j.state, j.moved, j.resumed = running, m.step, true
		if m.count(func(o *modelJob) bool { return o.parent == j && (in(running, inWait)(o) || o.isReady() && !m.aborted) }) > 0 {
			m.faults = append(m.faults, "Finish returned before its jobs had ended")
		}
		if !m.aborted && (j.group == nil || !j.group.cancelled) && !errors.Is(err, j.childErr) {
			m.faults = append(m.faults, "Finish did not return the first error of its jobs")
		}
	})
}

func (m *poolMachine) unblock(t *rapid.T) {
	if j := m.pick(t, func(j *modelJob) bool { return j.blocked }); j != nil {
		j.unblock()
	}
}

func (m *poolMachine) begin(name string, group *modelGroup, wait func(context.Context) error) {
	c := &modelCall{name: name, group: group, failure: m.failure}
	if group != nil {
		c.failure = group.failure
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	c.ctx, c.giveUp = ctx, func() { cancel(errTask) }
	m.calls = append(m.calls, c)
	go func() {
		var err error
		defer func() {
			panicked := recover() != nil
			m.locked(func() { c.returned, c.err, c.panicked = true, err, panicked })
		}()
		err = wait(ctx)
	}()
}

func (m *poolMachine) wait(t *rapid.T) {
	if rapid.Bool().Draw(t, "for the pool") {
		m.begin("Wait", nil, m.pool.Wait)
	} else {
		g := m.pickGroup(t)
		m.begin("Group.Wait", g, g.real.Wait)
	}
}

func (m *poolMachine) drain(*rapid.T) {
	m.draining = true
	m.begin("Drain", nil, m.pool.Drain)
}

func (m *poolMachine) abortPool(t *rapid.T) {
	if m.abort(); rapid.Bool().Draw(t, "by its context") {
		m.cancel()
	} else {
		m.begin("Abort", nil, m.pool.Abort)
	}
}

// giveUp ends the context of a call that waits, or of a ticket.
func (m *poolMachine) giveUp(t *rapid.T) {
	if len(m.calls) > 0 && rapid.Bool().Draw(t, "a wait") {
		m.calls[rapid.IntRange(0, len(m.calls)-1).Draw(t, "call")].giveUp()
	} else if j := m.pick(t, func(j *modelJob) bool { return j.state == offered || j.state == waiting && !j.spawned }); j != nil {
		if j.ticket != nil {
			j.state = canceled
		}
		j.giveUp()
	}
}

func (m *poolMachine) touchTicket(t *rapid.T) {
	j := m.pick(t, func(j *modelJob) bool { return j.ticket != nil && !in(succeeded, failed)(j) })
	if j == nil {
		return
	}
	if rapid.Bool().Draw(t, "move") {
		j.key = rapid.IntRange(0, 5).Draw(t, "key")
		assert.Equal(t, j.state == waiting, j.ticket.SetKey(j.key))
		return
	}
	if j.state == waiting {
		j.state = canceled
	}
	never := j.state != running
	assert.Equal(t, never, j.ticket.Cancel())
	assert.True(t, never || j.ctx.Err() != nil, "Cancel must reach a running job")
}

func (m *poolMachine) resize(t *rapid.T) {
	size, closed := rapid.SampledFrom([]int{2, 1, 3, 0}).Draw(t, "size"), m.aborted || m.drained()
	m.size = size
	assert.Equal(t, closed, errors.Is(m.pool.Resize(size), kprio.ErrClosed))
}

func (*poolMachine) sleep(*rapid.T) { time.Sleep(time.Nanosecond) }
