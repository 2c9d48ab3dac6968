package linearize

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"unsafe"

	"github.com/anishathalye/porcupine"

	"github.com/kprio/kprio/spec"
)

// search is one run of porcupine over a history or an excerpt of it.
type search struct {
	model spec.Model
	steps []step
	note  string // for the picture of an excerpt

	info    porcupine.LinearizationInfo
	verdict Verdict
	gaveUp  string // why, if it did
}

// step is an operation as the model takes it.
type step struct {
	Op
	at    int32 // its position in the history
	k     int   // stands in for Op.K
	alone bool
}

func (s *search) apply(state spec.State, st *step) (spec.State, error) {
	switch st.Kind {
	case Push:
		item := st.item()
		item.K = st.k
		return s.model.Push(state, item), nil
	case Pop:
		return s.model.Pop(state, st.Place, st.ID)
	}
	return state, s.model.PopNothing(state, st.Place, st.alone)
}

// whole prepares a search of all of x, or returns nil if that is too big.
func (x *index) whole() *search {
	if len(x.Ops) > MaxSearchOps {
		return nil
	}
	s := &search{model: x.Model, steps: make([]step, len(x.Ops))}
	pushes := len(x.ofKind(Push))
	for i, op := range x.Ops {
		s.steps[i] = step{Op: op, at: int32(i), k: op.K, alone: x.alone[i]}
		if op.K >= pushes {
			// It cannot expire. Its age would only tell equivalent states apart.
			s.steps[i].k = spec.Forever
		}
	}
	return s
}

func (x *index) search(ctx context.Context, memory int) Result {
	s := x.whole()
	s.run(ctx, memory)
	result := Result{Verdict: s.verdict, Method: Porcupine, Explanation: s.gaveUp, picture: func() *search { return s }}
	if s.verdict == Illegal {
		// A violation that holds in every order is easier to follow than a dead end.
		if scanned := x.scan(); scanned.Verdict == Illegal {
			result.Explanation = scanned.Explanation
		} else {
			result.Explanation = s.explainDeadEnd(x)
		}
	}
	return result
}

// as undoes porcupine's use of any.
func as[T any](v any) T {
	t, _ := v.(T)
	return t
}

func (s *search) porcupineModel() porcupine.Model {
	return porcupine.Model{
		Init: func() any { return spec.State(nil) },
		Step: func(state, input, _ any) (bool, any) {
			next, err := s.apply(as[spec.State](state), as[*step](input))
			return err == nil, next
		},
		Equal: func(a, b any) bool { return slices.Equal(as[spec.State](a), as[spec.State](b)) },
		Hash: func(state any) (hash uint64) {
			// Porcupine hashes the set of steps taken, which fixes the live items.
			for _, y := range as[spec.State](state) {
				hash = (hash + uint64(y.Grace) + 1) * 0x9e3779b97f4a7c15
			}
			return hash
		},
	}
}

// run searches within memory bytes. Porcupine takes neither a context nor a
// budget, so to give up, the model refuses every step and the search unwinds.
func (s *search) run(ctx context.Context, memory int) {
	const cacheEntry = 160 // a map slot, a bucket and the slice headers
	size := func(state any) int {
		return cacheEntry + len(s.steps)/8 + len(as[spec.State](state))*int(unsafe.Sizeof(spec.Live{}))
	}
	plain := s.porcupineModel()
	model := plain
	model.Step = func(state, input, output any) (bool, any) {
		if s.gaveUp == "" && memory < 0 {
			s.gaveUp = "the search reached its memory limit"
		} else if s.gaveUp == "" && ctx.Err() != nil {
			s.gaveUp = whyEnded(ctx)
		}
		if s.gaveUp != "" {
			return false, state
		}
		ok, next := plain.Step(state, input, output)
		if ok {
			memory -= size(next)
		}
		return ok, next
	}
	model.Equal = func(a, b any) bool {
		seen := plain.Equal(a, b)
		if seen {
			memory += size(a) // porcupine drops the copy
		}
		return seen
	}
	ops := make([]porcupine.Operation, len(s.steps))
	for i := range s.steps {
		st := &s.steps[i]
		ops[i] = porcupine.Operation{ClientId: st.Place % maxRows, Input: st, Call: st.Call, Return: st.Return}
	}
	var outcome porcupine.CheckResult
	outcome, s.info = porcupine.CheckOperationsVerbose(model, ops, 0)
	switch {
	case outcome == porcupine.Ok:
		s.verdict = Legal
	case s.gaveUp == "":
		s.verdict = Illegal
	}
}

// explainDeadEnd replays the order that got furthest and says what stopped it.
func (s *search) explainDeadEnd(x *index) string {
	var longest []int
	for _, order := range s.info.PartialLinearizations()[0] {
		if cmp.Or(len(order)-len(longest), slices.Compare(longest, order)) > 0 {
			longest = order
		}
	}
	var state spec.State
	taken := make([]bool, len(s.steps))
	for _, i := range longest {
		state, _ = s.apply(state, &s.steps[i])
		taken[i] = true
	}
	// What returns first could go next, so the model must have refused it.
	var stuck *step
	for i := range s.steps {
		if !taken[i] && (stuck == nil || s.steps[i].Return < stuck.Return) {
			stuck = &s.steps[i]
		}
	}
	_, err := s.apply(state, stuck)
	return fmt.Sprintf("no order of the overlapping operations is legal; the best gets through %d of %d, and then %s",
		len(longest), len(s.steps), x.accuse(stuck.at, fmt.Sprint(err)))
}
