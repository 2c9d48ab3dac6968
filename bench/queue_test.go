package bench

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/Workiva/go-datastructures/queue"

	"github.com/kprio/kprio/stress"
	"github.com/kprio/kprio/stress/stressbench"
)

// BenchmarkQueue runs every workload at two places with k = 512, on our queues,
// the two mutex baselines and Workiva's queue.
func BenchmarkQueue(b *testing.B) {
	const places, k = 2, 512
	for _, workload := range stress.Workloads() {
		load := stress.Load{Workload: workload, Items: stress.DefaultItems}
		b.Run(fmt.Sprintf("workload=%s/queue=workiva", workload), func(b *testing.B) {
			q := &workiva{items: queue.NewPriorityQueue(load.Items, true)}
			stressbench.Run(b, slices.Repeat([]stress.Place{q}, places), load)
		})
		for _, q := range slices.Concat(stress.Baselines(), stress.Queues()) {
			b.Run(fmt.Sprintf("workload=%s/queue=%s", workload, q.Name), func(b *testing.B) {
				handles, _, err := q.New(places, k)
				if err != nil {
					b.Fatal(err)
				}
				stressbench.Run(b, handles, load)
			})
		}
	}
}

// workiva gives Workiva's queue a pop that does not block, which it lacks. The
// count costs one more atomic access for each operation.
type workiva struct {
	items     *queue.PriorityQueue
	unclaimed atomic.Int64
}

type workivaItem struct{ key, value uint64 }

func (i workivaItem) Compare(other queue.Item) int {
	return cmp.Compare(i.key, asWorkivaItem(other).key)
}

func asWorkivaItem(item queue.Item) workivaItem {
	return item.(workivaItem) //nolint:forcetypeassert // the peer's API is untyped, and only Push fills it
}

func (w *workiva) Push(key, value uint64) {
	if err := w.items.Put(workivaItem{key, value}); err != nil {
		panic(err)
	}
	w.unclaimed.Add(1)
}

func (w *workiva) Pop() (key, value uint64, ok bool) {
	if w.unclaimed.Add(-1) < 0 {
		w.unclaimed.Add(1)
		return 0, 0, false
	}
	got, err := w.items.Get(1)
	if err != nil {
		panic(err)
	}
	item := asWorkivaItem(got[0])
	return item.key, item.value, true
}
