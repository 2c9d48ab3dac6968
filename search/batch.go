package search

import (
	"math"
	"sync"
	"time"
)

const (
	// maxBatch is the most nodes that a worker takes from the queue at once.
	maxBatch = 64
	// A batch's arrays have room before the nodes from the queue for children that come before them, and
	// room after them for children on their way to the queue.
	roomBefore, roomAfter = 64, 192
	// eagerChildren is how many children of a slow node go to the queue one by one.
	eagerChildren = 1024
	// noCeiling is under every key.
	noCeiling = math.MinInt64
)

// A batch is the nodes that one worker has outside the queue. Only that worker uses it, except as mu says.
//
// From head to end lie the nodes to expand next, in order. From end to tail lie children that are above ceiling,
// in no order. No node at the worker's place of the queue is under ceiling, so one worker alone keeps strict order.
type batch[V any] struct {
	keys            []int64
	values          []V
	head, end, tail int
	ceiling         int64
	tailLimit       int           // while tail is under this, a child above ceiling may be appended without a call of add
	eager           int           // while this is positive, each child goes straight to the queue
	publishing      time.Duration // how much of this round has gone on publish

	frontier *frontier[V]
	index    int

	// mu is held by the worker while it uses its place, and by whoever pauses the frontier. It guards what follows.
	mu sync.Mutex
	// held is the least key that the worker took at its last refill, or noKey. Every node that it has had since is
	// one of those or lies under one, so no solution that it hides is better than this key's bound.
	held   int64
	totals totals
}

// add takes a child of the current node.
func (b *batch[V]) add(key int64, value V) {
	if key <= b.ceiling && b.head == 0 {
		b.release()
	}
	if key > b.ceiling {
		b.keys[b.tail], b.values[b.tail] = key, value
		if b.tail++; b.tail == len(b.keys) || b.eager > 0 {
			b.publish()
		}
		return
	}
	b.head--
	keys, values := b.keys[:b.end], b.values[:b.end]
	at := b.head
	for ; at+1 < len(keys) && keys[at+1] < key; at++ {
		keys[at], values[at] = keys[at+1], values[at+1]
	}
	keys[at], values[at] = key, value
}

// release gives up the order of the batch, so that all its nodes and any further children go to the queue.
func (b *batch[V]) release() { b.end, b.ceiling, b.tailLimit = b.head, noCeiling, 0 }

// publish pushes the children that are on their way to the queue, in the middle of a round.
func (b *batch[V]) publish() {
	began := b.frontier.now()
	b.eager--
	b.mu.Lock()
	b.push()
	b.mu.Unlock()
	b.frontier.engine.Offer()
	b.frontier.retuneIfDue(began)
	b.publishing += b.frontier.now() - began
}

func (b *batch[V]) push() {
	if b.tail > b.end {
		b.frontier.places[b.index].PushBatch(b.keys[b.end:b.tail], b.values[b.end:b.tail])
		b.totals.pushed += int64(b.tail - b.end)
		b.tail = b.end
	}
}

// refill pushes every node of the batch, pops up to n, and reports whether it got any. The caller holds mu.
func (b *batch[V]) refill(n int) bool {
	if b.keys == nil {
		b.allocate()
	}
	b.release()
	b.push()
	n = b.frontier.places[b.index].PopBatch(b.keys[roomBefore:][:n], b.values[roomBefore:][:n])
	b.head, b.end, b.tail = roomBefore, roomBefore+n, roomBefore+n
	if n == 0 {
		b.held = noKey
		return false
	}
	b.totals.popped += int64(n)
	b.held, b.ceiling = b.keys[b.head], b.keys[b.end-1]
	if len(b.frontier.batches) == 1 && b.totals.pushed == b.totals.popped {
		b.ceiling = noKey // the queue is empty, and no other worker could use a node
	}
	return true
}

func (b *batch[V]) allocate() {
	const size = roomBefore + maxBatch + roomAfter
	b.keys, b.values = make([]int64, size), make([]V, size)
}
