package pareto

import "slices"

// A stair says that no point is wanted that is at least as great in both costs.
type stair struct {
	pair
	found *candidate[uint64, [3]uint64] // the reason, or nil for a limit
}

// A staircase is the boundary of the area in which points are still wanted. Along it x rises from 0,
// and y falls to 0.
type staircase []stair

// box returns a staircase that wants every point up to most.
func box(most pair) staircase {
	return staircase{{pair: pair{0, most.y + 1}}, {pair: pair{most.x + 1, 0}}}
}

// at returns the index of the last stair that starts at or before x.
func (s staircase) at(x uint64) (i int) {
	for n := len(s); n > 1; n -= n / 2 {
		i += n / 2 & ifAtMost(s[i+n/2].x, x)
	}
	return i
}

func (s staircase) wants(p pair) bool { return p.y < s[s.at(p.x)].y }

// with adds a stair, unless it changes nothing, and drops those that it covers.
func (s staircase) with(added stair) staircase {
	i := s.at(added.x)
	if s[i].y <= added.y {
		return s
	}
	if s[i].x < added.x {
		i++
	}
	end := i
	for end < len(s) && s[end].y >= added.y {
		end++
	}
	return slices.Replace(s, i, end, added)
}

// heaviest returns a weight that no wanted point exceeds, with a margin for rounding.
func (s staircase) heaviest(w weighting) (most uint64) {
	for i := 1; i < len(s); i++ {
		most = max(most, w.of(pair{s[i].x - 1, s[i-1].y - 1}))
	}
	return raised(add(most, 1), 0x1p-48)
}
