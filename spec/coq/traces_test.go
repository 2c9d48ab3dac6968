//go:build kprio_explore

package coq

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/kprio/kprio/impl/structk"
)

func replay(t *testing.T, l library, traces []trace) []verdict {
	verdicts, sources := make([]verdict, len(traces)), make([]string, len(traces))
	for i, tr := range traces {
		var items strings.Builder
		for _, s := range tr.steps {
			for _, x := range s.Pushed {
				fmt.Fprintf(&items, "Definition %s := Item %d (%d).\n", name(x), x.ID, x.Key)
			}
		}
		verdicts[i].lines = translate(tr.places, tr.steps)
		sources[i] = items.String() + evaluate(fmt.Sprintf("replay %d %d", tr.places, tr.k), verdicts[i].lines)
	}
	for i, answer := range ask(t, l, "From Kprio Require Import Replay.", sources) {
		verdicts[i].rejected, verdicts[i].skipped = answer[0], answer[1]
	}
	return verdicts
}

func TestTracesOfStructK(t *testing.T) {
	t.Parallel()
	l := compile(t, "Spec.v", "Lone.v", "Replay.v")
	for name, keyType := range keyTypes {
		t.Run("falling "+name, func(t *testing.T) {
			traces := recordWaves(t, keyType)
			for i, v := range replay(t, l, traces) {
				v.assertAccepted(t, traces[i].about)
				t.Logf("%d steps", len(traces[i].steps))
			}
		})
	}
	traces := recordAll(t)
	t.Run("recorded", func(t *testing.T) {
		steps := map[int]int{}
		for i, v := range replay(t, l, traces) {
			tr := traces[i]
			v.assertAccepted(t, tr.about)
			steps[tr.places] += len(tr.steps)
		}
		t.Logf("%d traces; steps by the number of places: %v", len(traces), steps)
	})
	t.Run("a pop skips Rho", func(t *testing.T) {
		tr := recordStalls(t, 8, 3)
		v := replay(t, l, []trace{tr})[0]
		v.assertAccepted(t, tr.about)
		assert.Equal(t, structk.New[int, int](8, 3).Rho(), v.skipped)
	})
	t.Run("corrupted", func(t *testing.T) {
		corrupted := corrupt(t, traces)
		for i, v := range replay(t, l, corrupted) {
			v.assertRejected(t, corrupted[i].about)
		}
	})
}
