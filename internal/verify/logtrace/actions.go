//go:build kprio_explore

package logtrace

import (
	"slices"
	"strings"

	"github.com/kprio/kprio/internal/verify/explore"
)

// rule gives the action of the accesses of one kind whose stack, innermost
// first and without package names, begins with the given functions.
type rule struct {
	kind          explore.EventKind
	stack, action string
}

// unmodelled is the action of an access that the specs leave out.
const unmodelled = ""

var rules = []rule{
	{explore.CompareAndSwap, "Log.Publish", "Publish"},
	{explore.Load, "Log.Head View.CatchUp", "CatchUp"},
	{explore.Load, "Log.Head View.look", "CheckHead"},
	{explore.Load, "View.read", "Walk"},
	{explore.Load, "Cell.gone View.keepLive", "Sift"},
	{explore.Load, "Cell.gone liveAmong View.indexDue", "Sift"},
	{explore.Load, "Cell.gone View.clearFront", "ClearFront"},
	{explore.Swap, "Cell.take", "Take"},
	{explore.Load, "Log.sweep", "SweepOn"}, // or StartSweep
	{explore.Load, "Cell.gone segment.spent", "Inspect"},
	{explore.Store, "Log.sweep", "Unlink"},
	// Segments that no other place can see yet.
	{explore.Store, "segment.link", unmodelled},
	{explore.Load, "segment.unpublishedOlder", unmodelled},
	// In the specs any pop may purge.
	{explore.Add, "View.purgeIfDue", unmodelled},

	// centralk
	{explore.Load, "Log.Head Place.push", "LoadHead"},
	{explore.Load, "Log.Head Place.PushBatch", "LoadHead"},
	{explore.Load, "Cell.Reserve", "Probe"},
	{explore.CompareAndSwap, "Cell.Reserve", "Reserve"},
	{explore.CompareAndSwap, "Cell.Fill", "Fill"},
	{explore.Load, "Seal", "LoadToSeal"},
	{explore.CompareAndSwap, "Seal", "Seal"},
	{explore.Load, "Cell.Filled", "Scan"},

	// hybridk
	{explore.Store, "Place.showList", "ShowList"},
	{explore.Store, "Place.share", "Show"},
	{explore.Load, "Cell.gone liveAmong Live Place.publish", "Select"},
	{explore.Load, "Log.Head Place.publish", "LoadHead"},
	{explore.Load, "Place.spy", "Spy"}, // or SpyList
	{explore.Load, "Place.passedUpTo", "SpyPassed"},
	{explore.Load, "Cell.gone liveAmong Live Place.spy", "SpyCell"},
	{explore.Store, "Place.spy", "Pass"},
	// In the specs a pop tries its victims in any order.
	{explore.Load, "Place.victimHint", unmodelled},
	{explore.Store, "Place.setVictimHint", unmodelled},
}

// actionOf names an access, unless no rule knows it. Where one Go function has two
// actions, the place's action before or the kind of word tells them apart.
func actionOf(e explore.Event, before string) (action string, known bool) {
	var stack strings.Builder
	for _, function := range e.Stack {
		_, name, _ := strings.Cut(function, ".")
		stack.WriteString(name + " ")
	}
	i := slices.IndexFunc(rules, func(r rule) bool { return r.kind == e.Kind && strings.HasPrefix(stack.String(), r.stack+" ") })
	switch {
	case i < 0:
		return "", false
	case rules[i].action == "SweepOn" && before != "Inspect":
		return "StartSweep", true
	case rules[i].action == "Spy" && e.Access.Old.Pointer.IsValid():
		return "SpyList", true
	}
	return rules[i].action, true
}
