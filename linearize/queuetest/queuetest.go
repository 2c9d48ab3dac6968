// Package queuetest is the conformance suite for a concurrent priority queue:
// this module's, or your own. Call [Run] from a test, best under the race detector.
package queuetest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio/linearize"
	"github.com/kprio/kprio/spec"
)

// Queue describes the queue under test.
type Queue[K any] struct {
	Guarantee spec.Guarantee
	// New returns the places of an empty queue, and the most that a pop skips
	// when all items have this k, or -1 if there is no bound. The suite also tests
	// PushK if the guarantee has a k for each item and the places are spec.KPlace,
	// and batches if they are spec.BatchPlace.
	New func(places, k int) (_ []spec.Place[K, uint64], rho int)
	// Keys are those that the suite pushes, such as [Uint64Keys] or [Float64Keys].
	Keys []K
	// Compare is the queue's order, such as cmp.Compare. It must return 0 for equal keys,
	// even if the comparison that New gives the queue does not.
	Compare func(a, b K) int
	// RelaxedWithOnePlace waives the rule that a queue with one place is strict.
	RelaxedWithOnePlace bool
	// LargeKs are the values of k at which the suite presses on the bound, with up to
	// 262,144 items. The default is 128 and 512. Add any at which the queue changes its ways.
	LargeKs []int
	// Seed chooses the concurrent tests' operations. The flag -rapid.seed does
	// so for the state machine.
	Seed uint64
}

// Run tests q in six subtests:
//
//   - StateMachine compares each operation, made from one goroutine across
//     places, with the model of package spec, and shrinks a failure.
//   - ShortHistories has porcupine judge concurrent runs with k from 0 to 4. It
//     is skipped if no operations overlapped, as on one core.
//   - LongHistories gives the large check runs with up to 80 places and k = 512.
//   - LargeBounds presses on the bound at each of q.LargeKs: places fill with
//     small keys, in falling bursts, while another pops.
//   - Backlog has a place fall 10,000 items behind, and then meet small keys in
//     no order. A queue may take shortcuts to catch up.
//   - Unrecorded checks that each item comes out once, and that its push happens
//     before its pop, with no recorder to hide a race.
//
// An illegal history and its picture go to t.ArtifactDir, which the flag
// -artifacts keeps. An undecided short history is a failure too.
func Run[K any](t *testing.T, q Queue[K]) {
	t.Helper()
	s, err := newSuite(q)
	require.NoError(t, err)
	t.Run("StateMachine", func(t *testing.T) { rapid.Check(t, s.stateMachine) })
	t.Run("ShortHistories", func(t *testing.T) {
		const count = 200
		concurrent, err := s.shortHistories(count)
		report(t, err)
		if concurrent == 0 {
			t.Skip("no operations overlapped, so concurrency was not tested")
		}
		t.Logf("%d of %d histories had operations that overlapped", concurrent, count)
	})
	t.Run("LongHistories", func(t *testing.T) { report(t, s.longHistories(6000)) })
	t.Run("LargeBounds", func(t *testing.T) {
		for _, k := range s.LargeKs {
			t.Run(fmt.Sprint("k=", k), func(t *testing.T) { report(t, s.largeBound(k)) })
		}
	})
	t.Run("Backlog", func(t *testing.T) { report(t, s.backlog()) })
	t.Run("Unrecorded", func(t *testing.T) { report(t, s.unrecorded(4000)) })
}

type suite[K any] struct {
	Queue[K]
	sorted []K
}

func newSuite[K any](q Queue[K]) (suite[K], error) {
	if q.New == nil || q.Compare == nil || len(q.Keys) == 0 {
		return suite[K]{}, errors.New("queuetest: a Queue needs New, Compare and Keys")
	}
	if len(q.LargeKs) == 0 {
		q.LargeKs = []int{128, 512}
	} else if slices.Min(q.LargeKs) < 1 {
		return suite[K]{}, errors.New("queuetest: each of LargeKs must be 1 or more")
	}
	return suite[K]{q, slices.SortedFunc(slices.Values(q.Keys), q.Compare)}, spec.Model{Guarantee: q.Guarantee}.Validate()
}

// rank is the same for keys that compare equal, and -1 for one that is not in Keys.
func (s suite[K]) rank(key K) int64 {
	if at, found := slices.BinarySearchFunc(s.sorted, key, s.Compare); found {
		return int64(at)
	}
	return -1
}

// instance is one queue and what it is held to.
type instance[K any] struct {
	places     []spec.Place[K, uint64]
	model      spec.Model
	rho        int
	hasK       bool // for each item
	hasBatches bool
}

func (s suite[K]) build(places, k int) instance[K] {
	q := instance[K]{model: spec.Model{Guarantee: s.Guarantee}}
	q.places, q.rho = s.New(places, k)
	if len(q.places) != places {
		panic("queuetest: New returned the wrong number of places")
	}
	_, q.hasK = q.places[0].(spec.KPlace[K, uint64])
	_, q.hasBatches = q.places[0].(spec.BatchPlace[K, uint64])
	q.hasK = q.hasK && s.Guarantee.Temporal()
	if places == 1 && !s.RelaxedWithOnePlace {
		q.model, q.rho = spec.Model{Guarantee: spec.Structural}, 0
	} else if s.Guarantee == spec.Structural {
		q.model.Rho = q.rho
	}
	return q
}

// badHistory is a failure that comes with its evidence.
type badHistory struct {
	setting string
	history linearize.History
	result  linearize.Result
}

func (b *badHistory) Error() string {
	return b.setting + ": " + b.result.Verdict.String() + ": " + b.result.Explanation
}

func report(t *testing.T, err error) {
	t.Helper()
	if bad, ok := errors.AsType[*badHistory](err); ok {
		var history, picture strings.Builder
		dir := t.ArtifactDir()
		saveErr := cmp.Or(
			linearize.Write(&history, bad.history),
			os.WriteFile(filepath.Join(dir, "history.jsonl"), []byte(history.String()), 0o666),
			bad.result.Visualize(&picture),
			os.WriteFile(filepath.Join(dir, "picture.html"), []byte(picture.String()), 0o666),
		)
		if saveErr != nil {
			t.Log(saveErr)
		}
		t.Logf("the history and its picture are in %s, which go test -artifacts keeps", dir)
		if len(bad.history.Ops) <= 100 {
			t.Log("\n" + history.String())
		}
	}
	require.NoError(t, err)
}

// Uint64Keys returns a thousand small keys and the extremes.
func Uint64Keys() []uint64 {
	return withSmall[uint64](math.MaxUint64, math.MaxUint64-1, 1<<63, 1<<63-1, 1<<32, 1<<32-1)
}

// Int64Keys returns a thousand small keys and the extremes.
func Int64Keys() []int64 {
	return withSmall[int64](math.MinInt64, math.MinInt64+1, -1, math.MaxInt64, math.MaxInt64-1)
}

// Float64Keys returns a thousand small keys, the extremes, both zeros and NaN.
func Float64Keys() []float64 {
	return withSmall(math.NaN(), -math.NaN(), math.Inf(-1), math.Inf(1), math.Copysign(0, -1),
		-math.MaxFloat64, math.MaxFloat64, math.SmallestNonzeroFloat64, -1)
}

func withSmall[K uint64 | int64 | float64](keys ...K) []K {
	for key := range 1000 {
		keys = append(keys, K(key))
	}
	return keys
}
