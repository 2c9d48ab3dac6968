package kprio

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kprio/kprio/internal/engine"
)

var (
	// ErrClosed is the error of a Pool that takes no more tasks.
	ErrClosed = errors.New("kprio: pool is closed")
	// ErrFull is the error of [Pool.TrySubmit] and [TryGo] where Submit would wait.
	ErrFull = errors.New("kprio: pool is full")
	// ErrGoexit is the error of a task that runtime.Goexit ended, as testing.T.FailNow does.
	ErrGoexit = engine.ErrGoexit
	// ErrStop, from a task, ends a run early with success: waiting tasks are dropped and Run returns nil,
	// unless an error came first or is joined to it. To a Pool it is an error like any other.
	ErrStop = engine.ErrStop

	errBatchSize = errors.New("kprio: WithBatchSize is for RunBatch only")
)

// PanicError carries a task's panic to another goroutine.
type PanicError struct {
	Value any    // what the task passed to panic
	Stack []byte // the task's stack at that moment
}

func newPanicError(value any, stack []byte) error { return &PanicError{value, stack} }

// Error gives the value and the task's stack.
func (p *PanicError) Error() string {
	return fmt.Sprintf("kprio: task panicked: %v\n\n%s", p.Value, p.Stack)
}

// Unwrap returns Value if it is an error.
func (p *PanicError) Unwrap() error {
	err, _ := p.Value.(error)
	return err
}

// JobError marks a job's error that would be taken for the waiting call's own. Wait, Drain and Abort wrap in it
// [context.Canceled], [context.DeadlineExceeded] and [ErrClosed] themselves, and the error that the end of their own
// context would give. They return any other error of a job as it is, even one that wraps those.
type JobError struct {
	Err error // what the job returned
}

// Error says that the error is a job's.
func (e *JobError) Error() string { return "kprio: a job failed: " + e.Err.Error() }

// Unwrap returns Err.
func (e *JobError) Unwrap() error { return e.Err }

func markIfAmbiguous(ctx context.Context, err error) error {
	if slices.Contains([]error{context.Canceled, context.DeadlineExceeded, ErrClosed}, err) || Expired(ctx, err) {
		return &JobError{err}
	}
	return err
}

// Expired reports whether a call of a [Pool] or a [Group] returned err because ctx, the context that it was given,
// had ended. It is false for the error of a job, even one that timed out, and for the end of the pool's own context.
// errors.Is cannot tell those apart, and err == ctx.Err() is false for a context that has a cause.
func Expired(ctx context.Context, err error) bool { return engine.IsContextError(ctx, err) }
