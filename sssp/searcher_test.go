package sssp_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/sssp"
	"github.com/kprio/kprio/sssp/graph"
)

var eachAlgorithm = []sssp.Options{{}, {Workers: 1}, {Workers: 2, Queue: kprio.HybridK, K: 4}}

// fuse is a context that ends after it has been asked so many times.
type fuse struct {
	context.Context
	left atomic.Int32
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func newFuse(asks int) *fuse {
	f := &fuse{Context: context.Background()}
	f.left.Store(int32(asks))
	return f
}

// Whatever a Searcher did before, failures included, its answer is that of a new search.
func TestSearcherForgets(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.IntRange(1, 12).Draw(t, "nodes")
		node := rapid.Uint32Range(0, uint32(nodes-1))
		weight := rapid.SampledFrom(rapid.SampledFrom([][]uint64{{0, 1, 2}, {1, 1 << 30}, {1, math.MaxUint64 / 2}}).Draw(t, "weights"))
		edges := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) graph.Edge[uint64] {
			return graph.Edge[uint64]{From: int(node.Draw(t, "from")), To: int(node.Draw(t, "to")), Weight: weight.Draw(t, "weight")}
		}), nodes, 2*nodes).Draw(t, "edges")
		// The isolated nodes decide whether a query touches few of all, or many.
		g, err := graph.FromEdges(nodes*rapid.SampledFrom([]int{1, 30, 100}).Draw(t, "size"), edges, false)
		require.NoError(t, err)
		opts := rapid.SampledFrom(eachAlgorithm).Draw(t, "options")
		s, err := sssp.NewSearcher(g, opts)
		require.NoError(t, err)
		for range 6 {
			q := sssp.Query{Sources: rapid.SliceOfN(node, 0, 3).Draw(t, "sources"), Target: rapid.Ptr(node, true).Draw(t, "target")}
			want, wantErr := sssp.SearchSequential(context.Background(), g, q)
			got, err := s.Search(context.Background(), q)
			if wantErr != nil {
				require.EqualError(t, err, wantErr.Error())
				continue
			}
			require.NoError(t, err)
			require.Equal(t, want.Reached, got.Reached)
			if opts.Queue == "" {
				require.Equal(t, want.Relaxed, got.Relaxed)
			}
			for v := range uint32(nodes * rapid.IntRange(0, 1).Draw(t, "looks")) {
				require.Equal(t, want.Distance(v), got.Distance(v))
				require.Equal(t, want.Route(v), got.Route(v))
			}
		}
	})
}

func TestSearcherAfterLongAndCancelledQueries(t *testing.T) {
	g, err := graph.Uniform(30_000, 300_000, 1)
	require.NoError(t, err)
	sssp.WithCores(t, 2)
	s, err := sssp.NewSearcher(g, sssp.Options{Workers: 2})
	require.NoError(t, err)
	want, err := sssp.Sequential(g, 1)
	require.NoError(t, err)
	for _, asks := range []int{1, 10} {
		_, err := s.Search(newFuse(asks), sssp.Query{Sources: []uint32{0}})
		require.ErrorIs(t, err, context.Canceled)
		got, err := s.Search(t.Context(), sssp.Query{Sources: []uint32{1}})
		require.NoError(t, err)
		var readers sync.WaitGroup
		for first := range uint32(2) {
			readers.Go(func() {
				for node := first; int(node) < g.Nodes(); node += 2 {
					if got.Distance(node) != want.Distance(node) || node < 100 && !slices.Equal(got.Route(node), want.Route(node)) {
						t.Errorf("node %d is at %v by %v, want %v by %v", node, got.Distance(node), got.Route(node), want.Distance(node), want.Route(node))
						return
					}
				}
			})
		}
		readers.Wait()
	}
}

func TestSearcherAllocatesForWhatItTouches(t *testing.T) {
	g, err := graph.Grid(600, 600, 1)
	require.NoError(t, err)
	s, err := sssp.NewSearcher(g, sssp.Options{})
	require.NoError(t, err)
	query := func() {
		r, err := s.Search(t.Context(), sssp.Query{Sources: []uint32{180_300}, Target: new(uint32(180_306))})
		if err != nil || len(r.Route(180_306)) < 7 {
			t.Fatal("no route:", err)
		}
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	query()
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(32<<10), "the first query")
	assert.LessOrEqual(t, testing.AllocsPerRun(20, query), 4.0, "the query, its result and its route")
}

func TestSearcherMisuse(t *testing.T) {
	g, err := graph.FromEdges(3, chain(1, 2), false)
	require.NoError(t, err)
	assert.PanicsWithValue(t, "sssp: g is nil", func() { _, _ = sssp.NewSearcher(nil, sssp.Options{}) })
	_, err = sssp.NewSearcher(g, sssp.Options{Workers: -1})
	assert.ErrorContains(t, err, "workers is -1")

	empty, err := sssp.NewSearcher(new(graph.Graph), sssp.Options{})
	require.NoError(t, err)
	_, err = empty.Search(t.Context(), sssp.Query{Sources: []uint32{0}})
	assert.ErrorContains(t, err, "source 0")

	s, err := sssp.NewSearcher(g, sssp.Options{})
	require.NoError(t, err)
	old, err := s.Search(t.Context(), sssp.Query{Sources: []uint32{0}})
	require.NoError(t, err)
	route := old.Route(2)
	r, err := s.Search(t.Context(), sssp.Query{Sources: []uint32{1}})
	require.NoError(t, err)
	assert.Equal(t, []uint32{1, 2}, r.Route(2))
	assert.Equal(t, []uint32{0, 1, 2}, route)
	assert.PanicsWithValue(t, "sssp: the Result is no longer valid: its Searcher has searched again", func() { old.Distance(2) })
}

// schedulerSpy is a context that notices the scheduler, which alone asks for its channel.
type schedulerSpy struct {
	context.Context
	asked atomic.Bool
}

func (s *schedulerSpy) Done() <-chan struct{} {
	s.asked.Store(true)
	return nil
}

// The paper's evaluation needs its algorithm on every graph, where the default would start no worker.
func TestOnlyThePapersAlgorithmSchedulesASmallGraph(t *testing.T) {
	g, err := graph.Grid(10, 10, 1)
	require.NoError(t, err)
	for opts, want := range map[sssp.Options]bool{
		{}:            false,
		{Workers: 80}: false,
		{Workers: 1, Queue: kprio.StructK, K: 512}:       true,
		{Workers: 80, Queue: kprio.WS}:                   true,
		{Workers: 2, Queue: kprio.HybridK, Nearby: true}: true,
	} {
		spy := &schedulerSpy{Context: context.Background()}
		_, err := sssp.Solve(spy, g, 0, opts)
		require.NoError(t, err)
		assert.Equal(t, want, spy.asked.Load(), "%+v", opts)
	}
}
