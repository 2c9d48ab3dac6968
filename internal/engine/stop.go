package engine

import (
	"fmt"
	"runtime/debug"
)

// Stop makes the workers end once their started tasks have. Only the first call counts.
func (e *Engine[K, V]) Stop(err error) {
	if e.markStopped(err) {
		e.completeStop()
	}
}

// markStopped is the half of Stop that may run under any lock.
func (e *Engine[K, V]) markStopped(err error) (first bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.stopped.Load() {
		return false
	}
	e.err = err
	e.stopped.Store(true)
	e.cancel(err)
	return true
}

func (e *Engine[K, V]) completeStop() {
	e.host.Stopped()
	e.lot.AlertAll()
	e.leave()
}

// CheckContext stops the engine if its context has ended. A goroutine watches the context too, but may be
// waiting for a core.
func (e *Engine[K, V]) CheckContext() {
	if err := ContextError(e.parent); err != nil {
		e.Stop(err)
	}
}

// Stopped reports whether the engine has stopped.
func (e *Engine[K, V]) Stopped() bool { return e.stopped.Load() }

// Stopping reports whether the engine has stopped, or is about to because its context has ended.
func (e *Engine[K, V]) Stopping() bool {
	return e.stopped.Load() || e.unwatch != nil && e.ctx.Err() != nil
}

// Err returns why the engine stopped. It is nil before the stop, and if the engine ran out of tasks.
func (e *Engine[K, V]) Err() error {
	if !e.stopped.Load() {
		return nil
	}
	return e.err
}

// StopIfIdle asks end whether to stop, if all workers are asleep and no task is in Block. They stay asleep until end
// returns. The engine is paused if its size is 0, and tasks may then be waiting.
func (e *Engine[K, V]) StopIfIdle(end func(paused bool) (stop bool, err error)) {
	first := false
	e.lot.IfAllAsleep(func(paused bool) {
		if e.blocked.Load() > 0 {
			return
		}
		if stop, err := end(paused); stop {
			if err == nil { // the last tasks may have seen the context end, and cut their work short, before the engine did
				err = ContextError(e.parent)
			}
			first = e.markStopped(err)
		}
	})
	if first {
		e.completeStop()
	}
}

// Unfinished returns an error unless every task has ended, given how many came from outside. It is for the function
// that StopIfIdle calls. With all workers asleep the queue is empty (see package parking), and these counts
// confirm it, so that no lost task or alert can pass for the end.
func (e *Engine[K, V]) Unfinished(submitted int64) error {
	if c := e.Counts(); submitted+c.Spawned != c.Ran+c.Dead+c.Skipped {
		return fmt.Errorf("kprio: internal error: queue %s is empty with %d tasks unaccounted for",
			e.queue, submitted+c.Spawned-c.Ran-c.Dead-c.Skipped)
	}
	for _, w := range e.workers {
		if w.waits.tasks != 0 {
			return fmt.Errorf("kprio: internal error: all workers sleep while %d tasks wait in Finish on worker %d", w.waits.tasks, w.index)
		}
	}
	return nil
}

// StopForCrash stops the engine for a crash that nothing can survive, such as one inside the queue. A deferred
// function calls it with what it recovered, which is nil for runtime.Goexit. The caller may hold any lock.
func (e *Engine[K, V]) StopForCrash(recovered any) {
	if e.markCrashed(e.crashError(recovered), recovered != nil) {
		go e.completeStop()
	}
}

// crashError must be called by the deferred function that recovered, or below it, to see the crash's stack.
func (e *Engine[K, V]) crashError(recovered any) error {
	if recovered == nil {
		return ErrGoexit
	}
	return e.panicError(recovered, debug.Stack())
}

// markCrashed is markStopped for a crash. It keeps the first panic for RaisePanic.
func (e *Engine[K, V]) markCrashed(err error, panicked bool) (first bool) {
	e.mu.Lock()
	if panicked && e.panicked == nil {
		e.panicked = err
	}
	e.mu.Unlock()
	return e.markStopped(err)
}

// RaisePanic panics if a panic has stopped the engine, or came after the stop. Call it once Done is closed.
func (e *Engine[K, V]) RaisePanic() {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.panicked != nil {
		panic(e.panicked)
	}
}
