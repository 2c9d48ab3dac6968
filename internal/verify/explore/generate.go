//go:build kprio_explore

package explore

import (
	"math/rand/v2"

	"github.com/kprio/kprio/internal/queues"
)

// Shape is the size of the scenarios that [Generate] makes.
type Shape struct {
	Queue     string
	Places, K int
	Prefill   int  // the most pushes in the setup
	Ops       int  // the most operations in a script
	MixedK    bool // give half of the pushes their own k, from 0 to K+1, if the queue can
	Dead      bool // make a quarter of the items dead
	Waves     int  // of falling keys, with which place 0 begins: they make its store's ladder merge rungs
}

// Generate returns a seeded scenario. The seed also decides its character:
// whether keys are spread, tied, rising or falling, and which places mostly
// push or mostly pop.
func Generate(shape Shape, seed uint64) Scenario {
	r := newRand(^seed)
	pushes, pattern := int64(0), r.IntN(6)
	push := func() Op {
		pushes++
		op := Op{Dead: shape.Dead && r.IntN(4) == 0}
		switch pattern {
		case 0:
			op.Key = r.Int64N(3)
		case 1:
			op.Key = pushes + r.Int64N(8)
		case 2:
			op.Key = 1000 - pushes - r.Int64N(8)
		default:
			op.Key = r.Int64N(100)
		}
		if shape.MixedK && (shape.Queue == queues.CentralK || shape.Queue == queues.HybridK) && r.IntN(2) == 0 {
			op.Kind, op.K = PushK, r.IntN(shape.K+2)
		}
		return op
	}
	s := Scenario{Queue: shape.Queue, K: shape.K, Scripts: make([][]Op, shape.Places), Drainer: r.IntN(shape.Places)}
	for range r.IntN(shape.Prefill + 1) {
		s.Setup = append(s.Setup, Solo{r.IntN(shape.Places), push()})
	}
	for place := range s.Scripts {
		pushesInTen := []int{1, 5, 5, 6, 9}[r.IntN(5)]
		for range shape.Ops - r.IntN(shape.Ops/2+1) {
			op := Op{Kind: Pop}
			if r.IntN(10) < pushesInTen {
				op = push()
			}
			s.Scripts[place] = append(s.Scripts[place], op)
		}
	}
	s.Scripts[0] = append(waves(shape, r), s.Scripts[0]...)
	return s
}

// waves pushes runs of keys, each under the last, and after each pops enough to have it split.
func waves(shape Shape, r *rand.Rand) (script []Op) {
	const span = 50
	unit := max(1, shape.K)
	for wave := range int64(shape.Waves) {
		for range 6*unit + r.IntN(4*unit) {
			script = append(script, Op{Key: span*(int64(shape.Waves)-wave) + r.Int64N(span)})
		}
		for range unit + 1 {
			script = append(script, Op{Kind: Pop})
		}
	}
	return script
}
