package queuetest_test

import (
	"cmp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/linearize/queuetest"
	"github.com/kprio/kprio/spec"
)

var guarantees = map[string]spec.Guarantee{
	queues.CentralK: spec.Central, queues.HybridK: spec.Hybrid, queues.WS: spec.Bag, queues.StructK: spec.Structural,
}

func conform[K any](t *testing.T, label string, keys []K, compare func(a, b K) int, build func(name string, places, k int) (*queues.Queue[K, uint64], error), largeKs ...int) {
	for _, name := range queues.Names() {
		t.Run(name+"/"+label, func(t *testing.T) {
			queuetest.Run(t, queuetest.Queue[K]{
				Guarantee: guarantees[name], Keys: keys, Compare: compare, Seed: uint64(len(keys)), LargeKs: largeKs,
				New: func(places, k int) ([]spec.Place[K, uint64], int) {
					q, err := build(name, places, k)
					require.NoError(t, err)
					return q.Places, q.Rho
				},
			})
		})
	}
}

func TestNew(t *testing.T) {
	conform(t, "uint64", queuetest.Uint64Keys(), cmp.Compare, queues.New[uint64, uint64], 128, 512, 5000) // past centralk's widest window
	conform(t, "float64", queuetest.Float64Keys(), cmp.Compare, queues.New[float64, uint64], 128)
}

// The keys have no natural order, hold a pointer, and tie without being identical.
// The comparison is reversed, and would panic on a zero key that was never pushed.
func TestNewFunc(t *testing.T) {
	type job struct {
		urgency *int64
		name    string
	}
	var keys []job
	for i, urgency := range queuetest.Int64Keys() {
		keys = append(keys, job{&urgency, strconv.Itoa(i)}, job{&urgency, "twin"})
	}
	compare := func(a, b job) int { return 7 * cmp.Compare(*b.urgency, *a.urgency) }
	conform(t, "struct", keys, compare, func(name string, places, k int) (*queues.Queue[job, uint64], error) {
		return queues.NewFunc[job, uint64](name, places, k, compare)
	}, 128)
}

// Only the sign of a comparison counts, and it may call equal keys less.
func TestNewFuncWithEqualKeysCalledLess(t *testing.T) {
	keys := make([]int, 300)
	for i := range keys {
		keys[i] = 3 * i
	}
	conform(t, "int", keys, cmp.Compare, func(name string, places, k int) (*queues.Queue[int, uint64], error) {
		return queues.NewFunc[int, uint64](name, places, k, func(a, b int) int { return cmp.Or(a-b, -2) })
	}, 128)
}
