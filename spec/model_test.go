package spec_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio/spec"
)

func ExampleModel() {
	model := spec.Model{Guarantee: spec.Central}
	state := model.Push(nil, spec.Item{ID: 1, Key: 10, Place: 0, K: 2})
	state = model.Push(state, spec.Item{ID: 2, Key: 20, Place: 0, K: 2})
	_, err := model.Pop(state, 1, 2) // one push has followed item 1
	fmt.Println(err)

	state = model.Push(state, spec.Item{ID: 3, Key: 30, Place: 0, K: 2})
	_, err = model.Pop(state, 1, 2) // now two have
	fmt.Println(err)
	// Output:
	// <nil>
	// it skipped item 1 (key 10, pushed at place 0): that item may be skipped only while fewer than its k = 2 pushes have followed it, and at least 2 had
}

// mostSkipped pushes rising keys at the given places, and returns the most that
// a pop at place 0 may then skip.
func mostSkipped(t require.TestingT, model spec.Model, k int, pushers []int) (most int) {
	var state spec.State
	for id, place := range pushers {
		before := slices.Clone(state)
		next := model.Push(state, spec.Item{ID: int64(id), Key: int64(id), Place: place, K: k})
		require.Equal(t, before, state, "Push changed its argument")
		state = next
	}
	for id := range pushers {
		if _, err := model.Pop(state, 0, int64(id)); err == nil {
			most = id
		}
	}
	if model.PopNothing(state, 0, false) == nil {
		most = len(pushers)
	}
	return most
}

func TestTheBoundsFollowFromTheRulesAndAreTight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		places, k := rapid.IntRange(2, 4).Draw(t, "places"), rapid.IntRange(0, 3).Draw(t, "k")
		anyPushers := rapid.SliceOfN(rapid.IntRange(0, places-1), 0, 16).Draw(t, "pushers")
		var others []int
		for place := 1; place < places; place++ {
			others = append(others, slices.Repeat([]int{place}, k)...)
		}
		for model, bound := range map[spec.Model]int{
			{Guarantee: spec.Central}: k, {Guarantee: spec.Hybrid}: (places - 1) * k, {Guarantee: spec.Structural, Rho: k}: k,
		} {
			assert.LessOrEqual(t, mostSkipped(t, model, k, anyPushers), bound, model)
			assert.Equal(t, bound, mostSkipped(t, model, k, others[:bound]), model)
		}
		assert.Equal(t, len(anyPushers), mostSkipped(t, spec.Model{Guarantee: spec.Bag}, k, anyPushers))
	})
}
