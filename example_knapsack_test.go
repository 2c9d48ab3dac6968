package kprio_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/kprio/kprio"
)

type item struct{ weight, value int64 }

// packing has decided on the items before next.
type packing struct {
	next        int
	room, value int64
}

// bound is the most that p can become worth if the last item may be cut to fit.
// The items are sorted by value for their weight.
func (p packing) bound(items []item) int64 {
	for _, it := range items[p.next:] {
		if it.weight > p.room {
			return p.value + it.value*p.room/it.weight
		}
		p.room, p.value = p.room-it.weight, p.value+it.value
	}
	return p.value
}

// Best-first branch and bound. The key is the bound, negated so that the most promising packing runs
// first. A packing is dead once the best so far has reached its bound.
func Example_knapsack() {
	const capacity = 1000
	random := rand.New(rand.NewPCG(1, 2))
	items := make([]item, 60)
	for i := range items {
		weight := 10 + random.Int64N(90)
		items[i] = item{weight, weight + random.Int64N(30)}
	}
	slices.SortFunc(items, func(a, b item) int { return cmp.Compare(b.value*a.weight, a.value*b.weight) })

	var best atomic.Int64
	root := packing{room: capacity}
	err := kprio.Run(context.Background(), -root.bound(items), root,
		func(w *kprio.Worker[int64, packing], _ int64, p packing) error {
			for old := best.Load(); p.value > old && !best.CompareAndSwap(old, p.value); {
				old = best.Load()
			}
			if p.next == len(items) {
				return nil
			}
			it := items[p.next]
			without := packing{p.next + 1, p.room, p.value}
			w.Spawn(-without.bound(items), without)
			if it.weight <= p.room {
				with := packing{p.next + 1, p.room - it.weight, p.value + it.value}
				w.Spawn(-with.bound(items), with)
			}
			return nil
		},
		kprio.WithDead(func(key int64, _ packing) bool { return -key <= best.Load() }))
	if err != nil {
		log.Fatal(err)
	}

	var table [capacity + 1]int64
	for _, it := range items {
		for room := int64(capacity); room >= it.weight; room-- {
			table[room] = max(table[room], table[room-it.weight]+it.value)
		}
	}
	fmt.Println("branch and bound:", best.Load())
	fmt.Println("dynamic programming:", table[capacity])
	// Output:
	// branch and bound: 1452
	// dynamic programming: 1452
}
