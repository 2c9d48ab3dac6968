package strict

import (
	"cmp"
	"context"
	"sync"
)

// A Line is goroutines that wait, each with an item to give or to get. Its owner's lock guards it.
// Whoever releases a waiter completes the waiter's operation first, so no newcomer can take its turn.
// A waiter whose context has ended is never released, even if its goroutine has yet to wake and leave.
type Line[K, V any] struct {
	waiting int
	waiters Backlog[K, *waiter[K, V]] // also some that have left
	// newest begins a list of all that wait. Unlike waiters, it loses none if the comparison panics.
	newest *waiter[K, V]
}

type waiter[K, V any] struct {
	ctx      context.Context
	key      K
	value    V
	err      error
	released chan struct{} // nil unless it is in the list

	older, newer *waiter[K, V]
}

// MakeLine returns a line in the order of compare or, if that is nil, of arrival.
func MakeLine[K, V any](compare func(a, b K) int) Line[K, V] {
	if compare == nil {
		compare = func(K, K) int { return 0 }
	}
	return Line[K, V]{waiters: makeBacklog(Func[K, *waiter[K, V]](compare))}
}

// Len returns the number of goroutines that wait. The contexts of some may have ended.
func (l *Line[K, V]) Len() int { return l.waiting }

// Wait joins the line, and unlocks mu until it is released or ctx ends. It returns what Release was given,
// or ctx.Err(). Whichever of the two came first decides.
func (l *Line[K, V]) Wait(ctx context.Context, mu *sync.Mutex, key K, value V) (K, V, error) {
	ended, released := ctx.Done(), make(chan struct{})
	w := &waiter[K, V]{ctx: ctx, key: key, value: value}
	l.waiters.Push(key, w)
	if w.released, w.older, l.newest = released, l.newest, w; w.older != nil {
		w.older.newer = w
	}
	l.waiting++
	mu.Unlock()
	select {
	case <-released:
	case <-ended:
	}
	mu.Lock()
	if w.released != nil {
		l.dismiss(w, waiter[K, V]{err: ctx.Err()})
		l.waiters.Tidy(l.waiting, func(w *waiter[K, V]) bool { return w.released != nil })
	}
	return w.key, w.value, w.err
}

// Release gives an item to the first waiter whose context has not ended, and returns the item that the waiter
// brought. It reports whether there was such a waiter.
func (l *Line[K, V]) Release(key K, value V) (_ K, _ V, ok bool) {
	for l.waiting > 0 {
		_, w := l.waiters.Pop()
		if w.released == nil {
			continue
		}
		if err := w.ctx.Err(); err != nil {
			l.dismiss(w, waiter[K, V]{err: err})
			continue
		}
		brought := *w
		l.dismiss(w, waiter[K, V]{key: key, value: value})
		return brought.key, brought.value, true
	}
	return key, value, false
}

// Refuse ends every wait with err, or with the error of its context if that has ended. It compares no keys.
func (l *Line[K, V]) Refuse(err error) {
	for l.newest != nil {
		l.dismiss(l.newest, waiter[K, V]{err: cmp.Or(l.newest.ctx.Err(), err)})
	}
	l.waiters.Clear()
}

// dismiss ends the wait of w, and leaves result in it.
func (l *Line[K, V]) dismiss(w *waiter[K, V], result waiter[K, V]) {
	if w.older != nil {
		w.older.newer = w.newer
	}
	if w.newer != nil {
		w.newer.older = w.older
	} else {
		l.newest = w.older
	}
	l.waiting--
	close(w.released)
	*w = result
}
