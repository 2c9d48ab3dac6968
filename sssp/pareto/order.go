package pareto

import (
	"cmp"
	"slices"
)

// Dominates reports whether a is no greater than b in any cost, and less in at least one.
// Costs are compared as by [cmp.Compare]. It panics if a and b differ in length.
func Dominates[C cmp.Ordered](a, b []C) bool {
	if len(a) != len(b) {
		panic("pareto: a and b differ in length")
	}
	for i := range a {
		if cmp.Less(b[i], a[i]) {
			return false
		}
	}
	return Compare(a, b) != 0
}

// Compare orders vectors of costs by the first cost in which they differ. It extends dominance:
// if [Dominates](a, b), then Compare(a, b) < 0.
//
// That makes a relaxed Pareto queue of any bounded queue or scheduler that is given Compare as its
// order, by a NewFunc or by [kprio.RunFunc]: a pop returns x only if at most rho live items dominate
// x, where rho is that queue's own bound. A key must not change after its push.
func Compare[C cmp.Ordered](a, b []C) int { return slices.Compare(a, b) }
