package linearize

import (
	"sync/atomic"

	"github.com/kprio/kprio/spec"
)

// Recorder drives a queue and notes each operation. It makes the values: each
// is its item's id.
//
// Ticks come from one atomic counter, so they are never equal and never out of
// order. The counter also orders memory, which can hide a data race: run some
// tests without a Recorder too.
type Recorder[K any] struct {
	model  spec.Model
	k      int
	rank   func(K) int64
	places []*RecordedPlace[K]
	_      [64]byte // the clock has a cache line to itself
	clock  atomic.Int64
	_      [64]byte
}

// RecordedPlace is one place of a Recorder. One goroutine uses it at a time.
type RecordedPlace[K any] struct {
	recorder *Recorder[K]
	place    spec.Place[K, uint64]
	number   int
	keys     []int64 // of its pushes, in order
	ops      []Op    // a pop's Key is the one that the queue returned
	popped   int
	_        [64]byte
}

// NewRecorder records an empty queue with the given places, whose Push gives an
// item k. rank turns a key into the history's int64 and must keep the queue's
// order, ties included.
func NewRecorder[K any](model spec.Model, places []spec.Place[K, uint64], k int, rank func(K) int64) *Recorder[K] {
	r := &Recorder[K]{model: model, k: k, rank: rank}
	for i, place := range places {
		r.places = append(r.places, &RecordedPlace[K]{recorder: r, place: place, number: i})
	}
	return r
}

// Place returns place i.
func (r *Recorder[K]) Place(i int) *RecordedPlace[K] { return r.places[i] }

// Now returns the latest tick. Each operation takes two.
func (r *Recorder[K]) Now() int64 { return r.clock.Load() }

// Drain pops at place i until a pop returns nothing, so that an item which the
// queue has lost shows as a breach of rule 2. No other place may be in use. It
// ends even if the queue never runs dry.
func (r *Recorder[K]) Drain(i int) {
	left := 0
	for _, p := range r.places {
		left += len(p.keys) - p.popped
	}
	for ok := true; ok && left >= 0; left-- {
		_, ok = r.places[i].Pop()
	}
}

// Push pushes an item with the queue's k.
func (p *RecordedPlace[K]) Push(key K) {
	op := p.begin(key, p.recorder.k)
	p.place.Push(key, uint64(op.ID))
	p.finish(op)
}

// PushK pushes an item with its own k. It panics unless the place is a spec.KPlace.
func (p *RecordedPlace[K]) PushK(key K, k int) {
	place, ok := p.place.(spec.KPlace[K, uint64])
	if !ok {
		panic("linearize: PushK on a place that is not a spec.KPlace")
	}
	op := p.begin(key, k)
	place.PushK(key, uint64(op.ID), k)
	p.finish(op)
}

// Pop pops an item.
func (p *RecordedPlace[K]) Pop() (key K, ok bool) {
	op := Op{Kind: EmptyPop, Place: p.number, Call: p.recorder.clock.Add(1)}
	key, id, ok := p.place.Pop()
	if ok {
		op.Kind, op.ID, op.Key = Pop, int64(id), p.recorder.rank(key)
		p.popped++
	}
	p.finish(op)
	return key, ok
}

func (p *RecordedPlace[K]) begin(key K, k int) Op {
	id := int64(len(p.keys))*int64(len(p.recorder.places)) + int64(p.number) + 1
	op := Op{Kind: Push, Place: p.number, ID: id, Key: p.recorder.rank(key)}
	if p.recorder.model.Guarantee.Temporal() {
		op.K = k
	}
	p.keys = append(p.keys, op.Key)
	op.Call = p.recorder.clock.Add(1)
	return op
}

func (p *RecordedPlace[K]) finish(op Op) {
	op.Return = p.recorder.clock.Add(1)
	p.ops = append(p.ops, op)
}

// History returns what has been recorded. No place may be in use.
//
// A pop that returned an item's value with another key returned something that
// was never pushed. It appears with that item's id negated.
func (r *Recorder[K]) History() History {
	total := 0
	for _, p := range r.places {
		total += len(p.ops)
	}
	h := History{Model: r.model, Places: len(r.places), Ops: make([]Op, 0, total)}
	places := int64(len(r.places))
	for _, p := range r.places {
		for _, op := range p.ops {
			if op.Kind == Pop && op.ID > 0 {
				keys, n := r.places[(op.ID-1)%places].keys, (op.ID-1)/places
				if n < int64(len(keys)) && keys[n] != op.Key {
					op.ID = -op.ID
				}
				op.Key = 0
			}
			h.Ops = append(h.Ops, op)
		}
	}
	return h
}
