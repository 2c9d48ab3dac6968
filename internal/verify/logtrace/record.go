//go:build kprio_explore

package logtrace

import (
	"fmt"
	"slices"

	"github.com/kprio/kprio/internal/verify/explore"
	"github.com/kprio/kprio/spec"
)

// Item is push number N of a place, counted from 0.
type Item struct {
	Place, N int
	Key      int64
	K        int
}

// Step is one access, or StartPush, StartPop, StartGather or End.
type Step struct {
	Action string
	Place  int

	Items   []Item // what a call pushes, or what it returns
	Room    int    // at the start and end of a PopBatch
	Dropped []Item // at an End, what DropDead has discarded in the call; at a Take, its item if that is dead

	Access        explore.Event
	Word          Word
	Before, After []uint64 // the word's content
	Published     Publication

	// View is the place's view at this step, or nil in the middle of a sift, which rearranges it.
	View *View
}

// Options say what a recording adds to its scenario.
type Options struct {
	Gathers bool // every second pop of a place gathers first
	InDebt  bool // the views begin without credit, as after a flood
}

type recorder struct {
	memory
	calls []call
	steps []Step
	err   error
}

// call is the operation that one place is in.
type call struct {
	pushed, dropped  []Item
	room             int
	begun, gathering bool
	latest           int // the index of the place's last step
	pushes, pops     int // by the place so far
}

// Record runs a scenario of centralk or hybridk and returns its steps. It drops only the accesses
// that a rule says to, so one that is new in the code is an error until the specs have it.
func Record(s explore.Scenario, chooser explore.Chooser, opts Options) ([]Step, error) {
	r := &recorder{memory: newMemory(), calls: make([]call, len(s.Scripts))}
	s.Build = func(int) (*explore.Queue, spec.Model) {
		q, err := s.NewQueue()
		if err != nil {
			panic(err) // the explorer reports it
		}
		for i, place := range q.BatchPlaces {
			r.addPlace(explore.Inside(place), opts.InDebt)
			watched := watchedPlace{place, func(room int) {
				c := &r.calls[i]
				if c.room, c.pops = room, c.pops+1; opts.Gathers && c.pops%2 == 1 {
					q.Gather(i)
				}
			}}
			q.Places[i], q.BatchPlaces[i] = watched, watched
		}
		return q, spec.Model{Guarantee: spec.Bag} // the specs judge the order
	}
	if _, err := explore.Watch(s, chooser, r.observe); err != nil {
		return nil, err
	}
	return r.steps, r.err
}

// watchedPlace reports the room of each pop, which events leave out.
type watchedPlace struct {
	spec.BatchPlace[int64, int64]
	before func(room int)
}

func (w watchedPlace) Pop() (key, id int64, ok bool) {
	w.before(0)
	return w.BatchPlace.Pop()
}

func (w watchedPlace) PopBatch(keys, ids []int64) int {
	w.before(len(keys))
	return w.BatchPlace.PopBatch(keys, ids)
}

func (r *recorder) emit(s Step) {
	r.calls[s.Place].latest, r.steps = len(r.steps), append(r.steps, s)
}

func (r *recorder) observe(e explore.Event) {
	if e.Place < 0 { // the constructor stores the first head
		r.addWindow(e.Access.New.Pointer.Elem())
		return
	}
	c := &r.calls[e.Place]
	switch e.Kind { // a batch has an event for each item, in a row
	case explore.IntN, explore.CallPop:
	case explore.CallPush:
		r.items[e.ID] = Item{e.Place, c.pushes, e.Key, e.K}
		c.pushed, c.pushes = append(c.pushed, r.items[e.ID]), c.pushes+1
	case explore.Dropped:
		r.steps[c.latest].Dropped, c.dropped = []Item{r.items[e.ID]}, append(c.dropped, r.items[e.ID])
	case explore.ReturnPush, explore.ReturnPop:
		if c.begun {
			r.emit(Step{Action: "End", Place: e.Place, Room: c.room, Dropped: c.dropped, View: r.viewOf(e.Place)})
			*c = call{latest: c.latest, pushes: c.pushes, pops: c.pops}
		}
		if end := &r.steps[c.latest]; e.Kind == explore.ReturnPop && e.ID != 0 {
			end.Items = append(end.Items, r.items[e.ID])
		}
	default:
		r.begin(e)
		r.access(e)
	}
}

// begin records a call at its first access. A pop is called once the gather before it has ended.
func (r *recorder) begin(e explore.Event) {
	c, gathering := &r.calls[e.Place], slices.Contains(e.Stack, "itemlog.Gather")
	switch {
	case gathering && !c.gathering:
		r.emit(Step{Action: "StartGather", Place: e.Place})
	case gathering || c.begun:
	case c.pushed != nil:
		r.emit(Step{Action: "StartPush", Place: e.Place, Items: c.pushed})
	default:
		r.emit(Step{Action: "StartPop", Place: e.Place, Room: c.room})
	}
	c.gathering, c.begun = gathering, !gathering
}

func (r *recorder) access(e explore.Event) {
	action, known := actionOf(e, r.steps[r.calls[e.Place].latest].Action)
	if !known {
		r.err = fmt.Errorf("the specs have no action for this access: %v", e)
	}
	if action == unmodelled {
		return
	}
	s := Step{Action: action, Place: e.Place, Access: e, Word: r.wordOf(e)}
	s.Before, s.After = contentOf(s.Word, e.Access.Old), contentOf(s.Word, e.Access.New)
	if action == "Publish" && !e.Failed {
		s.Published = r.publish(e.Access.New.Pointer.Elem(), s.After[0]-s.Before[0])
	}
	if !slices.Contains(e.Stack, "itemlog.View.keepLive") {
		s.View = r.viewOf(e.Place)
	}
	r.emit(s)
}
