// Package pq has strict priority queues: a pop always returns a least key.
//
// [Queue] replaces container/heap, and [Indexed] does so where items change their keys or leave
// early, as with heap.Fix and heap.Remove. Each is for one goroutine at a time. [Shared] is for any
// number, and is used like a channel.
//
// # Comparisons
//
// A comparison returns a negative number if a comes before b, and a positive number if b
// comes before a. For equal keys it may return anything, so a Less method that is true for them
// needs no mending. If it is wrong in any other way, items come out in no particular order, but
// each call still ends and each item comes out once. A comparison must not use the queue.
//
// A key must not change while it is in a queue. Once it has left, the queue never looks at it
// again, nor keeps it or its value reachable.
package pq

// noCopy makes go vet report a copy of the struct that holds it.
type noCopy struct{}

func (*noCopy) Lock()   {}
func (*noCopy) Unlock() {}
