package linearize

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// wakeUp is how long a goroutine spins for another core to start on its peer.
const wakeUp = 300 * time.Microsecond

// Mix is a random concurrent load for [Recorder.Exercise].
type Mix[K any] struct {
	Seed uint64
	// Goroutines share out the places. It is cut to their number. Porcupine's
	// work grows exponentially with it: about 4 suits [Judge].
	Goroutines int
	Ops        int   // for each goroutine
	Keys       []K   // to draw from; not empty
	Ks         []int // if not empty, half of the pushes are a PushK with one of these
}

// Exercise pushes and pops at random from several goroutines, then drains the
// queue. The seed fixes what each goroutine does, but not how they interleave.
func (r *Recorder[K]) Exercise(mix Mix[K]) {
	goroutines := min(max(mix.Goroutines, 1), len(r.places))
	together := int32(min(goroutines, runtime.GOMAXPROCS(0)))
	var started atomic.Int32
	var wg sync.WaitGroup
	for g := range goroutines {
		wg.Go(func() {
			random := rand.New(rand.NewPCG(mix.Seed, uint64(g)))
			// A short run would be over before a second core woke.
			started.Add(1)
			for start := time.Now(); started.Load() < together && time.Since(start) < wakeUp; {
			}
			r.exercise(mix, random, r.places[g*len(r.places)/goroutines:(g+1)*len(r.places)/goroutines], int(together) < goroutines)
		})
	}
	wg.Wait()
	r.Drain(int(mix.Seed % uint64(len(r.places))))
}

func (r *Recorder[K]) exercise(mix Mix[K], random *rand.Rand, places []*RecordedPlace[K], yield bool) {
	// Runs of one kind at one place fill buffers and age items, as a coin does not.
	var place *RecordedPlace[K]
	var pushChance float64
	for n := range mix.Ops {
		if n == 0 || random.IntN(8) == 0 {
			place, pushChance = places[random.IntN(len(places))], 0.15+0.8*random.Float64()
			if yield && n > 0 {
				runtime.Gosched()
			}
		}
		switch key := mix.Keys[random.IntN(len(mix.Keys))]; {
		case random.Float64() >= pushChance:
			place.Pop()
		case len(mix.Ks) > 0 && random.IntN(2) == 0:
			place.PushK(key, mix.Ks[random.IntN(len(mix.Ks))])
		default:
			place.Push(key)
		}
	}
}
