package problems

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/engine"
	"github.com/kprio/kprio/pq"
	"github.com/kprio/kprio/search"
)

// An Item can go in a knapsack.
type Item struct{ Value, Weight int64 }

// A Knapsack is a 0-1 knapsack problem. Its solvers all search the tree of the MultiQueue's benchmark: a node takes
// or leaves the next item, and its bound comes from filling the room greedily, with a fraction of the last item.
type Knapsack struct {
	sums []Item // of the first i items, which are sorted by value for weight, greatest first
	room int64
}

// NewKnapsack returns the problem of filling room from items. The sum of their values, and room, must fit in 32 bits,
// and their number in 16.
func NewKnapsack(items []Item, room int64) *Knapsack {
	sums := append([]Item{{}}, items...)
	slices.SortStableFunc(sums[1:], func(a, b Item) int { return cmp.Compare(b.Value*a.Weight, a.Value*b.Weight) })
	for i := range items {
		sums[i+1].Value += sums[i].Value
		sums[i+1].Weight += sums[i].Weight
	}
	return &Knapsack{sums, room}
}

// GenerateKnapsack returns a problem of Pisinger's almost strongly correlated kind, with room for half the weight.
func GenerateKnapsack(n int, seed uint64) *Knapsack {
	const maxWeight = 10_000
	random, items, total := rand.New(rand.NewPCG(seed, 0)), make([]Item, n), int64(0)
	for i := range items {
		weight := 1 + random.Int64N(maxWeight)
		items[i] = Item{weight + maxWeight/10 - maxWeight/500 + random.Int64N(maxWeight/250+1), weight}
		total += weight
	}
	return NewKnapsack(items, total/2)
}

// Optimum solves the problem by dynamic programming, which shares nothing with the searches.
func (k *Knapsack) Optimum() int64 {
	best := make([]int64, k.room+1)
	for i := range len(k.sums) - 1 {
		item := k.item(i)
		for room := k.room; room >= item.Weight; room-- {
			best[room] = max(best[room], best[room-item.Weight]+item.Value)
		}
	}
	return best[k.room]
}

func (k *Knapsack) item(i int) Item {
	return Item{k.sums[i+1].Value - k.sums[i].Value, k.sums[i+1].Weight - k.sums[i].Weight}
}

// fill returns the value that the items from the i-th on add if they go in for as long as they fit, and that value
// with a fraction of the next.
func (k *Knapsack) fill(room int64, i int) (whole, fractional int64) {
	sums := k.sums
	base := sums[i].Value
	room += sums[i].Weight
	for i+1 < len(sums) && sums[i+1].Weight <= room {
		i++
	}
	whole = sums[i].Value - base
	if i+1 == len(sums) {
		return whole, whole
	}
	return whole, whole + (sums[i+1].Value-sums[i].Value)*(room-sums[i].Weight)/(sums[i+1].Weight-sums[i].Weight)
}

// A Packing is a node: the room left and the value gained when the items before Next have been decided.
type Packing struct {
	Room, Value uint32
	Next        uint16
	Mark        uint16 // for the caller; children inherit it
}

// Root returns the root of the tree, with its bound.
func (k *Knapsack) Root() (int64, Packing) {
	_, bound := k.fill(k.room, 0)
	return bound, Packing{Room: uint32(k.room)}
}

// Expand is the argument for [search.Maximize]. A solution is a Packing that is to be filled greedily.
func (k *Knapsack) Expand(w *search.Worker[int64, Packing], bound int64, p Packing) error {
	if p.Next == 0 {
		whole, _ := k.fill(k.room, 0)
		w.Solution(whole, p)
	}
	i := int(p.Next)
	p.Next++
	whole, fractional := k.fill(int64(p.Room), i+1)
	w.Solution(int64(p.Value)+whole, p)
	if i+2 < len(k.sums) {
		w.Branch(int64(p.Value)+fractional, p)
		if item := k.item(i); item.Weight <= int64(p.Room) {
			w.Branch(bound, Packing{p.Room - uint32(item.Weight), p.Value + uint32(item.Value), p.Next, p.Mark})
		}
	}
	return nil
}

// OnSearch returns the optimum and the number of nodes expanded, as package search finds them.
func (k *Knapsack) OnSearch(ctx context.Context, opts ...search.Option) (best, expanded int64, err error) {
	bound, root := k.Root()
	result, err := search.Maximize(ctx, bound, root, k.Expand, opts...)
	return result.Cost, result.Expanded, err
}

// The solvers that do without package search pack a node as tightly as they can. Its key orders by bound, greatest
// first, and then by the next item, deepest first.
type load struct{ room, value uint32 }

func packKey(bound int64, next int) uint64         { return ^(uint64(bound)<<32 | uint64(next)) }
func unpackKey(key uint64) (bound int64, next int) { return int64(^key >> 32), int(uint32(^key)) }

// OnPQ is OnSearch on one goroutine and a [pq.Queue]. With dive, it goes straight on to the child that has its
// parent's bound, and does not queue it.
func (k *Knapsack) OnPQ(ctx context.Context, dive bool) (best, expanded int64, err error) {
	best, bound := k.fill(k.room, 0)
	q := pq.New[uint64, load]()
	for key, l, ok := packKey(bound, 0), (load{room: uint32(k.room)}), true; ok; key, l, ok = q.Pop() {
		bound, i := unpackKey(key)
		if bound <= best {
			break
		}
		for ; bound > best; i++ {
			if expanded++; expanded%(1<<20) == 0 && ctx.Err() != nil {
				return best, expanded, ctx.Err()
			}
			whole, fractional := k.fill(int64(l.room), i+1)
			if best = max(best, int64(l.value)+whole); i+2 >= len(k.sums) {
				break
			}
			if fractional += int64(l.value); fractional > best {
				q.Push(packKey(fractional, i+1), l)
			}
			item := k.item(i)
			if item.Weight > int64(l.room) {
				break
			}
			if l = (load{l.room - uint32(item.Weight), l.value + uint32(item.Value)}); !dive {
				q.Push(packKey(bound, i+1), l)
				break
			}
		}
	}
	return best, expanded, nil
}

// OnRun is OnSearch on [kprio.Run].
func (k *Knapsack) OnRun(ctx context.Context, workers int, queue kprio.Queue) (best, expanded int64, err error) {
	var incumbent struct {
		_ engine.Padding
		atomic.Int64
		_ engine.Padding
	}
	counts := make([]struct {
		_ engine.Padding
		n int64
	}, workers)
	whole, bound := k.fill(k.room, 0)
	incumbent.Store(whole)
	err = kprio.Run(ctx, packKey(bound, 0), load{room: uint32(k.room)}, func(w *kprio.Worker[uint64, load], key uint64, l load) error {
		bound, i := unpackKey(key)
		best := incumbent.Load()
		if bound <= best {
			return nil
		}
		counts[w.Index()].n++
		whole, fractional := k.fill(int64(l.room), i+1)
		for whole += int64(l.value); whole > best; best = incumbent.Load() {
			incumbent.CompareAndSwap(best, whole)
		}
		if i+2 < len(k.sums) {
			if fractional += int64(l.value); fractional > best {
				w.Spawn(packKey(fractional, i+1), l)
			}
			if item := k.item(i); item.Weight <= int64(l.room) {
				w.Spawn(packKey(bound, i+1), load{l.room - uint32(item.Weight), l.value + uint32(item.Value)})
			}
		}
		return nil
	}, kprio.WithWorkers(workers), kprio.WithQueue(queue))
	for i := range counts {
		expanded += counts[i].n
	}
	return incumbent.Load(), expanded, err
}
