package sssp

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/kprio/kprio/sssp/graph"
)

func windowOf[W graph.Weight](weight W) *window[W] {
	return newWindow[W](typicalWidth(&graph.Flat[W]{First: []uint32{0, 1}, Arcs: []graph.Arc[W]{{Weight: weight}}}), 2, 100)
}

func TestAStalledTaskCannotStopAnother(t *testing.T) {
	w := windowOf[uint32](100)
	horizonFrom := func(first uint64) uint64 {
		horizon, _ := w.enter(1, first)
		return horizon
	}
	w.enter(0, 1000)
	assert.EqualValues(t, 1201, horizonFrom(1100))
	assert.EqualValues(t, 1201, horizonFrom(1200), "too far ahead, so only its least key")
	w.leave(0)
	assert.EqualValues(t, 1301, horizonFrom(1200))
}

func TestAWorkerCountsBetweenItsTasks(t *testing.T) {
	w := windowOf[uint32](100)
	isHeld := func() bool {
		_, held := w.enter(1, 1500)
		return held
	}
	assert.False(t, isHeld())
	w.enter(0, 1000)
	w.rest(0, 1101)
	assert.True(t, isHeld())
	w.leave(1)
	assert.False(t, isHeld(), "worker 1 had no nodes, so it may have taken all of the other's")
}

func TestWidthFollowsWaste(t *testing.T) {
	w := windowOf[uint32](1000)
	after := func(relaxed, wasted int, cut bool) uint64 {
		w.learn(relaxed, wasted, 0, cut)
		horizon, _ := w.enter(0, 0)
		return horizon
	}
	assert.InDelta(t, 1100, after(50, 0, true), 1)
	assert.InDelta(t, 1100, after(50, 0, false), 1)
	assert.InDelta(t, 1100, after(150, 0, true), 1)
	assert.InDelta(t, 1000, after(50, 10, true), 1)
	assert.InDelta(t, 909, after(500, 0, true), 1)
	assert.InDelta(t, 455, after(50, 25, true), 1)
}

// A horizon at the task's own key would queue it again for ever.
func TestHorizonIsAboveTheTask(t *testing.T) {
	for _, first := range []uint64{0, math.MaxUint64 - 1} {
		horizon, _ := windowOf[uint64](math.MaxUint64).enter(0, first)
		assert.Greater(t, horizon, first)
	}
	for _, weight := range []float64{0, 5e-324, math.MaxFloat64} {
		first := math.Float64bits(1e300)
		horizon, _ := windowOf(weight).enter(0, first)
		assert.Greater(t, horizon, first)
	}
}
