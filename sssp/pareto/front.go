package pareto

import (
	"math/bits"
	"slices"
)

// A front is a set of vectors that tells whether one of them covers another vector: is no greater in
// any cost. The rest of a vector is all but its first cost.
//
// Vectors come nearly in order of their first cost. So that cost seldom decides, and most tests need
// only the recent vectors: the few whose rest no other covers. If none of those covers the rest of a
// vector, nothing covers it. If one does, but has a greater first cost, the vector has come late, and
// only then are the others consulted.
type front[C word, V vector[C]] struct {
	recent  []V             // in order of the second cost; with three costs, the third then falls
	retired []retiree[C, V] // those that were recent, in order of until
	late    *front[C, V]    // those that came late, which are nearly in order among themselves
}

// A retiree gave way to a vector whose first cost is until. From there on, that one covers all it does.
type retiree[C word, V vector[C]] struct {
	costs V
	until C
}

// add adds v, unless the front covers probe, which is v or a little greater.
func (f *front[C, V]) add(v, probe *V) bool {
	i, covered, late := f.find(probe)
	switch {
	case covered:
		return false
	case late:
		if f.late == nil {
			f.late = new(front[C, V])
		}
		return f.late.add(v, probe)
	}
	for i > 0 && f.recent[i-1][1] >= (*v)[1] {
		i--
	}
	end, j := i, i
	for ; j < len(f.recent); j++ {
		if old := &f.recent[j]; coversRest[C](v, old) {
			f.retire(old, (*v)[0])
		} else if len(*v) == 3 {
			break
		} else {
			f.recent[end] = *old
			end++
		}
	}
	if end > i { // close the gap behind those that stay
		f.recent, j = slices.Delete(f.recent, end, j), i
	}
	f.recent = slices.Replace(f.recent, i, j, *v)
	return true
}

func (f *front[C, V]) retire(old *V, until C) {
	all := append(f.retired, retiree[C, V]{*old, until})
	for i := len(all) - 1; i > 0 && all[i-1].until > until; i-- {
		all[i-1], all[i] = all[i], all[i-1]
	}
	f.retired = all
}

func (f *front[C, V]) covers(v *V) bool {
	_, covered, late := f.find(v)
	return covered || late && f.late != nil && f.late.covers(v)
}

// find returns how many recent vectors are no greater than v in the second cost, and whether a recent or
// retired vector covers v. If none does, it also tells whether v is late.
func (f *front[C, V]) find(v *V) (place int, covered, late bool) {
	for n := len(f.recent); n > 0; n /= 2 {
		place += (n + 1) / 2 & ifAtMost(uint64(f.recent[place+n/2][1]), uint64((*v)[1]))
	}
	for i := place - 1; i >= 0; i-- {
		if old := &f.recent[i]; coversRest[C](old, v) {
			if late = true; (*old)[0] <= (*v)[0] {
				return place, true, false
			}
		} else if len(*v) == 3 {
			break
		}
	}
	for i := len(f.retired) - 1; late && i >= 0 && (*v)[0] < f.retired[i].until; i-- {
		if old := &f.retired[i].costs; coversRest[C](old, v) && (*old)[0] <= (*v)[0] {
			return place, true, false
		}
	}
	return place, false, late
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
