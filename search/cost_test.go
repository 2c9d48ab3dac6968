package search

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// checkKeys holds the keys of two costs to what cost.go says of them. If exact holds for both, they tie only if equal.
func checkKeys[C Cost](costs *rapid.Generator[C], exact func(C) bool) func(*testing.T) {
	return rapid.MakeCheck(func(t *rapid.T) {
		for range 20 {
			d := direction[C]{-rapid.Int64Range(0, 1).Draw(t, "flip")}
			a, depths := costs.Draw(t, "a"), rapid.Int64Range(0, rootDepth)
			b := rapid.OneOf(costs, rapid.Just(a+1), rapid.Just(a)).Draw(t, "b")
			depthA, depthB := depths.Draw(t, "depth of a"), depths.Draw(t, "depth of b")
			keyA, rest := d.key(a, depthA)
			keyB, _ := d.key(b, depthB)

			require.Equal(t, a, d.bound(keyA, rest))
			require.False(t, d.better(a, d.bound(keyA, 0)), "the bound of a key is too tight")
			require.False(t, d.better(d.worst(), a))
			require.True(t, noCeiling < keyA && keyA < noKey)
			if keyA < keyB {
				require.False(t, d.better(d.bound(keyB, 0), d.bound(keyA, 0)), "a lesser key has a worse bound")
			}
			require.Equal(t, d.bound(keyA, 0) == d.bound(keyB, 0), d.tied(keyA, keyB))
			if exact(a) && exact(b) {
				require.Equal(t, a, d.bound(keyA, 0))
				require.Equal(t, d.better(a, b) || a == b && depthA < depthB, keyA < keyB)
				require.Equal(t, depthA, d.depth(keyA))
			}
		}
	})
}

func TestKeysOrderAndKeepEveryCost(t *testing.T) {
	edges := rapid.Custom(func(t *rapid.T) int64 {
		return rapid.SampledFrom([]int64{smallCost, -smallCost, math.MaxInt64, 0}).Draw(t, "edge") + rapid.Int64Range(-5, 5).Draw(t, "off")
	})
	signed := rapid.OneOf(rapid.Int64(), edges)
	t.Run("int64", checkKeys(signed, func(c int64) bool { return -smallCost <= c && c < smallCost }))
	t.Run("uint64", checkKeys(rapid.Map(signed, func(c int64) uint64 { return uint64(c) }), func(c uint64) bool { return c < smallCost }))
	t.Run("int8", checkKeys(rapid.Int8(), func(int8) bool { return true }))
	t.Run("uint32", checkKeys(rapid.Uint32(), func(uint32) bool { return true }))
	t.Run("float32", checkKeys(rapid.Float32(), func(float32) bool { return true }))
	floats := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{math.Inf(1), math.Inf(-1), math.MaxFloat64, -math.MaxFloat64, 0.1, -7}))
	t.Run("float64", checkKeys(floats, func(c float64) bool { return math.Float64bits(c)&rootDepth == 0 }))
}

func TestGap(t *testing.T) {
	assert.Equal(t, 0.25, Result[int, int]{Found: true, Cost: 8, Bound: 6}.Gap())
	assert.Equal(t, 0.25, Result[uint8, int]{Found: true, Cost: 8, Bound: 10}.Gap())
	assert.Equal(t, 0.5, Result[float64, int]{Found: true, Cost: -8, Bound: -12}.Gap())
	assert.Equal(t, 2.0, Result[int64, int]{Found: true, Cost: math.MaxInt64, Bound: math.MinInt64}.Gap())
	assert.Zero(t, Result[int, int]{Found: true}.Gap())
	assert.Zero(t, Result[float64, int]{Found: true, Cost: math.Inf(1), Bound: math.Inf(1)}.Gap())
	assert.Equal(t, math.Inf(1), Result[float64, int]{Found: true, Cost: math.Inf(1), Bound: 3}.Gap())
	assert.Equal(t, math.Inf(1), Result[int, int]{Found: true, Bound: -1}.Gap())
	assert.Equal(t, math.Inf(1), Result[int, int]{Cost: 5, Bound: 5}.Gap())
}
