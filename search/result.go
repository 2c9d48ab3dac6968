package search

import (
	"errors"
	"math"
)

var (
	// ErrMaxNodes is the error of a search that [WithMaxNodes] has cut short.
	ErrMaxNodes = errors.New("search: reached the limit on nodes")
	// ErrBadCost is wrapped by the error for a NaN, or for a move whose cost is negative or overflows.
	ErrBadCost = errors.New("search: bad cost")
)

// Result is what a search has found and proved. It is valid with an error too.
//
// The optimum lies between Bound and Cost, which are equal after a complete search.
type Result[C Cost, N any] struct {
	// Found reports whether there is a solution in Cost and Node.
	Found bool
	// Cost is that of the best solution found. Without one it is the worst value of C, which for a float is infinite.
	Cost C
	// Node is that solution. For [Path] it is the route, from the start to a goal.
	Node N
	// Bound is a cost that no solution is better than.
	Bound C
	// Expanded counts the calls of expand, or of moves.
	Expanded int64
}

// Gap returns how far Cost may be from the optimum, as a fraction of Cost: |Cost-Bound| / |Cost|.
// It is 0 for a solution that is proved to be the best, and +Inf if none was found.
func (r Result[C, N]) Gap() float64 {
	apart := distance(r.Cost, r.Bound)
	switch {
	case !r.Found || math.IsInf(apart, 1):
		return math.Inf(1)
	case apart == 0:
		return 0
	default:
		return apart / math.Abs(float64(r.Cost))
	}
}
