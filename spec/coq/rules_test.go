package coq

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/spec"
)

// ruleGoal has Coq check that, after some random pushes, its rule lets a pop at
// place 0 skip just the items that spec.Model does under a guarantee.
func ruleGoal(rule, guarantee spec.Guarantee, seed uint64) string {
	r, model := rand.New(rand.NewPCG(seed, 0)), spec.Model{Guarantee: guarantee}
	var state spec.State
	var names, newestFirst, skippable []string
	items := make([][]string, 4)
	for id := range int64(20) {
		x := spec.Item{ID: id, Place: r.IntN(len(items)), K: r.IntN(6)}
		names = append(names, fmt.Sprintf("(%d, %d)", x.Place, len(items[x.Place])))
		state, items[x.Place] = model.Push(state, x), append(items[x.Place], fmt.Sprintf("(0%%Z, %d)", x.K))
	}
	for _, y := range slices.Backward(state) {
		if newestFirst = append(newestFirst, names[y.ID]); model.PopNothing(spec.State{y}, 0, false) == nil {
			skippable = append(skippable, names[y.ID])
		}
	}
	workload := written(items, listOf)
	return fmt.Sprintf("Goal filter (skippable %s (workload_of %s) 0 %s) %[3]s = %s. reflexivity. Qed.\n",
		rule, workload, listOf(newestFirst), listOf(skippable))
}

func TestRulesAreThoseOfTheJudge(t *testing.T) {
	t.Parallel()
	l := compile(t, "Legal.v")
	const preamble = "From Kprio Require Import Legal.\n"
	source := preamble
	for seed := range uint64(30) {
		source += ruleGoal(spec.Central, spec.Central, seed) + ruleGoal(spec.Hybrid, spec.Hybrid, seed)
	}
	_, err := l.add(t, "Same.v", source)
	require.NoError(t, err)

	_, err = l.add(t, "Swapped.v", preamble+ruleGoal(spec.Central, spec.Hybrid, 0))
	assert.ErrorContains(t, err, "Unable to unify")
}
