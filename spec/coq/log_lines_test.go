//go:build kprio_explore

package coq

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/logtrace"
)

// logTranslator turns recorded steps into the lines of LogReplay.v. It finds the private steps
// of a view by comparing what that held before and after. It judges nothing: a wrong choice is
// a line that Coq rejects.
type logTranslator struct {
	central bool
	views   []viewNotes
	lines   []string
}

// viewNotes is a view as the lines so far have left it.
type viewNotes struct {
	refs []logtrace.Ref
	gone []logtrace.Item // found gone since, and so about to leave
}

func translateLog(tr logTrace) []string {
	t := logTranslator{central: tr.queue == queues.CentralK, views: make([]viewNotes, tr.places)}
	for _, s := range tr.steps {
		t.step(s)
	}
	return t.lines
}

func (t *logTranslator) write(format string, args ...any) {
	t.lines = append(t.lines, fmt.Sprintf(format, args...))
}

func (t *logTranslator) step(s logtrace.Step) {
	p, view := s.Place, &t.views[s.Place]
	switch s.Action {
	case omitted:
	case "StartPush":
		t.write("step %d (Start (Push %s))", p, logList(s.Items))
	case "StartPop":
		t.write("step %d (Start Pop)", p)
	case "StartGather":
		t.write("step %d (Own StartGather)", p)
	case "End":
		t.update(p, s.View)
		t.write("ends %d %s %s", p, logList(s.Items), logList(s.Dropped))
	case "Walk": // the segment is in the view before its link is loaded
		t.access(s, "InLog Walk")
		t.update(p, s.View)
	case "Take": // the reference has left the view before the swap, and its rest has fallen due
		taken := logtrace.Ref{Cell: s.Word.Item, Rest: s.View.Due}
		t.update(p, &logtrace.View{Refs: append(slices.Clone(s.View.Refs), taken)})
		t.access(s, fmt.Sprintf("InLog (Take %s %t)", logRef(taken), s.Dropped != nil))
		view.refs = s.View.Refs
	default:
		t.update(p, s.View)
		t.access(s, t.action(s))
		if (s.Action == "Sift" || s.Action == "ClearFront") && s.Before[0] != 0 {
			view.gone = append(view.gone, s.Word.Item)
		}
	}
}

func (t *logTranslator) action(s logtrace.Step) string {
	switch s.Action {
	case "CheckHead", "StartSweep", "SweepOn", "Unlink":
		return "InLog " + s.Action
	case "Sift", "ClearFront", "Inspect":
		return fmt.Sprintf("InLog (%s %s)", s.Action, logName(s.Word.Item))
	case "Select", "SpyCell":
		return fmt.Sprintf("Own (%s %s)", s.Action, logName(s.Word.Item))
	case "Spy", "Probe":
		return fmt.Sprintf("Own (%s %d)", s.Action, s.Word.At[len(s.Word.At)-1])
	case "LoadHead":
		if t.central {
			return fmt.Sprintf("Own (LoadHead %t)", s.Access.Stack[1] == "centralk.Place.PushBatch")
		}
	case "Publish":
		segments := written(s.Published.Segments, logList)
		if t.central {
			return fmt.Sprintf("Own (Publish %d %s %d)", s.Published.Own, segments, s.Published.Width)
		}
		return "Own (Publish " + segments + ")"
	}
	return "Own " + s.Action
}

func (t *logTranslator) access(s logtrace.Step, action string) {
	word := s.Word.Name + " " + strings.Trim(fmt.Sprint(s.Word.At), "[]")
	if s.Word.Name == "CellOf" {
		word += logName(s.Word.Item)
	}
	number := func(n uint64) string { return fmt.Sprint(n) }
	t.write("access %d (%s) (%s) %s%%N %s%%N", s.Place, action, word, written(s.Before, number), written(s.After, number))
}

// update writes the private steps that bring a place's view to what the Go has.
func (t *logTranslator) update(p int, now *logtrace.View) {
	if now == nil {
		return
	}
	view, added := &t.views[p], slices.Clone(now.Refs)
	for _, old := range view.refs {
		if i := slices.IndexFunc(added, func(r logtrace.Ref) bool { return r.Cell == old.Cell && slices.Equal(r.Rest, old.Rest) }); i >= 0 {
			added = slices.Delete(added, i, i+1)
			continue
		}
		t.write("step %d (InLog (Release %s))", p, logRef(old))
		if i := slices.Index(view.gone, old.Cell); i >= 0 {
			view.gone = slices.Delete(view.gone, i, i+1)
		}
	}
	for _, x := range view.gone {
		t.write("step %d (InLog (Skip %s))", p, logName(x))
	}
	for _, r := range added {
		t.write("step %d (InLog (Index %s))", p, logRef(r))
	}
	*view = viewNotes{refs: now.Refs}
}

func logName(x logtrace.Item) string       { return fmt.Sprintf("x%d_%d", x.Place, x.N) }
func logList(items []logtrace.Item) string { return written(items, logName) }
func logRef(r logtrace.Ref) string         { return fmt.Sprintf("(%s, %s)", logName(r.Cell), logList(r.Rest)) }
