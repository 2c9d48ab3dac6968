package sim

import (
	"fmt"
	"math/rand/v2"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/spec"
	"github.com/kprio/kprio/sssp/graph"
)

// Counts tells what one run of [Lockstep] did.
type Counts struct {
	Relaxed int // relaxations, useful or not
	Reached int // nodes, and so useful relaxations
	Phases  int
}

// Lockstep simulates parallel Dijkstra on a real queue, named "centralk", "hybridk", "ws" or
// "structk", with one goroutine playing all places. In each phase every place pops a live task, and
// then each relaxes its node and pushes the new tasks. The places take their turns in a random order.
//
// So all tasks take equally long, and no two queue operations overlap. The queues draw random
// numbers of their own, so that two runs with the same seed may differ.
func Lockstep(g *graph.Graph, source uint32, queue string, places, k int, seed uint64) (Counts, error) {
	if int64(source) >= int64(g.Nodes()) {
		return Counts{}, fmt.Errorf("source %d is not among the %d nodes", source, g.Nodes())
	}
	q, err := queues.New[uint64, uint32](queue, places, k)
	if err != nil {
		return Counts{}, err
	}
	return newSearch(g, source).lockstep(q, source, seed), nil
}

func (s search) lockstep(q *queues.Queue[uint64, uint32], source uint32, seed uint64) Counts {
	q.DropDead(func(dist uint64, node uint32) bool { return s.dead(task{dist, node}) }, nil)
	q.Places[0].Push(0, source)

	type turn struct {
		place int
		task  task
	}
	var (
		counts  Counts
		turns   []turn
		spawned []task
		reached = make([]bool, len(s.dist))
		rng     = rand.New(rand.NewPCG(seed, 0))
	)
	for ; ; counts.Phases++ {
		turns = turns[:0]
		for _, place := range rng.Perm(len(q.Places)) {
			if t, ok := s.popLive(q.Places[place]); ok {
				turns = append(turns, turn{place, t})
			}
		}
		if len(turns) == 0 {
			return counts
		}
		for _, turn := range turns {
			spawned = s.relax(turn.task, spawned[:0])
			for _, t := range spawned {
				q.Places[turn.place].Push(t.dist, t.node)
			}
			counts.Relaxed++
			if !reached[turn.task.node] {
				reached[turn.task.node] = true
				counts.Reached++
			}
		}
	}
}

func (s search) popLive(place spec.Place[uint64, uint32]) (task, bool) {
	for {
		dist, node, ok := place.Pop()
		if t := (task{dist, node}); !ok || !s.dead(t) {
			return t, ok
		}
	}
}
