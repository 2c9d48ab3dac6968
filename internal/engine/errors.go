package engine

import (
	"context"
	"errors"
	"reflect"
	"slices"
)

// Package kprio exports and explains these.
var (
	ErrGoexit = errors.New("kprio: task called runtime.Goexit")
	ErrStop   = errors.New("kprio: run stopped early")
)

// maxRelayed bounds the memory of a task that calls Finish for ever.
const maxRelayed = 1024

// relayedError lists the errors that Finish has returned to one task, newest first. The host has heard of them.
type relayedError struct {
	err    error
	older  *relayedError
	length int
}

func (r *relayedError) with(err error) *relayedError {
	if r == nil || r.length == maxRelayed {
		return &relayedError{err, nil, 1}
	}
	return &relayedError{err, r, r.length + 1}
}

// explains reports whether err is one of the list, or wraps nothing but those.
func (r *relayedError) explains(err error) bool { return r != nil && wrapsOnly(err, r.has) }

func (r *relayedError) has(err error) bool {
	for ; r != nil; r = r.older {
		if sameError(err, r.err) {
			return true
		}
	}
	return false
}

// wrapsOnly reports whether every chain of wrapped errors, from err down, meets one that is known.
func wrapsOnly(err error, known func(error) bool) bool {
	if err == nil {
		return false
	}
	if known(err) {
		return true
	}
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		parts := joined.Unwrap()
		return len(parts) > 0 && !slices.ContainsFunc(parts, func(part error) bool { return !wrapsOnly(part, known) })
	}
	return wrapsOnly(errors.Unwrap(err), known)
}

// isStop is errors.Is for ErrStop, without the unwrapping.
func isStop(err error) bool {
	matcher, ok := err.(interface{ Is(error) bool })
	return err == ErrStop || ok && matcher.Is(ErrStop) //nolint:errorlint // one level at a time
}

// sameError is == for errors of any type. It unwraps neither.
func sameError(a, b error) bool {
	if reflect.ValueOf(a).Comparable() {
		return a == b //nolint:errorlint // one level at a time
	}
	return reflect.DeepEqual(a, b)
}

// ContextError says why ctx ended, or is nil if it has not. It matches both ctx.Err() and the cause.
func ContextError(ctx context.Context) error {
	err := ctx.Err()
	if err == nil {
		return nil
	}
	cause := context.Cause(ctx)
	if errors.Is(cause, err) {
		return cause
	}
	return causedError{err, cause}
}

// IsContextError reports whether ctx has ended and err is just what ContextError gives for it.
func IsContextError(ctx context.Context, err error) bool {
	return err != nil && sameError(err, ContextError(ctx))
}

// causedError is a value, so that two for the same context are equal.
type causedError struct{ err, cause error }

func (e causedError) Error() string   { return e.err.Error() + ": " + e.cause.Error() }
func (e causedError) Unwrap() []error { return []error{e.err, e.cause} }
