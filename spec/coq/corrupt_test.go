//go:build kprio_explore

package coq

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/verify/handtrace"
)

// corruption spoils each step of an action for which spoil returns true. It may
// replace what the step points to, but not change it.
type corruption[Step any] struct {
	fault, action string
	spoil         func(*Step) bool
}

func omit(s *handtrace.Step) bool {
	s.Action = omitted
	return true
}

func hideFloor(s *handtrace.Step) bool {
	s.Committed = &handtrace.Store{Items: s.Committed.Items}
	return len(s.Committed.Items) > 0
}

var corruptions = []corruption[handtrace.Step]{
	{"a place is not alerted", "Alert", omit},
	{"a place is passed over without a look at its alert", "Probe", func(s *handtrace.Step) bool { return s.Holds != 0 && omit(s) }},
	{"a pop does not check its alert", "Check", omit},
	{"a pop does not clear its alert", "Acknowledge", omit},
	{"a survey passes over a store", "Survey", func(s *handtrace.Step) bool { return s.Owner == max(0, 1-s.Place) && omit(s) }},
	{"a commit has no load", "Load", omit},
	{"a take has no load", "Scout", omit},
	{"a commit shows no floor", "Commit", hideFloor},
	{"a visitor hides what it leaves", "Take", hideFloor},
	{"a hand changes places unseen", "Rob", omit},
	{"a thief gives nothing back", "GiveBack", omit},
	{"a pop gives up without a look at a slot", "Spot", func(s *handtrace.Step) bool { return s.Owner == max(0, 1-s.Place) && s.Holds%2 == 0 && omit(s) }},
	{"an item vanishes", "Discard", omit},
	{"a commit loses an item", "Commit", func(s *handtrace.Step) bool {
		items := s.Committed.Items
		s.Committed = &handtrace.Store{Items: items[min(1, len(items)):], Floor: s.Committed.Floor}
		return len(items) > 0
	}},
	{"a pop loses its item", "PutDown", func(s *handtrace.Step) bool {
		had := len(s.Result) > 0
		s.Result = nil
		return had
	}},
	{"a pop returns its item twice", "PutDown", func(s *handtrace.Step) bool {
		s.Result = slices.Concat(s.Result, s.Result)
		return len(s.Result) > 0
	}},
	{"a batch comes out of order", "PutDown", func(s *handtrace.Step) bool {
		s.Result = slices.Clone(s.Result)
		slices.Reverse(s.Result)
		return len(s.Result) > 1 && s.Result[0].Key > s.Result[len(s.Result)-1].Key
	}},
}

// corrupt makes a trace for each corruption, from the shortest that it applies to. Only traces
// with a Take will do: they have deposits, alerts and surveys, on which something then depends.
func corrupt(t *testing.T, traces []trace) (corrupted []trace) {
	traces = slices.DeleteFunc(slices.Clone(traces), func(tr trace) bool { return !tr.sights()["Take"] })
	slices.SortStableFunc(traces, func(a, b trace) int { return cmp.Compare(len(a.steps), len(b.steps)) })
	derive := func(fault string, change func(*trace) bool) {
		for _, tr := range traces {
			if tr.about, tr.steps = fault, slices.Clone(tr.steps); change(&tr) {
				corrupted = append(corrupted, tr)
				return
			}
		}
		require.Fail(t, "no trace to corrupt", fault)
	}
	for _, c := range corruptions {
		derive(c.fault, func(tr *trace) (spoilt bool) {
			for i := range tr.steps {
				spoilt = tr.steps[i].Action == c.action && c.spoil(&tr.steps[i]) || spoilt
			}
			return spoilt
		})
	}
	derive("a hand is too large for k", func(tr *trace) bool {
		tr.k--
		return tr.k > 0 && slices.ContainsFunc(tr.steps, func(s handtrace.Step) bool {
			return s.Laid != nil && len(s.Laid.Near)+len(s.Laid.Far) > 3*tr.k
		})
	})
	derive("the last place is left out of alerts", func(tr *trace) bool {
		tr.places++
		return true
	})
	return corrupted
}
