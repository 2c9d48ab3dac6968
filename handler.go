package kprio

import (
	"sync"
	"sync/atomic"

	"github.com/kprio/kprio/internal/engine"
)

// handler calls the function of WithErrorHandler, and knows the goroutines that are inside it. The function
// gets no context to say who it is, and it keeps a worker, so a call of the pool that waited for the workers
// would wait for itself.
type handler struct {
	handle func(error) // nil if there is none
	calls  atomic.Int32

	mu     sync.Mutex
	inside map[uint64]bool
}

func (h *handler) call(goroutine uint64, err error) {
	h.mu.Lock()
	if h.inside == nil {
		h.inside = map[uint64]bool{}
	}
	h.inside[goroutine] = true
	h.mu.Unlock()
	h.calls.Add(1)
	defer func() {
		h.calls.Add(-1)
		h.mu.Lock()
		delete(h.inside, goroutine)
		h.mu.Unlock()
	}()
	h.handle(err)
}

// isCaller reports whether this goroutine is inside the function. That takes microseconds while any is.
func (h *handler) isCaller() bool {
	if h.calls.Load() == 0 {
		return false
	}
	goroutine := engine.GoroutineNumber()
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.inside[goroutine]
}
