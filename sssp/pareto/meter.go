package pareto

import (
	"context"
	"fmt"
	"sync"

	"github.com/kprio/kprio/internal/memory"
)

// A meter counts the labels of a search, and ends it at a limit.
type meter struct {
	ctx  context.Context // ends with the caller's, or at a limit; its cause is the search's error
	stop context.CancelCauseFunc
	opts Options

	mu       sync.Mutex
	expanded int64
	queued   int64 // since memory was last checked
}

// count adds labels that a worker has expanded, and those that it has queued.
func (m *meter) count(expanded, queued int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.expanded += int64(expanded); m.expanded > m.opts.MaxLabels {
		m.stop(fmt.Errorf("%w: the limit is %d", ErrLabels, m.opts.MaxLabels))
	}
	if m.queued += int64(max(queued, expanded)); m.queued >= 1<<17 {
		m.queued = 0
		if err := memory.CheckGrowth(); err != nil {
			m.stop(fmt.Errorf("%w: %w", ErrMemory, err))
		}
		if m.opts.Progress != nil {
			m.opts.Progress(m.expanded)
		}
	}
}

// stopOn ends the search if there is an error.
func (m *meter) stopOn(err error) {
	if err != nil {
		m.stop(err)
	}
}

// A tally is one worker's count of labels that it has yet to give the meter.
type tally struct{ expanded, queued int }

// due reports whether the tally is large enough to be worth the meter's lock.
func (t *tally) due(m *meter) bool {
	return int64(t.expanded+t.queued) >= min(4096, m.opts.MaxLabels/16)
}

func (t *tally) flush(m *meter) {
	m.count(t.expanded, t.queued)
	*t = tally{}
}
