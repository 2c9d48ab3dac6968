package sim

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/sssp/graph"
)

func small() Config {
	return Config{Nodes: 400, P: 0.2, Places: 16, Graphs: 6, Seed: 1, Rhos: []int{0, 400}}
}

func simulate(t *testing.T, c Config) []Result {
	t.Helper()
	results, err := Simulate(t.Context(), c)
	require.NoError(t, err)
	return results
}

// activeNodes returns a set to which node i, at distance i, was added in a phase of its own, for each i in order.
func activeNodes(places, rho int, seed uint64, order ...uint32) *activeSet {
	a := newActiveSet(search{dist: []uint64{0, 1, 2, 3, 4, 5}}, places, rho, seed)
	for _, node := range order {
		a.add([]task{{uint64(node), node}})
	}
	return a
}

func takeNodes(a *activeSet) (nodes []uint32) {
	lowest, taken := a.take()
	for _, rank := range taken {
		nodes = append(nodes, lowest[rank].node)
	}
	slices.Sort(nodes)
	return nodes
}

func TestRulesForRho(t *testing.T) {
	assert.Equal(t, []uint32{0, 1, 2}, takeNodes(activeNodes(3, 0, 1, 5, 4, 3, 0, 2, 1)), "rho = 0 hides nothing")
	assert.Equal(t, []uint32{0, 3, 4}, takeNodes(activeNodes(3, 2, 1, 5, 4, 3, 0, 2, 1)), "the two newest are hidden")
	assert.Equal(t, []uint32{0, 2, 3}, takeNodes(activeNodes(3, 2, 1, 5, 4, 3, 2, 1, 0)), "the lowest is never hidden")

	a := activeNodes(2, 1, 1, 0, 2, 3, 4, 1)
	assert.Equal(t, []uint32{0, 2}, takeNodes(a))
	assert.Equal(t, []uint32{1, 3}, takeNodes(a), "a node that was passed over stays active")

	drawn := make(map[uint32]bool)
	for seed := range uint64(40) {
		nodes := takeNodes(activeNodes(3, 4, seed, 5, 0, 1, 2, 3, 4))
		require.Equal(t, []uint32{0, nodes[1], 5}, nodes, "the visible nodes go first")
		drawn[nodes[1]] = true
	}
	assert.Len(t, drawn, 4, "a spare place takes any hidden node")
}

func TestNodesOfOnePhaseAreShuffled(t *testing.T) {
	visible := make(map[uint32]bool)
	for seed := range uint64(40) {
		a := activeNodes(2, 2, seed, 0)
		a.add([]task{{1, 1}, {2, 2}, {3, 3}})
		visible[takeNodes(a)[1]] = true
	}
	assert.Len(t, visible, 3)
}

func TestOnePlaceIsDijkstra(t *testing.T) {
	c := small()
	c.Places, c.Graphs = 1, 1
	for _, r := range simulate(t, c) {
		assert.Equal(t, 400.0, r.Relaxed)
		assert.Equal(t, 400.0, r.Phases)
		assert.Equal(t, Phase{Relaxed: 400, Settled: 400, Bound: 400, SimplifiedBound: 400}, r.Total())
	}
}

func TestWasteAndItsBound(t *testing.T) {
	results := simulate(t, small())
	assert.Equal(t, results, simulate(t, small()), "the seed fixes the result")
	assert.Greater(t, results[0].Relaxed, 400.0)
	assert.Greater(t, results[1].Relaxed, results[0].Relaxed+50, "hiding nodes wastes work")
	for _, r := range results {
		total := r.Total()
		assert.Equal(t, 400.0, r.Reached)
		assert.InDelta(t, r.Relaxed, total.Relaxed, 1e-6)
		assert.Less(t, total.SimplifiedBound, total.Bound)
		assert.Less(t, total.Bound, total.Settled*1.01, "the bound is on an expectation, and this is a sample")
	}
	assert.Greater(t, results[0].Total().Bound, 380.0, "for an ideal queue the bound is close")
}

func TestGraphWithoutEdges(t *testing.T) {
	c := small()
	c.P = 0
	r := simulate(t, c)[0]
	assert.Equal(t, []float64{1, 1, 1}, []float64{r.Relaxed, r.Reached, r.Phases})
}

func TestSimulateStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c := small()
	c.Progress = func(done, total int) {
		assert.Equal(t, []int{1, c.Graphs}, []int{done, total})
		cancel()
	}
	_, err := Simulate(ctx, c)
	assert.ErrorIs(t, err, context.Canceled)
}

// The two simulations share no scheduling code, and must agree where the queue is strict.
func TestLockstep(t *testing.T) {
	c := small()
	c.Graphs = 1
	ideal := simulate(t, c)[0]
	g, err := graph.Gnp(c.Nodes, c.P, c.Seed)
	require.NoError(t, err)

	for _, queue := range queues.Names() {
		counts, err := Lockstep(g, 0, queue, c.Places, 0, 1)
		require.NoError(t, err)
		if queue == queues.WS {
			assert.Equal(t, c.Nodes, counts.Reached)
			assert.Greater(t, counts.Relaxed, int(ideal.Relaxed))
		} else {
			assert.Equal(t, Counts{int(ideal.Relaxed), c.Nodes, int(ideal.Phases)}, counts, queue)
		}
		counts, err = Lockstep(g, 0, queue, 1, 8, 1)
		require.NoError(t, err)
		assert.Equal(t, Counts{c.Nodes, c.Nodes, c.Nodes}, counts, "%s at one place", queue)
	}

	_, err = Lockstep(g, uint32(c.Nodes), queues.WS, 1, 0, 1)
	assert.ErrorContains(t, err, "source 400")
	_, err = Lockstep(g, 0, "stack", 1, 0, 1)
	assert.ErrorContains(t, err, "unknown queue")
}
