package engine

import (
	"bytes"
	"runtime"
	"strconv"
	"sync/atomic"
)

// holder is what a worker knows of the goroutine that holds it.
type holder struct {
	depth     int           // tasks that Finish has nested on its stack
	goroutine atomic.Uint64 // its number, or 0 until someone needs it; any goroutine may read it
	always    bool          // whether to find the number of every holder; see Engine.CallerMayHoldUpScope
}

// holding is what a suspended goroutine remembers of its time as a holder.
type holding struct {
	depth     int
	goroutine uint64
}

// change makes the caller the holder.
func (h *holder) change(to holding) {
	if h.depth = to.depth; h.always && to.goroutine == 0 {
		to.goroutine = GoroutineNumber()
	}
	h.goroutine.Store(to.goroutine)
}

func (h *holder) letGo() holding { return holding{h.depth, h.goroutine.Swap(0)} }

func (h *holder) number() uint64 {
	if h.goroutine.Load() == 0 {
		h.goroutine.Store(GoroutineNumber())
	}
	return h.goroutine.Load()
}

func (h *holder) identifyAll() {
	h.always = true
	h.number()
}

// Goroutine is [GoroutineNumber] for the goroutine that holds the worker, and is quick after the first call.
func (w *Worker[K, V]) Goroutine() uint64 { return w.holder.number() }

// CallerMayHoldUpScope reports whether a started task of some scope may be unable to end until the calling goroutine
// goes on. That is so for such a task itself, and for the holder of a worker that has run one and so may have one as
// a waiter. It is false for every goroutine that runs no task.
func (e *Engine[K, V]) CallerMayHoldUpScope() bool {
	caller := GoroutineNumber()
	for _, w := range e.workers {
		if w.holder.goroutine.Load() == caller {
			return true
		}
	}
	_, blocked := e.blockedInScopes.Load(caller)
	return blocked
}

// GoroutineNumber reads the start of a stack trace, "goroutine 12 [running]:". That takes microseconds.
func GoroutineNumber() uint64 {
	var buffer [40]byte
	trace := bytes.TrimPrefix(buffer[:runtime.Stack(buffer[:], false)], []byte("goroutine "))
	digits, _, _ := bytes.Cut(trace, []byte(" "))
	number, err := strconv.ParseUint(string(digits), 10, 64)
	if err != nil {
		panic("kprio: internal error: a stack trace begins with " + strconv.Quote(string(buffer[:])))
	}
	return number
}
