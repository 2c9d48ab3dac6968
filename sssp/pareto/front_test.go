package pareto

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// A front that forgot a vector would cost only extra labels, which no test of a whole search would notice.
func frontIsASet[V vector[uint64]](t *rapid.T) {
	var f indexedFront[uint64, V]
	var all [][]uint64
	scale := rapid.SampledFrom([]uint64{1, 1 << 40}).Draw(t, "scale")
	for range 60 {
		var v V
		costs := rapid.SliceOfN(small, len(v), len(v)).Draw(t, "costs")
		for c := range costs {
			costs[c] = costs[c] / 8 * scale
			v[c] = costs[c]
		}
		covered := !addToFront(&all, slices.Clone(costs))
		require.Equal(t, covered, f.covers(&v))
		require.Equal(t, !covered, f.add(&v, &v))
		f.index()
	}
}

func TestAFrontCoversWhatItsVectorsDo(t *testing.T) {
	check(t, frontIsASet[[3]uint64])
	rapid.Check(t, frontIsASet[[4]uint64])
}
