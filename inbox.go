package kprio

import (
	"cmp"
	"sync"
	"sync/atomic"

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
	spawning atomic.Bool // set for good before the first push to the relaxed queue
	_        padding

	mu       sync.Mutex
	state    inboxState
	entries  backlog[K, entry[V]]
	accepted int64
}

// entry is a task in the inbox, laid out flat to be small.
type entry[V any] struct {
	value   V
	region  regionID
	limited bool // holds a slot
}

type inboxState int

const (
	inboxOpen     inboxState = iota
	inboxDraining            // takes tasks only from tasks
	inboxSealed              // takes none
)

func newInbox[K cmp.Ordered, V any](limit int) *inbox[K, V] {
	b := &inbox[K, V]{closing: make(chan struct{}), entries: makeBacklog[K, entry[V]]()}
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
	b.entries.push(key, e)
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
	if b.entries.empty() {
		b.mu.Unlock()
		return key, t, ok
	}
	firstKey, inLane := b.entries.peek()
	if ok && cmp.Less(key, firstKey) {
		b.mu.Unlock()
		return key, t, ok
	}
	first := b.entries.take(inLane)
	if ok {
		b.entries.push(key, entry[V]{value: t.value, region: t.region})
	} else if b.entries.empty() {
		b.occupied.Store(false)
	}
	b.mu.Unlock()
	if first.limited {
		<-b.slots
	}
	return firstKey, task[V]{first.region, first.value}, true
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
	if b.state != inboxDraining || !b.entries.empty() {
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

// inboxPlace is a place whose pops also draw on the inbox. A failing pop looks at every other place, so
// it leaves the relaxed queue alone until a job has spawned.
type inboxPlace[K cmp.Ordered, V any] struct {
	place  spec.Place[K, task[V]]
	kPlace spec.KPlace[K, task[V]]
	inbox  *inbox[K, V]
}

// attach makes w take its tasks from the inbox as well as from its place.
func (b *inbox[K, V]) attach(w *Worker[K, V]) {
	p := &inboxPlace[K, V]{w.place, w.kPlace, b}
	w.place = p
	if w.kPlace != nil {
		w.kPlace = p
	}
}

func (p *inboxPlace[K, V]) Push(key K, t task[V]) {
	p.inbox.noteSpawn()
	p.place.Push(key, t)
}

func (p *inboxPlace[K, V]) PushK(key K, t task[V], k int) {
	p.inbox.noteSpawn()
	p.kPlace.PushK(key, t, k)
}

func (p *inboxPlace[K, V]) Pop() (key K, t task[V], ok bool) {
	if p.inbox.spawning.Load() {
		key, t, ok = p.place.Pop()
	}
	if !p.inbox.occupied.Load() {
		return key, t, ok
	}
	return p.inbox.better(key, t, ok)
}

func (b *inbox[K, V]) noteSpawn() {
	if !b.spawning.Load() {
		b.spawning.Store(true)
	}
}
