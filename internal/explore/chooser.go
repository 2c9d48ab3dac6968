//go:build kprio_explore

package explore

import (
	"math/rand/v2"
	"slices"
)

// Chooser makes every choice of one run.
type Chooser interface {
	// Place returns who takes the next step, one of ready, which is ascending and
	// must not be changed. last took the step before, and is -1 at the start.
	Place(ready []int, last int) int
	// IntN answers a queue's request for a random number in [0, n).
	IntN(n int) int
}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x6b7072696f)) }

// Random returns a seeded schedule. The seed also decides its character: how
// long a place tends to run, and how often and for how long one stalls.
func Random(seed uint64) Chooser {
	r := newRand(seed)
	return &random{Rand: r, burst: 1 << r.IntN(6), stall: 8 << r.IntN(7), stalled: nobody}
}

type random struct {
	*rand.Rand
	burst, stall int // mean lengths in steps
	stalled      int
}

func (r *random) Place(ready []int, last int) int {
	if r.IntN(r.stall) == 0 {
		if r.stalled == nobody {
			r.stalled = last
		} else {
			r.stalled = nobody
		}
	}
	if last != r.stalled && r.IntN(r.burst) != 0 && slices.Contains(ready, last) {
		return last
	}
	for {
		if place := ready[r.IntN(len(ready))]; place != r.stalled || len(ready) == 1 {
			return place
		}
	}
}

// Lockstep gives the places one step each, in turn. The seed is for IntN.
func Lockstep(seed uint64) Chooser { return lockstep{newRand(seed)} }

type lockstep struct{ *rand.Rand }

func (lockstep) Place(ready []int, last int) int {
	next, _ := slices.BinarySearch(ready, last+1)
	return ready[next%len(ready)]
}

// Freezer follows its Chooser until Victim has taken After steps. Then it stops
// Victim until all the others have finished, which they must do without it.
type Freezer struct {
	Chooser
	Victim, After int
	// Froze is set if Victim had a step left to take, and so was stopped.
	Froze bool

	taken  int
	others []int
}

// Place implements [Chooser].
func (f *Freezer) Place(ready []int, last int) int {
	if at := slices.Index(ready, f.Victim); at >= 0 && f.taken >= f.After {
		if f.Froze = true; len(ready) > 1 {
			f.others = slices.Delete(append(f.others[:0], ready...), at, at+1)
			ready = f.others
		}
	}
	place := f.Chooser.Place(ready, last)
	if place == f.Victim {
		f.taken++
	}
	return place
}
