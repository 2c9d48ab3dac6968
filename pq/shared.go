package pq

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/kprio/kprio/internal/args"
	"github.com/kprio/kprio/internal/strict"
)

var (
	// ErrClosed is the error of a push to a closed [Shared], and of a pop from one that is also empty.
	ErrClosed = errors.New("pq: queue is closed")
	// ErrFull is the error of [Shared.TryPush] where Push would wait.
	ErrFull = errors.New("pq: queue is full")
)

// An Option configures a [Shared].
type Option func(*options)

type options struct {
	limit int // 0 for none
	byKey bool
}

// WithLimit makes [Shared.Push] wait while the queue holds n items. It panics if n < 1.
func WithLimit(n int) Option {
	if n < 1 {
		panic(fmt.Sprintf("pq: limit is %d, must be at least 1", n))
	}
	return func(o *options) { o.limit = n }
}

// WithAdmissionByKey gives room to the waiting Push with the least key, and not to the one that has
// waited longest.
func WithAdmissionByKey() Option { return func(o *options) { o.byKey = true } }

// Shared is a strict priority queue for any number of goroutines: a channel that delivers the least key
// first, and equal keys first in, first out. Each call takes effect at one moment, and a push happens
// before the pop that returns its item. It starts no goroutine, and need not be closed. Make one with
// [NewShared] or [NewSharedFunc].
type Shared[K, V any] struct {
	queue   strict.Queue[K, V]
	made    bool
	closed  bool
	poppers strict.Line[K, V] // empty unless the queue is
}

// NewShared returns an empty queue that orders keys as [cmp.Compare] does.
func NewShared[K cmp.Ordered, V any](opts ...Option) *Shared[K, V] {
	return newShared(strict.Ordered[K, V](), opts)
}

// NewSharedFunc is [NewShared] with the order of compare; the package comment says what that must do.
// It runs under the queue's lock. If it panics, items may be lost.
func NewSharedFunc[K, V any](compare func(a, b K) int, opts ...Option) *Shared[K, V] {
	args.Func("pq", "compare", compare != nil)
	return newShared(strict.Func[K, V](compare), opts)
}

func newShared[K, V any](order strict.Order[K, V], opts []Option) *Shared[K, V] {
	var o options
	for _, opt := range opts {
		args.Func("pq", "Option", opt != nil)
		opt(&o)
	}
	q := &Shared[K, V]{made: true}
	q.queue.Init(order, o.limit, o.byKey, q.queue.Push)
	return q
}

// Push adds an item, and under [WithLimit] waits for room. If it returns an error, which is [ErrClosed]
// or ctx.Err(), the item is not in the queue. It fails if ctx has already ended.
func (q *Shared[K, V]) Push(ctx context.Context, key K, value V) error {
	q.queue.Mu.Lock()
	defer q.queue.Mu.Unlock()
	if err := ctx.Err(); err != nil { // under the lock, since ctx may end during the wait for it
		return err
	}
	if err := q.push(key, value); err != ErrFull { //nolint:errorlint // push wraps nothing
		return err
	}
	return q.queue.AwaitRoom(ctx, key, value)
}

// TryPush is Push, but returns [ErrFull] in place of waiting.
func (q *Shared[K, V]) TryPush(key K, value V) error {
	q.queue.Mu.Lock()
	defer q.queue.Mu.Unlock()
	return q.push(key, value)
}

func (q *Shared[K, V]) push(key K, value V) error {
	if q.closed {
		return ErrClosed
	}
	if q.poppers.Len() > 0 {
		if _, _, taken := q.poppers.Release(key, value); taken {
			return nil
		}
	}
	if !q.queue.TakeRoom() {
		q.mustBeMade()
		return ErrFull
	}
	q.queue.Push(key, value)
	return nil
}

// mustBeMade keeps the zero value, which has no room and no item, from waiting for ever.
func (q *Shared[K, V]) mustBeMade() {
	if !q.made {
		panic("pq: a Shared must be made by NewShared or NewSharedFunc")
	}
}

// Pop removes the first item, and waits for one if there is none. Callers that wait are served in turn.
// It returns [ErrClosed] once the queue is closed and empty. If ctx ends first, or has already, it returns
// ctx.Err() and removes nothing.
func (q *Shared[K, V]) Pop(ctx context.Context) (key K, value V, err error) {
	q.queue.Mu.Lock()
	defer q.queue.Mu.Unlock()
	if err := ctx.Err(); err != nil { // under the lock, since ctx may end during the wait for it
		return key, value, err
	}
	switch {
	case q.queue.Len() > 0:
		key, value = q.queue.Pop()
		q.queue.AddRoom(1)
		return key, value, nil
	case q.closed:
		return key, value, ErrClosed
	default:
		q.mustBeMade()
		return q.poppers.Wait(ctx, &q.queue.Mu, key, value)
	}
}

// TryPop removes the first item, or reports that there is none.
func (q *Shared[K, V]) TryPop() (key K, value V, ok bool) {
	q.queue.Mu.Lock()
	defer q.queue.Mu.Unlock()
	if ok = q.queue.Len() > 0; ok {
		key, value = q.queue.Pop()
		q.queue.AddRoom(1)
	}
	return key, value, ok
}

// Peek returns the first item and leaves it in the queue, or reports that there is none. It does not wait.
// Another goroutine may pop the item at any moment afterwards.
func (q *Shared[K, V]) Peek() (key K, value V, ok bool) {
	q.queue.Mu.Lock()
	defer q.queue.Mu.Unlock()
	if ok = q.queue.Len() > 0; ok {
		key, value = q.queue.Min()
	}
	return key, value, ok
}

// Len returns the number of items, without those whose Push is waiting.
func (q *Shared[K, V]) Len() int {
	q.queue.Mu.Lock()
	defer q.queue.Mu.Unlock()
	return q.queue.Len()
}

// Close makes every push fail from now on, those that wait too. The items in the queue can still be
// popped. Closing again does nothing.
func (q *Shared[K, V]) Close() {
	q.queue.Mu.Lock()
	defer q.queue.Mu.Unlock()
	q.closed = true
	q.queue.Refuse(ErrClosed)
	q.poppers.Refuse(ErrClosed)
}
