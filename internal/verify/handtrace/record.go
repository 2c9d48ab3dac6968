//go:build kprio_explore

package handtrace

import (
	"fmt"
	"reflect"

	"github.com/kprio/kprio/internal/hand"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/seq"
	"github.com/kprio/kprio/internal/verify/explore"
	"github.com/kprio/kprio/spec"
)

// Step is one access or, if Action is Discard, one call of dropped.
type Step struct {
	Action string
	Place  int

	Word  string // card, root, alert or visitors
	Owner int    // the place whose word it is
	Holds uint64 // what the word then holds, unless it is a root

	Committed *Store // what the step has put in a root
	Laid      *Hand  // what it has put in a slot
	Held      *Hand  // at a Check or a Load, the place's hand

	Pushed       []Item // at a PickUp, the arguments of a push
	Result       []Item // at a PutDown, what a pop returns; at a Discard, the item
	Floor, Fence Bound  // at a PutDown
}

// recorder reads hands and stores by reflection while the places stand still.
type recorder struct {
	places []reflect.Value // each a hand.Place
	steps  []Step
	err    error

	// By place: the arguments of a push that has yet to pick up its hand, the card
	// of the hand that it has, and the index of its last step.
	pushed map[int][]Item
	card   map[int]uint64
	latest map[int]int
}

// Record runs a scenario of ws or structk and returns its steps.
func Record(s explore.Scenario, chooser explore.Chooser) ([]Step, error) {
	r := &recorder{pushed: map[int][]Item{}, card: map[int]uint64{}, latest: map[int]int{}}
	s.Build = func(places int) (*explore.Queue, spec.Model) { return r.build(&s, places) }
	if _, err := explore.Watch(s, chooser, r.observe); err != nil {
		return nil, err
	}
	return r.steps, r.err
}

func (r *recorder) build(s *explore.Scenario, places int) (*explore.Queue, spec.Model) {
	if s.Queue == queues.WS && s.K > 1 {
		return r.buildWS(places, s.K), spec.Model{Guarantee: spec.Bag}
	}
	q, err := s.NewQueue()
	if err != nil {
		panic(err) // the explorer reports it
	}
	for _, place := range q.Places {
		r.places = append(r.places, explore.Inside(place).FieldByName("hand"))
	}
	if s.Queue == queues.WS {
		return q, spec.Model{Guarantee: spec.Bag}
	}
	return q, spec.Model{Guarantee: spec.Structural, Rho: q.Rho}
}

// buildWS puts ws together from its parts with another unit. The explorer's own
// has blocks of one item, so that a steal never has to round its share.
func (r *recorder) buildWS(places, unit int) *explore.Queue {
	table := hand.NewTable(places, unit, false, seq.Ordered[int64, int64]())
	hands := make([]hand.Place[int64, int64], places)
	q := &explore.Queue{DropDead: func(dead func(int64, int64) bool, dropped func(int, int64, int64)) {
		for i := range hands {
			hands[i].DropDead(queues.WS, dead, dropped)
		}
	}}
	for i := range hands {
		hands[i] = table.Place(i)
		q.Places, r.places = append(q.Places, &hands[i]), append(r.places, reflect.ValueOf(&hands[i]).Elem())
	}
	return q
}

func (r *recorder) observe(e explore.Event) {
	item := Item{ID: e.ID, Key: e.Key}
	switch e.Kind {
	case explore.IntN, explore.ReturnPush, explore.CallPop:
	case explore.CallPush:
		r.pushed[e.Place] = append(r.pushed[e.Place], item)
	case explore.ReturnPop:
		if putDown := &r.steps[r.latest[e.Place]]; e.ID != 0 {
			putDown.Result = append(putDown.Result, item)
		}
	case explore.Dropped:
		r.emit(Step{Action: "Discard", Place: e.Place, Result: []Item{item}})
	default:
		r.access(e)
	}
}

func (r *recorder) emit(s Step) {
	r.latest[s.Place] = len(r.steps)
	r.steps = append(r.steps, s)
}

func (r *recorder) access(e explore.Event) {
	if e.Place < 0 { // the constructor
		return
	}
	s, place := Step{Action: actionOf(e), Place: e.Place}, r.places[e.Place]
	switch s.Action {
	case "":
		r.err = fmt.Errorf("the spec has no action for this access: %v", e)
		return
	case "PickUp":
		s.Pushed, r.pushed[e.Place], r.card[e.Place] = r.pushed[e.Place], nil, e.Old
	case "Rob":
		r.card[e.Place] = e.Old
	case "Check", "Load":
		s.Held = handOf(place, r.card[e.Place])
	case "PutDown":
		client := place.FieldByName("store")
		s.Floor, s.Fence = boundOf(client.FieldByName("floor")), boundOf(client.FieldByName("fence"))
	}
	s.Owner, s.Word = wordAt(place.FieldByName("table").Elem(), uintptr(e.Access.Word))
	wrote := e.Kind != explore.Load && !e.Failed
	if s.Word != "root" {
		s.Holds = e.New
	} else if wrote {
		s.Committed = storeOf(e.Access.New.Pointer.Elem())
	}
	if s.Word == "card" && wrote && e.New != 0 {
		s.Laid = handOf(place, e.New)
	}
	r.emit(s)
}
