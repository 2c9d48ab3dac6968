package pareto

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/realgraphs/fronts"
)

// lockstep simulates the relaxed search on a real queue, with one goroutine playing all workers. In each
// phase every worker takes a batch, and then each expands its own. They take their turns in a random order.
func lockstep[C word, V vector[C]](t require.TestingT, s *search, queue string, workers, k, batch int) (*Result, error) {
	s.opts.Workers = workers
	r := newRelaxed[C, V](s)
	if r == nil {
		return result[C, V](s, nil)
	}
	q, err := queues.New[uint64, label[C, V]](queue, workers, k)
	require.NoError(t, err)
	all, random := r.newWorkers(), rand.New(rand.NewPCG(1, 1))
	keys, labels, taken := make([]uint64, workers*batch), make([]label[C, V], workers*batch), make([]int, workers)
	q.Places[0].Push(0, r.start())
	for busy := true; busy; {
		busy = false
		for _, w := range random.Perm(workers) {
			taken[w] = q.BatchPlaces[w].PopBatch(keys[w*batch:][:batch], labels[w*batch:][:batch])
		}
		for _, w := range random.Perm(workers) {
			if n := taken[w]; n > 0 {
				busy = true
				q.BatchPlaces[w].PushBatch(all[w].run(keys[w*batch:][:n], labels[w*batch:][:n]))
			}
		}
	}
	return result(s, r.finish(all))
}

// BenchmarkExtraLabels reports how many more labels simulated workers expand than a search in strict
// order. Its times mean nothing.
func BenchmarkExtraLabels(b *testing.B) {
	for _, q := range fronts.Queries(b) {
		if !q.Timed || q.Sums[2] == 0 {
			continue
		}
		b.Run(q.String(), func(b *testing.B) {
			g, err := NewGraph(fronts.Load(b, q.Graph)...)
			require.NoError(b, err)
			expanded := func(workers, k, batch int) float64 {
				s, err := g.newSearch(b.Context(), Query{Source: q.Source, Target: q.Target}, Options{})
				require.NoError(b, err)
				r, err := lockstep[uint32, [3]uint32](b, s, queues.StructK, workers, k, batch)
				require.NoError(b, err)
				require.Len(b, r.Points, q.Points)
				return float64(r.Expanded)
			}
			strict := expanded(1, 0, 1)
			b.ReportMetric(strict, "labels")
			for _, workers := range []int{2, 8, 80} {
				k, batch := relaxation(workers)
				b.ReportMetric(100*(expanded(workers, k, batch)/strict-1), fmt.Sprintf("%%extra@%d", workers))
			}
		})
	}
}
