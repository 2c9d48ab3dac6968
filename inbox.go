package kprio

import (
	"cmp"
	"sync"
	"sync/atomic"

	"github.com/kprio/kprio/internal/seq"
	"github.com/kprio/kprio/spec"
)

// inbox is the way into a Pool for goroutines that have no place. It is a strict priority queue that
// every worker consults at every pop. An extra place of the relaxed queue would not do: it could hide
// an urgent task until k more had followed.
type inbox[K cmp.Ordered, V any] struct {
	stopped *atomic.Bool  // the engine's
	slots   chan struct{} // holds one token for each limited entry; nil without a limit
	closing chan struct{} // closed when state leaves inboxOpen

	_        padding
	occupied atomic.Bool // whether entries has any; written under mu
	_        padding

	mu       sync.Mutex
	state    inboxState
	entries  *seq.Queue[K, entry[V]]
	accepted int64
}

type entry[V any] struct {
	task    task[V]
	limited bool // holds a slot
}

type inboxState int

const (
	inboxOpen     inboxState = iota
	inboxDraining            // takes tasks only from tasks
	inboxSealed              // takes none
)

func newInbox[K cmp.Ordered, V any](limit int) *inbox[K, V] {
	b := &inbox[K, V]{closing: make(chan struct{}), entries: seq.New(seq.Ordered[K, entry[V]]())}
	if limit > 0 {
		b.slots = make(chan struct{}, limit)
	}
	return b
}

// put adds an entry if the inbox has got no further than state latest.
func (b *inbox[K, V]) put(key K, e entry[V], latest inboxState) bool {
	b.mu.Lock()
	if b.state > latest || b.stopped.Load() {
		b.mu.Unlock()
		return false
	}
	b.accepted++
	b.entries.Push(key, e)
	if !b.occupied.Load() {
		b.occupied.Store(true)
	}
	b.mu.Unlock()
	return true
}

// better returns the more urgent of the inbox's first task and the one given, if ok says there is one.
// The other stays in the inbox, in sight of every worker.
func (b *inbox[K, V]) better(key K, t task[V], ok bool) (K, task[V], bool) {
	b.mu.Lock()
	if !b.entries.Ready(nil) || ok && cmp.Less(key, b.entries.Min().Key) {
		b.mu.Unlock()
		return key, t, ok
	}
	first := b.entries.Take()
	if ok {
		b.entries.Push(key, entry[V]{task: t})
	} else if b.entries.Len() == 0 {
		b.occupied.Store(false)
	}
	b.mu.Unlock()
	if first.Value.limited {
		<-b.slots
	}
	return first.Key, first.Value.task, true
}

func (b *inbox[K, V]) beginDraining() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.state == inboxOpen {
		b.state = inboxDraining
		close(b.closing)
	}
}

// sealIfDrained reports whether it has sealed a draining inbox that is empty.
func (b *inbox[K, V]) sealIfDrained() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.state != inboxDraining || b.entries.Len() > 0 {
		return false
	}
	b.state = inboxSealed
	return true
}

func (b *inbox[K, V]) acceptedSoFar() int64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.accepted
}

// inboxPlace is a place whose pops also draw on the inbox.
type inboxPlace[K cmp.Ordered, V any] struct {
	spec.Place[K, task[V]]
	inbox *inbox[K, V]
}

func (p *inboxPlace[K, V]) Pop() (K, task[V], bool) {
	key, t, ok := p.Place.Pop()
	if !p.inbox.occupied.Load() {
		return key, t, ok
	}
	return p.inbox.better(key, t, ok)
}
