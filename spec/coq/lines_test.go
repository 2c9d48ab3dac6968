//go:build kprio_explore

package coq

import (
	"fmt"
	"slices"

	"github.com/kprio/kprio/internal/verify/handtrace"
)

// translator turns recorded steps into the lines of Replay.v. It supplies the
// model's free choices from what the Go held before and after. It judges nothing:
// a wrong choice is a line that Coq rejects.
type translator struct {
	places []placeNotes
	lines  []string
}

// placeNotes is what the steps so far have shown of a place.
type placeNotes struct {
	pushing bool
	toAdd   []handtrace.Item // of the current push
	loaded  handtrace.Hand   // its hand at its last Load
	stored  []handtrace.Item
}

func translate(places int, steps []handtrace.Step) []string {
	tr := translator{places: make([]placeNotes, places)}
	steps = slices.Clone(steps)
	for i, s := range steps {
		if s.Action == "Check" {
			tr.check(s, steps[i+1:])
		} else {
			tr.step(s)
		}
	}
	return tr.lines
}

func (tr *translator) write(format string, args ...any) {
	tr.lines = append(tr.lines, fmt.Sprintf(format, args...))
}

// check writes a Check with the private work that follows it, which it finds in
// later. The discards in that are written first, and struck out there.
func (tr *translator) check(s handtrace.Step, later []handtrace.Step) {
	tr.write("AlertIs %d %t", s.Owner, s.Holds != 0)
	tr.write("HandIs %d %s %s", s.Place, list(s.Held.Near), list(s.Held.Far))
	serve := "None"
	for i, next := range later {
		if next.Place != s.Place {
			continue
		}
		if next.Action == "Discard" {
			tr.step(next)
			later[i].Action = omitted
			continue
		}
		if next.Action == "PutDown" || next.Action == "Spot" {
			serve = "(Some " + list(next.Result) + ")"
		}
		break
	}
	tr.write("Does %d (Check %s)", s.Place, serve)
}

// omitted is the action of a step that is struck out.
const omitted = ""

func (tr *translator) step(s handtrace.Step) {
	p, me := s.Place, &tr.places[s.Place]
	switch s.Action {
	case omitted:
	case "PickUp":
		call := "Popping"
		if me.pushing, me.toAdd = s.Pushed != nil, s.Pushed; me.pushing {
			call = "(Pushing " + list(s.Pushed) + ")"
		}
		tr.write("Does %d (PickUp %s)", p, call)
	case "PutDown":
		tr.putDown(s)
	case "Discard":
		tr.write("Does %d (Discard %s)", p, name(s.Result[0]))
	case "Load":
		tr.add(p, s.Held)
		me.loaded = *s.Held
		tr.write("Does %d Load", p)
	case "Commit":
		claimed := minus(slices.Concat(me.stored, me.loaded.Far), s.Committed.Items)
		tr.write("Does %d (Commit %s %s %s)", p, list(me.loaded.Near), list(claimed), bound(s.Committed.Floor))
		tr.committed(s)
	case "Take":
		loot := minus(tr.places[s.Owner].stored, s.Committed.Items)
		tr.write("Does %d (Take %d %s %s)", p, s.Owner, list(loot), bound(s.Committed.Floor))
		tr.committed(s)
	case "GiveBack":
		tr.write("Does %d (GiveBack %d %s)", p, s.Owner, list(s.Laid.Near))
		tr.laid(s)
	case "Rob":
		tr.write("Does %d (Rob %d)", p, s.Owner)
		tr.laid(s)
	case "Probe", "Alert":
		tr.write("Does %d (%s %d)", p, s.Action, s.Owner)
		tr.write("AlertIs %d %t", s.Owner, s.Holds != 0)
	case "Acknowledge", "CommitFails", "CountVisitors":
		tr.write("Does %d %s", p, s.Action)
	default:
		tr.write("Does %d (%s %d)", p, s.Action, s.Owner)
	}
}

// add writes an Add for each next item of a push that has reached the hand.
func (tr *translator) add(p int, h *handtrace.Hand) {
	me, held := &tr.places[p], slices.Concat(h.Near, h.Far)
	for ; len(me.toAdd) > 0 && slices.Contains(held, me.toAdd[0]); me.toAdd = me.toAdd[1:] {
		tr.write("Does %d (Add %s)", p, name(me.toAdd[0]))
	}
}

func (tr *translator) putDown(s handtrace.Step) {
	reply := "Popped " + list(s.Result)
	if tr.places[s.Place].pushing {
		tr.add(s.Place, s.Laid)
		reply = "Pushing []"
	} else if len(tr.places) == 1 { // no one could set the alert, so the Go does not load it
		tr.write("Does 0 (Check (Some %s))", list(s.Result))
	}
	tr.write("Does %d (PutDown (%s))", s.Place, reply)
	tr.write("BoundsAre %d %s %s", s.Place, bound(s.Floor), bound(s.Fence))
	tr.laid(s)
}

func (tr *translator) laid(s handtrace.Step) {
	tr.write("HandIs %d %s %s", s.Owner, list(s.Laid.Near), list(s.Laid.Far))
}

func (tr *translator) committed(s handtrace.Step) {
	tr.places[s.Owner].stored = s.Committed.Items
	tr.write("StoreIs %d %s", s.Owner, list(s.Committed.Items))
}

func minus(all, some []handtrace.Item) []handtrace.Item {
	return slices.DeleteFunc(slices.Clone(all), func(x handtrace.Item) bool { return slices.Contains(some, x) })
}

// name is that of the item's definition. Coq reads a name much faster than two numbers.
func name(x handtrace.Item) string { return fmt.Sprint("x", x.ID) }

func list(items []handtrace.Item) string { return written(items, name) }

func bound(b handtrace.Bound) string {
	if !b.Exists {
		return "Infinity"
	}
	return fmt.Sprintf("(At (%d))", b.Key)
}
