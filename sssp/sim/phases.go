package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/kprio/kprio/internal/seq"
	"github.com/kprio/kprio/sssp/graph"
)

// An activeSet holds the active nodes, and picks those of each phase by the paper's rules.
type activeSet struct {
	search
	places, rho int
	rng         *rand.Rand

	sorted *seq.Queue[task, int] // every active node with its sequence id, and dead tasks
	nextID int
}

func newActiveSet(s search, places, rho int, seed uint64) *activeSet {
	return &activeSet{
		search: s,
		places: places,
		rho:    rho,
		rng:    rand.New(rand.NewPCG(seed, uint64(rho))),
		sorted: seq.New(seq.Func[task, int](compareTasks)),
	}
}

// add gives sequence ids, in random order, to the nodes that one phase made active.
func (a *activeSet) add(spawned []task) {
	spawned = slices.DeleteFunc(spawned, a.dead)
	a.rng.Shuffle(len(spawned), func(i, j int) { spawned[i], spawned[j] = spawned[j], spawned[i] })
	for _, t := range spawned {
		a.sorted.Push(t, a.nextID)
		a.nextID++
	}
}

// take removes the nodes that the next phase relaxes. It returns the lowest active nodes in
// ascending order, and the ranks among them of those taken.
func (a *activeSet) take() (lowest []task, taken []int) {
	type hiddenNode struct{ rank, id int }
	var hidden []hiddenNode
	for len(taken) < a.places {
		t, id, ok := a.sorted.Pop()
		if !ok {
			break
		}
		if a.dead(t) {
			continue
		}
		if rank := len(lowest); rank > 0 && a.nextID-id <= a.rho {
			hidden = append(hidden, hiddenNode{rank, id})
		} else {
			taken = append(taken, rank)
		}
		lowest = append(lowest, t)
	}
	// Places that found no visible node take hidden ones at random.
	a.rng.Shuffle(len(hidden), func(i, j int) { hidden[i], hidden[j] = hidden[j], hidden[i] })
	for _, h := range hidden {
		if len(taken) < a.places {
			taken = append(taken, h.rank)
		} else {
			a.sorted.Push(lowest[h.rank], h.id)
		}
	}
	return lowest, taken
}

// runPhases simulates one search from node 0 of a graph with real weights.
func runPhases(g *graph.Graph, bound Bound, places, rho int, seed uint64) []Phase {
	active := newActiveSet(newSearch(g, 0), places, rho, seed)
	var phases []Phase
	lastRelaxed := make([]int, g.Nodes()) // counted from 1; a node is settled in its last phase only
	for spawned := []task{{}}; ; {
		active.add(spawned)
		lowest, taken := active.take()
		if len(taken) == 0 {
			break
		}
		phases = append(phases, describePhase(bound, lowest, taken))
		spawned = spawned[:0]
		for _, rank := range taken {
			spawned = active.relax(lowest[rank], spawned)
			lastRelaxed[lowest[rank].node] = len(phases)
		}
	}
	for _, phase := range lastRelaxed {
		if phase > 0 {
			phases[phase-1].Settled++
		}
	}
	return phases
}

// describePhase fills in all that is known when a phase begins.
func describePhase(bound Bound, lowest []task, taken []int) Phase {
	dist := make([]float64, len(lowest))
	for i, t := range lowest {
		dist[i] = math.Float64frombits(t.dist)
	}
	relaxed := float64(len(taken))
	return Phase{
		Relaxed:         relaxed,
		HStar:           dist[slices.Max(taken)] - dist[0],
		Bound:           relaxed - bound.Relaxed(dist, taken),
		SimplifiedBound: relaxed - bound.RelaxedSimplified(dist, taken),
	}
}
