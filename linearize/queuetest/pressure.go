package queuetest

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"github.com/kprio/kprio/linearize"
)

// Random operations seldom come near a large bound. These schedules press on it,
// with more live items than it allows a pop to skip. Place 0 holds large keys and
// pops; the others push small ones, which a queue is tempted to keep from it.

// maxPressedItems caps a run, whatever bound the queue claims.
const maxPressedItems = 1 << 18

// press is one recorded run of a schedule.
type press[K any] struct {
	recorder *linearize.Recorder[K]
	places   int
	small    []K // to push, falling
	large    K
	burst    int  // how many a place pushes at a time
	batch    bool // in one call, and pop in batches too
}

func (s suite[K]) largeBound(k int) error {
	schedules := []struct {
		name string
		run  func(*press[K])
	}{{"trickle", (*press[K]).trickle}, {"hoard", (*press[K]).hoard}, {"flood", (*press[K]).flood}}
	random := rand.New(rand.NewPCG(s.Seed, uint64(k)))
	for _, places := range []int{2, 5} {
		for _, schedule := range schedules {
			for _, batch := range []bool{false, true} {
				q := s.build(places, k)
				bound := max(k, q.rho)
				if batch && !q.hasBatches || places > 2 && bound > maxPressedItems/16 {
					continue
				}
				p := &press[K]{
					recorder: linearize.NewRecorder(q.model, q.places, k, s.rank), places: places,
					small: s.falling(min(2*min(bound, maxPressedItems)+k+random.IntN(k+1), maxPressedItems)),
					large: s.sorted[len(s.sorted)-1], burst: 1 + k/32 + random.IntN(1+k/32), batch: batch,
				}
				schedule.run(p)
				p.recorder.Drain(0)
				setting := fmt.Sprintf("seed %d, places %d, k %d, %s, batches %t", s.Seed, places, k, schedule.name, batch)
				if _, err := judge(setting, q, p.recorder.History(), false); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// backlog has place 1 push far more than place 0 pops, and then small keys, which more large ones make old.
func (s suite[K]) backlog() error {
	const places, k, behind, small = 2, 64, 10_000, 500
	q, random := s.build(places, k), rand.New(rand.NewPCG(s.Seed, 3))
	p := &press[K]{recorder: linearize.NewRecorder(q.model, q.places, k, s.rank)}
	large, keys := s.sorted[len(s.sorted)-1:], s.falling(small)
	random.Shuffle(small, func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
	p.push(1, slices.Repeat(large, behind))
	p.pop(0)
	p.push(1, slices.Concat(keys, slices.Repeat(large, 2*k)))
	p.recorder.Drain(0)
	_, err := judge(fmt.Sprintf("seed %d, places %d, k %d, backlog", s.Seed, places, k), q, p.recorder.History(), false)
	return err
}

// falling returns n keys that run down through the suite's.
func (s suite[K]) falling(n int) []K {
	keys := make([]K, n)
	for i := range keys {
		keys[n-1-i] = s.sorted[int64(i)*int64(len(s.sorted)-1)/int64(n)]
	}
	return keys
}

func (p *press[K]) push(place int, keys []K) {
	if p.batch {
		p.recorder.Place(place).PushBatch(keys)
		return
	}
	for _, key := range keys {
		p.recorder.Place(place).Push(key)
	}
}

func (p *press[K]) pop(place int) {
	if p.batch {
		p.recorder.Place(place).PopBatch(make([]K, 2))
	} else {
		p.recorder.Place(place).Pop()
	}
}

// supply gives place 0 items for so many pops, so that it never has to go looking.
func (p *press[K]) supply(pops int) {
	for range 2 * pops {
		p.recorder.Place(0).Push(p.large)
	}
	p.pop(0)
}

// trickle pops after every burst. The keys fall, so that each pop skips all that
// the queue has not shown it, and some pop comes just before the queue shows them.
func (p *press[K]) trickle() {
	p.supply(len(p.small)/p.burst + 2)
	for n, keys := range slices.Collect(slices.Chunk(p.small, p.burst)) {
		p.push(1+n%(p.places-1), keys)
		p.pop(0)
	}
}

// hoard has each place take small keys with a pop, push more at once, and go idle.
func (p *press[K]) hoard() {
	p.supply(2)
	shares := slices.Collect(slices.Chunk(p.small, len(p.small)/(2*(p.places-1))+1))
	for n, keys := range shares {
		place := 1 + n%(p.places-1)
		if p.push(place, keys); n < p.places-1 {
			p.pop(place)
		}
	}
}

// flood is trickle with a goroutine for each place.
func (p *press[K]) flood() {
	bursts := slices.Collect(slices.Chunk(p.small, p.burst))
	p.supply(len(bursts) + 1)
	var wg sync.WaitGroup
	for place := 1; place < p.places; place++ {
		wg.Go(func() {
			for n := place - 1; n < len(bursts); n += p.places - 1 {
				p.push(place, bursts[n])
				runtime.Gosched()
			}
		})
	}
	for range bursts {
		p.pop(0)
		runtime.Gosched()
	}
	wg.Wait()
}
