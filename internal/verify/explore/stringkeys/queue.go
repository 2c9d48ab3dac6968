//go:build kprio_explore

package stringkeys

import (
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/explore"
	"github.com/kprio/kprio/spec"
)

// New returns a queue that keeps each key as [explore.KeyText]. It is for [explore.Scenario.New].
func New(name string, places, k int) (*explore.Queue, error) {
	inner, err := queues.New[string, int64](name, places, k)
	if err != nil {
		return nil, err
	}
	q := &explore.Queue{Rho: inner.Rho, Gather: inner.Gather}
	q.DropDead = func(dead func(key, id int64) bool, dropped func(place int, key, id int64)) {
		inner.DropDead(
			func(key string, id int64) bool { return dead(explore.KeyFrom(key), id) },
			func(place int, key string, id int64) { dropped(place, explore.KeyFrom(key), id) })
	}
	for i, p := range inner.BatchPlaces {
		adapted := &place{inner: p}
		q.Places, q.BatchPlaces = append(q.Places, adapted), append(q.BatchPlaces, adapted)
		if inner.KPlaces != nil {
			adapted.withK, q.KPlaces = inner.KPlaces[i], append(q.KPlaces, adapted)
		}
	}
	return q, nil
}

type place struct {
	inner spec.BatchPlace[string, int64] // explore.Inside knows this name
	withK spec.KPlace[string, int64]
}

func (p *place) Push(key, id int64)         { p.inner.Push(explore.KeyText(key), id) }
func (p *place) PushK(key, id int64, k int) { p.withK.PushK(explore.KeyText(key), id, k) }

func (p *place) Pop() (key, id int64, ok bool) {
	text, id, ok := p.inner.Pop()
	return explore.KeyFrom(text), id, ok
}

func (p *place) PushBatch(keys, ids []int64) {
	texts := make([]string, len(keys))
	for i, key := range keys {
		texts[i] = explore.KeyText(key)
	}
	p.inner.PushBatch(texts, ids)
}

func (p *place) PopBatch(keys, ids []int64) int {
	texts := make([]string, len(keys))
	n := p.inner.PopBatch(texts, ids)
	for i, text := range texts[:n] {
		keys[i] = explore.KeyFrom(text)
	}
	return n
}
