package queuetest

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/kprio/kprio/linearize"
)

// judgeTimeout is far more than a verdict takes, even on a loaded machine.
const judgeTimeout = time.Minute

// trial is one recorded run.
type trial struct {
	places, k  int
	goroutines int
	ops        int  // in all
	keys       int  // how many to use
	mixed      bool // use PushK too, if there is one
}

func (s suite[K]) shortHistories(count int) error {
	random := rand.New(rand.NewPCG(s.Seed, 1))
	for n := range count {
		t := trial{places: 2 + random.IntN(4), k: n % 5, goroutines: 4, ops: 40, keys: 2 + random.IntN(12), mixed: random.IntN(2) == 0}
		if err := s.try(t, random, true); err != nil {
			return err
		}
	}
	return nil
}

func (s suite[K]) longHistories(ops int) error {
	random := rand.New(rand.NewPCG(s.Seed, 2))
	for _, t := range []trial{
		{places: 1, k: 4, goroutines: 1, ops: ops / 2},
		{places: 4, k: 16, goroutines: 1, ops: ops, mixed: true}, // with no overlaps, the check is exact
		{places: 2, k: 0, goroutines: 2, ops: ops / 2},
		{places: 3, k: 5, goroutines: 3, ops: ops, mixed: true},
		{places: 3, k: 32, goroutines: 3, ops: ops / 2, keys: 3},
		{places: 2, k: 512, goroutines: 2, ops: 2 * ops},
		{places: 80, k: 8, goroutines: 80, ops: ops / 2},
	} {
		if err := s.try(t, random, false); err != nil {
			return err
		}
	}
	return nil
}

func (s suite[K]) try(t trial, random *rand.Rand, mustDecide bool) error {
	q := s.build(t.places, t.k)
	mix := linearize.Mix[K]{Seed: random.Uint64(), Goroutines: t.goroutines, Ops: t.ops / min(t.goroutines, t.places), Keys: s.Keys}
	if t.keys > 0 {
		mix.Keys = nil
		for range t.keys { // the first keys, which are the extreme ones, as often as all the others
			mix.Keys = append(mix.Keys, s.Keys[random.IntN(min(len(s.Keys), 8<<(random.IntN(2)*20)))])
		}
	}
	if t.mixed && q.hasK {
		mix.Ks = []int{0, 1, 2, 3, 4, 4 * t.k}
	}
	recorder := linearize.NewRecorder(q.model, q.places, t.k, s.rank)
	recorder.Exercise(mix)
	h := recorder.History()

	judge := linearize.Judge
	if !mustDecide && q.model.Guarantee.Temporal() {
		judge = func(_ context.Context, h linearize.History) (linearize.Result, error) { return linearize.Scan(h) }
	}
	ctx, cancel := context.WithTimeout(context.Background(), judgeTimeout)
	defer cancel()
	result, err := judge(ctx, h)
	setting := fmt.Sprintf("seed %d, places %d, k %d", s.Seed, t.places, t.k)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", setting, err)
	case result.Verdict == linearize.Illegal, result.Verdict == linearize.Undecided && mustDecide:
		return &badHistory{setting, h, result}
	case !mustDecide && q.rho >= 0 && mix.Ks == nil && result.Summary().RankError.Max > q.rho:
		return fmt.Errorf("%s: a pop skipped %d items, but New gave a bound of %d", setting, result.Summary().RankError.Max, q.rho)
	}
	return nil
}

// unrecorded has place 0 only push, place 1 only pop, place 2 do nothing until
// the final drain, and the others do both.
func (s suite[K]) unrecorded(pushesEach int) error {
	const places = 5
	for _, k := range []int{1, 64} {
		q := s.build(places, k)
		// Plain memory: only the queue orders a push's write before a pop's read.
		sent := make([]int64, 1+places*pushesEach) // by id, from 1
		received := make([][]uint64, places)
		wrongKeys := make([]int, places)
		pop := func(place int) bool {
			key, id, ok := q.places[place].Pop()
			if ok && id < uint64(len(sent)) && sent[id] == s.rank(key)+1 {
				received[place] = append(received[place], id)
			} else if ok {
				wrongKeys[place]++
			}
			return ok
		}
		var wg sync.WaitGroup
		for _, place := range []int{0, 1, 3, 4} {
			wg.Go(func() {
				random := rand.New(rand.NewPCG(s.Seed, uint64(place)))
				for n := range pushesEach {
					if place != 1 {
						key, id := s.Keys[random.IntN(len(s.Keys))], 1+place*pushesEach+n
						sent[id] = s.rank(key) + 1
						q.places[place].Push(key, uint64(id))
					}
					if place != 0 {
						pop(place)
					}
				}
			})
		}
		wg.Wait()
		for n := 0; n <= len(sent) && pop(2); n++ {
		}
		if err := exactlyOnce(sent, received, wrongKeys); err != nil {
			return fmt.Errorf("seed %d, k %d: %w", s.Seed, k, err)
		}
	}
	return nil
}

func exactlyOnce(sent []int64, received [][]uint64, wrongKeys []int) error {
	times := make([]int, len(sent))
	for place, ids := range received {
		if wrongKeys[place] > 0 {
			return fmt.Errorf("place %d popped %d items that were never pushed", place, wrongKeys[place])
		}
		for _, id := range ids {
			times[id]++
		}
	}
	for id, n := range times {
		if sent[id] != 0 && n != 1 {
			return fmt.Errorf("item %d came out %d times", id, n)
		}
	}
	return nil
}
