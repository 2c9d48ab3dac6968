package strict

import (
	"cmp"
	"context"
	"sync"

	"github.com/kprio/kprio/internal/heaps"
)

// A Line is goroutines that wait, each with an item to give or to get. Its owner's lock guards it.
// Whoever releases a waiter completes the waiter's operation first, so no newcomer can take its turn.
// A waiter whose context has ended is never released, even if its goroutine has yet to wake and leave.
//
// The zero value is a line in the order of arrival.
type Line[K, V any] struct {
	waiting        int
	arrivals       uint64
	oldest, newest *waiter[K, V]
	// byKey holds the waiters too, if keys decide their turns. It is set to nil during each change, so if
	// the comparison panics, the line loses no one and goes on in the order of arrival.
	byKey *heaps.Indexed[*waiter[K, V], struct{}]
}

type waiter[K, V any] struct {
	ctx      context.Context
	key      K
	value    V
	err      error
	released chan struct{} // nil once it has left the line

	arrival      uint64
	older, newer *waiter[K, V]
	handle       heaps.Handle
}

// orderByKey makes the waiter with the least key first, and of several the oldest.
func (l *Line[K, V]) orderByKey(keys keyOrder[K]) {
	byKey := heaps.MakeIndexed[*waiter[K, V], struct{}](heaps.Func(func(a, b *waiter[K, V]) int {
		if a.arrival < b.arrival && !keys.less(b.key, a.key) || a.arrival > b.arrival && keys.less(a.key, b.key) {
			return -1
		}
		return 1
	}))
	l.byKey = &byKey
}

// Len returns the number of goroutines that wait. The contexts of some may have ended.
func (l *Line[K, V]) Len() int { return l.waiting }

// Wait joins the line, and unlocks mu until it is released or ctx ends. It returns what Release was given,
// or ctx.Err(). Whichever of the two came first decides.
func (l *Line[K, V]) Wait(ctx context.Context, mu *sync.Mutex, key K, value V) (K, V, error) {
	ended, released := ctx.Done(), make(chan struct{})
	w := &waiter[K, V]{ctx: ctx, key: key, value: value, released: released}
	l.join(w)
	mu.Unlock()
	select {
	case <-released:
	case <-ended:
	}
	mu.Lock()
	if w.released != nil {
		l.dismiss(w, waiter[K, V]{err: ctx.Err()})
	}
	return w.key, w.value, w.err
}

// Release gives an item to the first waiter whose context has not ended, and returns the item that the waiter
// brought. It reports whether there was such a waiter.
func (l *Line[K, V]) Release(key K, value V) (_ K, _ V, ok bool) {
	for l.waiting > 0 {
		w := l.oldest
		if l.byKey != nil {
			w, _, _ = l.byKey.Peek()
		}
		if err := w.ctx.Err(); err != nil {
			l.dismiss(w, waiter[K, V]{err: err})
			continue
		}
		broughtKey, broughtValue := w.key, w.value
		l.dismiss(w, waiter[K, V]{key: key, value: value})
		return broughtKey, broughtValue, true
	}
	return key, value, false
}

// Refuse ends every wait with err, or with the error of its context if that has ended. It compares no keys.
func (l *Line[K, V]) Refuse(err error) {
	if l.byKey != nil {
		l.byKey.Clear()
	}
	for l.newest != nil {
		l.dismiss(l.newest, waiter[K, V]{err: cmp.Or(l.newest.ctx.Err(), err)})
	}
}

func (l *Line[K, V]) join(w *waiter[K, V]) {
	l.arrivals++
	w.arrival = l.arrivals
	if byKey := l.byKey; byKey != nil {
		l.byKey = nil
		w.handle = byKey.Push(w, struct{}{})
		l.byKey = byKey
	}
	if w.older, l.newest = l.newest, w; w.older != nil {
		w.older.newer = w
	} else {
		l.oldest = w
	}
	l.waiting++
}

// dismiss ends the wait of w, and leaves result in it.
func (l *Line[K, V]) dismiss(w *waiter[K, V], result waiter[K, V]) {
	if byKey := l.byKey; byKey != nil {
		l.byKey = nil
		if byKey.Remove(w.handle); l.waiting == 1 {
			byKey.Clear() // or it would keep the memory of a crowd
		}
		l.byKey = byKey
	}
	if w.older != nil {
		w.older.newer = w.newer
	} else {
		l.oldest = w.newer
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
