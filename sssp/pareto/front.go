package pareto

import (
	"math/bits"
	"slices"
)

// A front is a set of vectors that tells whether one of them covers another vector: is no greater in
// any cost.
//
// Vectors come nearly in order of their first cost. So the first cost seldom decides, and a test needs
// only the few vectors that no other covers in the remaining costs. The others are kept for a vector
// that comes late.
type front[C word, V vector[C]] struct {
	recent  []V // in order of the second cost; with three costs, the third then falls
	retired []retiree[C, V]
}

// A retiree is needed only for a vector whose first cost is less than until. Any other that it covers is
// also covered by the vector that displaced it. Along the list, until never falls.
type retiree[C word, V vector[C]] struct {
	costs V
	until C
}

// retire keeps old, which by covers in all but the first cost.
func (f *front[C, V]) retire(old, by *V) {
	until := (*by)[0]
	if n := len(f.retired); n > 0 {
		until = max(until, f.retired[n-1].until)
	}
	f.retired = append(f.retired, retiree[C, V]{*old, until})
}

// add adds v, unless the front covers probe, which is v or a little greater.
func (f *front[C, V]) add(v, probe *V) bool {
	i, covered, later := f.find(probe)
	switch {
	case covered:
		return false
	case later != nil:
		f.retire(v, later)
		return true
	}
	for i > 0 && f.recent[i-1][1] >= (*v)[1] {
		i--
	}
	end, j := i, i
	for ; j < len(f.recent); j++ {
		if old := &f.recent[j]; coversRest[C](v, old) {
			f.retire(old, v)
		} else if len(*v) == 3 {
			break
		} else {
			f.recent[end] = *old
			end++
		}
	}
	if end > i { // close the gap that the retired ones left
		f.recent, j = slices.Delete(f.recent, end, j), i
	}
	f.recent = slices.Replace(f.recent, i, j, *v)
	return true
}

func (f *front[C, V]) covers(v *V) bool {
	_, covered, _ := f.find(v)
	return covered
}

// find returns how many recent vectors are no greater than v in the second cost, and whether the front
// covers v. If not, later is a recent vector that does so in all but the first cost, or nil.
func (f *front[C, V]) find(v *V) (place int, covered bool, later *V) {
	for n := len(f.recent); n > 0; n /= 2 {
		place += (n + 1) / 2 & ifAtMost(uint64(f.recent[place+n/2][1]), uint64((*v)[1]))
	}
	for i := place - 1; i >= 0; i-- {
		if old := &f.recent[i]; coversRest[C](old, v) {
			if later = old; (*old)[0] <= (*v)[0] {
				return place, true, nil
			}
		} else if len(*v) == 3 {
			break
		}
	}
	for i := len(f.retired) - 1; later != nil && i >= 0 && (*v)[0] < f.retired[i].until; i-- {
		if old := &f.retired[i].costs; coversRest[C](old, v) && (*old)[0] <= (*v)[0] {
			return place, true, nil
		}
	}
	return place, false, later
}

// An indexedFront is a front that is tested far more often than it changes. With three costs, it settles
// most tests by a table, which cuts the range of the second cost into equal cells.
type indexedFront[C word, V vector[C]] struct {
	front[C, V]
	latest, start C // the greatest first cost, and the least second
	shift         int
	ceilings      [cells + 1]C // the least third cost before each cell, or the greatest C
}

const cells = 1024

// index must follow a change, before the next test.
func (f *indexedFront[C, V]) index() {
	if len(f.recent[0]) != 3 {
		return
	}
	f.start = f.recent[0][1]
	f.shift = bits.Len64(uint64(f.recent[len(f.recent)-1][1]-f.start) / cells)
	cell, ceiling := 0, ^C(0)
	for _, v := range f.recent {
		for ; cell <= int((v[1]-f.start)>>f.shift); cell++ {
			f.ceilings[cell] = ceiling
		}
		f.latest, ceiling = max(f.latest, v[0]), v[2]
	}
	for ; cell <= cells; cell++ {
		f.ceilings[cell] = ceiling
	}
}

func (f *indexedFront[C, V]) covers(v *V) bool {
	if len(*v) == 3 {
		cell := min((max((*v)[1], f.start)-f.start)>>(f.shift&63), cells-1)
		if (*v)[2] < f.ceilings[cell+1] {
			return false
		}
		if (*v)[2] >= f.ceilings[cell] && (*v)[0] >= f.latest && len(f.recent) > 0 {
			return true
		}
	}
	return f.front.covers(v)
}
