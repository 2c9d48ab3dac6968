package queuetest

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio/internal/verify/faulty"
	"github.com/kprio/kprio/spec"
)

// TestMain fixes rapid's seed, unless the command line sets another.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func setFlag(t *testing.T, name, value string) {
	old := flag.Lookup(name).Value.String()
	require.NoError(t, flag.Set(name, value))
	t.Cleanup(func() { require.NoError(t, flag.Set(name, old)) })
}

// spy takes the failure that rapid would report.
type spy struct {
	rapid.TB
	err error
}

func (s *spy) Logf(format string, args ...any) {
	if s.err != nil {
		s.err = fmt.Errorf("%w\n%s", s.err, fmt.Sprintf(format, args...))
	}
}

func (s *spy) Errorf(format string, args ...any) { s.err = fmt.Errorf(format, args...) }
func (s *spy) Failed() bool                      { return s.err != nil }
func (s *spy) FailNow()                          { runtime.Goexit() }

// failures runs each part of the suite.
func failures(t *testing.T, q Queue[uint64]) map[string]error {
	setFlag(t, "rapid.nofailfile", "true")
	setFlag(t, "rapid.shrinktime", "0s")
	if testing.Short() { // under which rapid takes a fifth of the checks and half of the steps, too few for some faults
		setFlag(t, "rapid.checks", "500")
		setFlag(t, "rapid.steps", "60")
	}
	q.Keys, q.Compare = Uint64Keys(), cmp.Compare
	s, err := newSuite(q)
	require.NoError(t, err)
	machine := &spy{TB: t}
	var wg sync.WaitGroup
	wg.Go(func() { rapid.Check(machine, s.stateMachine) })
	wg.Wait()
	_, short := s.shortHistories(300) // the rarest fault shows in about one in ten
	return map[string]error{
		"machine": machine.err, "short": short, "long": s.longHistories(1200), "unrecorded": s.unrecorded(100),
	}
}

func faultyQueue(guarantee spec.Guarantee, fault faulty.Fault) Queue[uint64] {
	return Queue[uint64]{Guarantee: guarantee, New: func(places, k int) ([]spec.Place[uint64, uint64], int) {
		if places == 1 { // or strictness alone would catch most faults
			return faulty.New(guarantee, faulty.None, places, k)
		}
		return faulty.New(guarantee, fault, places, k)
	}}
}

func TestEveryPartCatchesEveryFault(t *testing.T) {
	for _, guarantee := range []spec.Guarantee{spec.Central, spec.Hybrid, spec.Structural, spec.Bag} {
		t.Run(fmt.Sprint(guarantee, "/at its limit"), func(t *testing.T) {
			for part, err := range failures(t, faultyQueue(guarantee, faulty.None)) {
				assert.NoError(t, err, part)
			}
		})
		for _, fault := range faulty.Faults(guarantee) {
			t.Run(fmt.Sprint(guarantee, "/", fault), func(t *testing.T) {
				orderOnly := fault == faulty.SkipsOneMore || fault == faulty.SkipsOwn || fault == faulty.IgnoresItemsK
				for part, err := range failures(t, faultyQueue(guarantee, fault)) {
					assert.Equal(t, part != "unrecorded" || !orderOnly, err != nil, "%s: %v", part, err)
				}
			})
		}
	}
}

func TestAnUnderstatedBoundIsCaught(t *testing.T) {
	failed := failures(t, Queue[uint64]{Guarantee: spec.Central, New: func(places, k int) ([]spec.Place[uint64, uint64], int) {
		handles, _ := faulty.New(spec.Central, faulty.None, places, k)
		return handles, 0
	}})
	assert.ErrorContains(t, failed["machine"], "broke the bound")
	assert.ErrorContains(t, failed["long"], "New gave a bound of 0")
}

func TestOnePlaceMustBeStrictUnlessWaived(t *testing.T) {
	for _, waived := range []bool{false, true} {
		failed := failures(t, Queue[uint64]{Guarantee: spec.Bag, RelaxedWithOnePlace: waived, New: func(places, k int) ([]spec.Place[uint64, uint64], int) {
			return faulty.New(spec.Bag, faulty.SkipsOneMore, places, k)
		}})
		assert.Equal(t, waived, failed["machine"] == nil)
		assert.Equal(t, waived, failed["long"] == nil)
	}
}
