package pareto

import "math/bits"

// A vector holds the costs of a label or a point, and zeros after them. Each size gets its own code.
type vector[C word] interface {
	[3]C | [4]C | [MaxCosts]C
}

// A word holds one cost. Narrow ones, where they suffice, save time by saving memory.
type word interface{ uint32 | uint64 }

// extend sets sum to a + b. Narrow words are used only where they cannot overflow.
func extend[C word, V vector[C]](sum, a, b *V) {
	for c := range len(*sum) {
		if uint64(^C(0)) == infinite {
			(*sum)[c] = C(add(uint64((*a)[c]), uint64((*b)[c])))
		} else {
			(*sum)[c] = (*a)[c] + (*b)[c]
		}
	}
}

// coversRest reports whether a is no greater than b in all but the first cost.
func coversRest[C word, V vector[C]](a, b *V) bool {
	for c := 1; c < len(*a); c++ {
		if (*a)[c] > (*b)[c] {
			return false
		}
	}
	return true
}

// sumRest adds all but the first cost.
func sumRest[C word, V vector[C]](v *V) (sum float64) {
	for c := 1; c < len(*v); c++ {
		sum += float64((*v)[c])
	}
	return sum
}

// ifAtMost returns all ones if a <= b, and 0 otherwise. It spares a binary search its unpredictable branch.
func ifAtMost(a, b uint64) int {
	_, borrow := bits.Sub64(b, a, 0)
	return int(borrow) - 1
}
