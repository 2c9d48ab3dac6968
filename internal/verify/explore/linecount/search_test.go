//go:build kprio_explore

package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/parking"
	"github.com/kprio/kprio/internal/verify/problems"
	"github.com/kprio/kprio/search"
)

var fullSearches = flag.Bool("full", false, "simulate the searches of docs/search.md, which takes a minute")

const (
	nobody = -1
	// One sleep in recheck looks its goroutine up, so that no mistake lasts.
	recheck = 61
	// wakingTime is how often a worker that waits looks whether it may go on.
	wakingTime = 5 * time.Microsecond
	// lineTime is what a worker pays, at its next sleep, for each cache line that it has moved. No two overlap.
	lineTime = 50 * time.Nanosecond
)

// A simulation runs package search, with its real engine, on a simulated clock: every node takes the same time,
// as does every line that moves, and nothing else takes any. One goroutine runs at a time, from one sleep to the next.
type simulation struct {
	nodeTime time.Duration

	mu sync.Mutex // for the rare preemption, which also charges a few accesses to the wrong worker
	caches
	running  int              // the place of the goroutine that is awake, or nobody if that has to be looked up
	places   map[string]int   // by goroutine
	unpaid   [maxPlaces]int64 // lines that each place has moved since its last sleep
	sleeps   int
	migrated int64 // nodes that one worker made and another expanded
}

// place looks the goroutine up only when it must, since that is slow. The caller holds mu.
func (s *simulation) place() int {
	if s.running == nobody {
		var header [32]byte
		goroutine := strings.Fields(string(header[:runtime.Stack(header[:], false)]))[1]
		if _, known := s.places[goroutine]; !known {
			s.places[goroutine] = len(s.places)
		}
		s.running = s.places[goroutine]
	}
	return s.running
}

// sleep returns the caller's place.
func (s *simulation) sleep(d time.Duration) (me int) {
	s.mu.Lock()
	if s.sleeps++; s.sleeps%recheck == 0 {
		s.running = nobody
	}
	me, s.running = s.place(), nobody
	d, s.unpaid[me] = d+time.Duration(s.unpaid[me])*lineTime, 0
	s.mu.Unlock()
	time.Sleep(d)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.running = me
	return me
}

// expand passes the time of a node that maker made, and returns who is expanding it.
func (s *simulation) expand(maker int) int {
	me := s.sleep(s.nodeTime)
	s.mu.Lock()
	defer s.mu.Unlock()
	if me != maker {
		s.migrated++
	}
	return me
}

func (s *simulation) Before() { s.mu.Lock() }

func (s *simulation) After(access *atomics.Access) {
	defer s.mu.Unlock()
	me, before := s.place(), s.total.misses
	s.observe(me, access)
	s.unpaid[me] += s.total.misses - before
}

func (*simulation) IntN(n int) int        { return rand.IntN(n) }
func (*simulation) Size(tuned, _ int) int { return tuned }

// A simulatedProblem has a time for each node that is about what it takes on one core.
type simulatedProblem struct {
	name     string
	nodeTime time.Duration
	solve    func(t *testing.T, s *simulation, workers search.Option) (optimum float64, expanded int64, err error)
}

func simulatedProblems(knapsack *problems.Knapsack, salesman *problems.Salesman, board problems.Board) []simulatedProblem {
	return []simulatedProblem{
		{"knapsack", 20, func(t *testing.T, s *simulation, workers search.Option) (float64, int64, error) {
			bound, root := knapsack.Root()
			r, err := search.Maximize(t.Context(), bound, root, func(w *search.Worker[int64, problems.Packing], bound int64, p problems.Packing) error {
				p.Mark = uint16(s.expand(int(p.Mark)))
				return knapsack.Expand(w, bound, p)
			}, workers)
			return float64(r.Cost), r.Expanded, err
		}},
		{"salesman", 1000, func(t *testing.T, s *simulation, workers search.Option) (float64, int64, error) {
			r, err := search.Minimize(t.Context(), 0, salesman.Root(), func(w *search.Worker[float64, problems.Trip], _ float64, trip problems.Trip) error {
				trip.Mark = uint16(s.expand(int(trip.Mark)))
				salesman.Expand(trip, w.Branch, w.Solution)
				return nil
			}, workers)
			return r.Cost, r.Expanded, err
		}},
		{"puzzle", 250, func(t *testing.T, s *simulation, workers search.Option) (float64, int64, error) {
			makers := map[problems.Board]int{}
			r, err := search.Path(t.Context(), board, problems.Board.Solved,
				func(b problems.Board) int { // which is called for each node that is made
					s.mu.Lock()
					defer s.mu.Unlock()
					makers[b] = s.place()
					return b.Estimate()
				},
				func(b problems.Board, to func(problems.Board, int)) {
					s.mu.Lock()
					maker := makers[b]
					s.mu.Unlock()
					s.expand(maker)
					b.Moves(to)
				}, workers)
			return float64(r.Cost), r.Expanded, err
		}},
	}
}

// simulated is the outcome of a simulation. Lines and migrated are for each node expanded.
type simulated struct {
	optimum                  float64
	expanded                 int64
	took                     time.Duration
	lines, hottest, migrated float64
}

func simulate(t *testing.T, p simulatedProblem, workers int) (out simulated) {
	// With one thread and no collector, nothing but a sleep is likely to switch goroutines.
	runtime.GC()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	s := &simulation{caches: caches{lines: map[uintptr]*line{}, counting: true}, nodeTime: p.nodeTime, running: nobody, places: map[string]int{}}
	parking.Block = func(ready func() bool) {
		for !ready() {
			s.sleep(wakingTime)
		}
	}
	atomics.Control(s)
	defer func() { parking.Block = nil; atomics.Control(nil) }()
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		optimum, expanded, err := p.solve(t, s, search.WithWorkers(workers))
		require.NoError(t, err)
		each := func(n int64) float64 { return float64(n) / float64(expanded) }
		out = simulated{optimum, expanded, time.Since(began), each(s.total.misses), each(s.hottest().misses), each(s.migrated)}
	})
	return out
}

func TestSearchOnManyWorkers(t *testing.T) {
	all := simulatedProblems(problems.GenerateKnapsack(60, 2), problems.NewSalesman(20, 1), problems.Scramble(200, 9))
	if *fullSearches {
		all = simulatedProblems(problems.GenerateKnapsack(60, 20), problems.NewSalesman(28, 1), problems.Scramble(200, 2))
	}
	table := "A simulation, not a timing.\n| problem | workers | nodes | over one worker's | speed-up | lines moved | the hottest line | nodes moved |\n"
	for _, p := range all {
		var alone simulated
		for _, workers := range []int{1, 80} {
			s := simulate(t, p, workers)
			if workers == 1 {
				alone = s
			}
			table += fmt.Sprintf("| %s | %d | %d | %.2f | %.1f | %s | %s | %s |\n", p.name, workers, s.expanded,
				float64(s.expanded)/float64(alone.expanded), float64(alone.took)/float64(s.took), figure(s.lines), figure(s.hottest), figure(s.migrated))
			assert.InEpsilon(t, alone.optimum, s.optimum, 1e-9)
			assert.Less(t, s.hottest, 0.5, "%s with %d workers: one line moves for most nodes", p.name, workers)
		}
	}
	t.Log(table)
}
