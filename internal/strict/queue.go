// Package strict is what pq.Shared and a Pool's inbox are both made of: a strict priority queue under a
// mutex, with first-in first-out ties, a limit, and a line of pushers that wait for room.
package strict

import (
	"context"
	"math"
	"sync"
)

// Queue is a Backlog with a lock, which the caller of each method holds, and an account of room. Its owner
// says which items take room. Pushers wait only while there is none.
type Queue[K, V any] struct {
	Mu   sync.Mutex
	room int
	Backlog[K, V]
	pushers Line[K, V]
	admit   func(K, V)
}

// Init gives q room for limit items, or for any number if that is 0. When room comes, admit is called to
// push the item of the pusher that has waited longest or, with byKey, that has the least key.
func (q *Queue[K, V]) Init(order Order[K, V], limit int, byKey bool, admit func(K, V)) {
	q.Backlog, q.room, q.admit = makeBacklog(order), limit, admit
	if limit == 0 {
		q.room = math.MaxInt
	}
	if byKey {
		q.pushers.orderByKey(order.keys)
	}
}

// TakeRoom takes the room for one item, if there is any.
func (q *Queue[K, V]) TakeRoom() bool {
	if q.room <= 0 {
		return false
	}
	q.room--
	return true
}

// AwaitRoom follows a failed TakeRoom. It returns nil once the item has been admitted, or else ctx.Err()
// or the error given to Refuse. Meanwhile the lock is free.
func (q *Queue[K, V]) AwaitRoom(ctx context.Context, key K, value V) error {
	_, _, err := q.pushers.Wait(ctx, &q.Mu, key, value)
	return err
}

// AddRoom gives room back or, if n is negative, takes it, whether or not there is any.
func (q *Queue[K, V]) AddRoom(n int) {
	if q.room += n; q.pushers.waiting > 0 {
		q.admitPushers()
	}
}

func (q *Queue[K, V]) admitPushers() {
	var noKey K
	var noValue V
	for q.room > 0 {
		key, value, ok := q.pushers.Release(noKey, noValue)
		if !ok {
			return
		}
		q.room--
		q.admit(key, value)
	}
}

// Refuse ends the wait of every pusher with err.
func (q *Queue[K, V]) Refuse(err error) { q.pushers.Refuse(err) }
