package pareto

import "math"

// slack is a tolerance, divided among the places that use it. Each part is a fraction of a cost.
type slack struct {
	// A label is dropped for one at the same node that is nearly as good. The loss adds up along a
	// route, so this part is tiny in a large graph, but it keeps the number of labels polynomial. It is 0
	// for a cost with a limit, which the label that stays might go on to exceed.
	node [MaxCosts]float64
	// A label is dropped for a point that is nearly as good.
	target float64
	// A point is left out of the result for one that is nearly as good.
	result float64
}

func newSlack(tolerance float64, nodes int, limits [MaxCosts]uint64) slack {
	all := math.Log1p(tolerance) // the parts leave a hundredth of it for rounding
	s := slack{target: math.Expm1(0.29 * all), result: math.Expm1(0.58 * all)}
	for c, limit := range limits {
		if limit == overflowed {
			s.node[c] = math.Expm1(0.12 * all / float64(nodes))
		}
	}
	return s
}

// raised returns at most (1 + fraction) × cost.
func raised[C word](cost C, fraction float64) C {
	return C(min(add(uint64(cost), whole(float64(cost)*fraction)), uint64(^C(0))))
}

// lowered returns at least cost / (1 + fraction).
func lowered[C word](cost C, fraction float64) C {
	return cost - C(float64(cost)*min(fraction/(1+fraction), 0.999))
}
