//go:build kprio_explore

package coq

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/logtrace"
)

func leaveOut(s *logtrace.Step) bool {
	s.Action = omitted
	return true
}

func zeroK(s *logtrace.Step) bool {
	s.Items = slices.Clone(s.Items)
	for i := range s.Items {
		s.Items[i].K = 0
	}
	return true
}

// takeAnother has a Take name a cell with a greater key, from the view or from behind the one taken.
func takeAnother(fromRest bool) func(*logtrace.Step) bool {
	return func(s *logtrace.Step) bool {
		view := logtrace.View{Refs: slices.Clone(s.View.Refs), Due: slices.Clone(s.View.Due)}
		s.View = &view
		var other *logtrace.Item
		if fromRest && len(view.Due) > 0 {
			other = &view.Due[0]
		} else if !fromRest && len(view.Due) == 0 && len(view.Refs) > 0 {
			other = &view.Refs[0].Cell
		}
		if other == nil || other.Key <= s.Word.Item.Key {
			return false
		}
		*other, s.Word.Item = s.Word.Item, *other
		return true
	}
}

var logCorruptions = map[string][]corruption[logtrace.Step]{
	"both": {
		{"a pop does not check the head", "CheckHead", leaveOut},
		{"a reader passes over a segment", "Walk", leaveOut},
		{"a cell leaves the view unseen", "ClearFront", func(s *logtrace.Step) bool { return s.Before[0] != 0 && leaveOut(s) }},
		{"a pop takes another cell than its least", "Take", takeAnother(false)},
		{"a view in debt indexes another cell than the least", "Take", takeAnother(true)},
		{"a view in debt forgets the rest of a segment", "Take", func(s *logtrace.Step) bool {
			had := len(s.View.Due) > 0
			s.View = &logtrace.View{Refs: s.View.Refs}
			return had
		}},
		{"a pop loses its item", "End", func(s *logtrace.Step) bool {
			had := len(s.Items) > 0
			s.Items = nil
			return had
		}},
		{"a publication loses an item", "Publish", func(s *logtrace.Step) bool {
			segments := slices.Clone(s.Published.Segments)
			if len(segments) > 0 {
				segments[0] = segments[0][1:]
			}
			s.Published.Segments = segments
			return len(segments) > 0
		}},
		{"a sweep does not look at a cell", "Inspect", leaveOut},
		{"a sweep cuts off the rest of the log", "Unlink", func(s *logtrace.Step) bool {
			had := s.After[0] != 0
			s.After = []uint64{0}
			return had
		}},
	},
	queues.CentralK: {
		{"an item enters a window that is wider than its k", "StartPush", zeroK},
		{"a cell is filled without being reserved", "Reserve", leaveOut},
		{"a window is published with a cell open", "Seal", leaveOut},
		{"a search passes over an empty cell", "Scan", func(s *logtrace.Step) bool { return s.Before[0] == 0 && leaveOut(s) }},
	},
	queues.HybridK: {
		{"an item is shown that has aged by its k", "StartPush", zeroK},
		{"a push is shown before its block", "ShowList", leaveOut},
		{"a search passes over a victim", "Spy", func(s *logtrace.Step) bool { return s.Before[0] == 0 && leaveOut(s) }},
		{"a spy passes one item too many", "Pass", func(s *logtrace.Step) bool {
			s.After = []uint64{s.After[0] + 1}
			return true
		}},
	},
}

// corruptLog makes a trace for each corruption, from the shortest that it applies to. Only
// traces with an unpublished item and a failed pop will do: something then depends on k, and on a search.
func corruptLog(t *testing.T, traces []logTrace) (corrupted []logTrace) {
	traces = slices.DeleteFunc(slices.Clone(traces), func(tr logTrace) bool {
		seen := tr.sights()
		return tr.places == 1 || !seen["a failed pop"] || !seen["Show"] && !seen["Fill"]
	})
	slices.SortStableFunc(traces, func(a, b logTrace) int { return cmp.Compare(len(a.steps), len(b.steps)) })
next:
	for _, c := range slices.Concat(logCorruptions["both"], logCorruptions[traces[0].queue]) {
		for _, tr := range traces {
			tr.about, tr.steps = c.fault, slices.Clone(tr.steps)
			spoilt := false
			for i := range tr.steps {
				spoilt = tr.steps[i].Action == c.action && c.spoil(&tr.steps[i]) || spoilt
			}
			if spoilt {
				corrupted = append(corrupted, tr)
				continue next
			}
		}
		require.Fail(t, "no trace to corrupt", c.fault)
	}
	return corrupted
}
