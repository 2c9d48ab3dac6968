package sim

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func factorial(n int) float64 {
	f := 1.0
	for i := 2; i <= n; i++ {
		f *= float64(i)
	}
	return f
}

// directBound is the theorem as printed: products, powers and factorials.
func directBound(b Bound, ranks []int, gap func(i, j int) float64) float64 {
	useless := 0.0
	for _, j := range ranks {
		settled := 1.0
		for i := range j {
			for l := 1; l <= b.Nodes-1; l++ {
				chance := math.Pow(b.P*gap(i, j), float64(l)) / factorial(l)
				settled *= math.Pow(1-chance, factorial(b.Nodes-2)/factorial(b.Nodes-1-l))
			}
		}
		useless += 1 - settled
	}
	return useless
}

func TestBoundMatchesDirectEvaluation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := Bound{Nodes: rapid.IntRange(2, 10).Draw(t, "n"), P: rapid.Float64Range(0, 1).Draw(t, "p")}
		active := rapid.SliceOfN(rapid.Float64Range(0, 1), 1, b.Nodes).Draw(t, "active")
		slices.Sort(active)
		all, some := firstRanks(len(active)), []int{0}
		for _, j := range all[1:] {
			if rapid.Bool().Draw(t, "relaxed") {
				some = append(some, j)
			}
		}
		gap := func(i, j int) float64 { return active[j] - active[i] }
		widest := func(ranks []int) func(i, j int) float64 {
			return func(int, int) float64 { return gap(0, slices.Max(ranks)) }
		}

		const tolerance = 1e-9
		require.InDelta(t, directBound(b, all, gap), b.Full(active), tolerance)
		require.InDelta(t, directBound(b, all, widest(all)), b.Simplified(active), tolerance)
		require.InDelta(t, directBound(b, some, gap), b.Relaxed(active, some), tolerance)
		require.InDelta(t, directBound(b, some, widest(some)), b.RelaxedSimplified(active, some), tolerance)
		require.LessOrEqual(t, b.Relaxed(active, some), b.RelaxedSimplified(active, some)+tolerance)
	})
}

// Where factorials overflow, the sum over lengths tends to ((1+ph)^(n-1) - 1)/(n-1).
func TestBoundAtLargeN(t *testing.T) {
	for _, n := range []int{10_000, 10_000_000} {
		b := Bound{Nodes: n, P: 0.5}
		for _, nph := range []float64{1e-6, 0.1, 1, 5, 12} {
			ph := nph / float64(n)
			paths := math.Expm1(float64(n-1)*math.Log1p(ph)) / float64(n-1)
			assert.InEpsilon(t, -math.Expm1(-paths), b.Full([]float64{0, ph / b.P}), 1e-4, "n = %d, nph = %g", n, nph)
		}
	}
}

func TestBoundAtExtremes(t *testing.T) {
	b := Bound{Nodes: 10_000, P: 1}
	assert.Zero(t, b.Full(nil))
	assert.Zero(t, b.Simplified(nil))
	assert.Zero(t, b.Full([]float64{0.5, 0.5, 0.5}), "tied nodes cannot shorten each other")
	assert.Equal(t, 2.0, b.Full([]float64{0, 0.5, 3}), "the first node is always settled")
	assert.Equal(t, 2.0, b.Simplified([]float64{0, 0.5, 3}))
}
