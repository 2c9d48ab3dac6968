package pareto

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/kprio/kprio/sssp/graph"
)

// A Cost is the sum of one cost over a route. Those of one cost in one graph can be compared with ==.
type Cost struct {
	units uint64
	unit  unit
}

// Uint64 returns the sum if that cost's weights are integers.
func (c Cost) Uint64() (sum uint64, ok bool) {
	if c.unit.real {
		return 0, false
	}
	return c.units, true
}

// Float64 returns the float64 that is nearest to the sum.
func (c Cost) Float64() float64 {
	if c.unit.places == 0 {
		return float64(c.units)
	}
	sum, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", c.units, -c.unit.places), 64) // +Inf if it is too large
	return sum
}

// String returns the sum in the fewest digits, such as "7" or "2.5". A real below 1e-6 or from 1e21
// up has an exponent.
func (c Cost) String() string {
	switch x := c.Float64(); {
	case c.unit.places == 0:
		return strconv.FormatUint(c.units, 10)
	case x != 0 && x < 1e-6 || x >= 1e21:
		return strconv.FormatFloat(x, 'e', -1, 64)
	default:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
}

const (
	// roomy is a total of one cost over all arcs up to which no sum in a search can overflow.
	roomy = 1 << 62
	// overflowed stands for every sum that is too large.
	overflowed = math.MaxUint64 - 1
	// infinite is the distance where there is no route, and the limit of a cost that has none.
	infinite = math.MaxUint64
)

// add returns a + b, or overflowed.
func add(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return min(sum|-carry, overflowed)
}

// whole rounds x, which is not negative, down to an integer no greater than overflowed.
func whole(x float64) uint64 {
	if x >= 1<<64 {
		return overflowed
	}
	return uint64(x)
}

// A unit is the power of ten in which a cost is counted. The search adds only whole numbers, so its
// sums do not depend on their order, and 0.1 + 0.2 ties with 0.3.
type unit struct {
	places  int // the unit is 10^-places
	real    bool
	rounded bool // some weight is not a whole number of units
}

// inUnits returns the weights of g as whole numbers.
func inUnits(g *graph.Graph) ([]uint64, unit) {
	switch {
	case g.Uint32 != nil:
		return weights[uint64](g.Uint32), unit{}
	case g.Uint64 != nil:
		return weights[uint64](g.Uint64), unit{}
	case g.Float32 != nil:
		return realsInUnits(weights[float64](g.Float32))
	default:
		return realsInUnits(weights[float64](g.Float64))
	}
}

func weights[T uint64 | float64, W graph.Weight](f *graph.Flat[W]) []T {
	all := make([]T, len(f.Arcs))
	for i, arc := range f.Arcs {
		all[i] = T(arc.Weight)
	}
	return all
}

// realsInUnits takes the fewest decimal places that hold every weight, up to mostPlaces.
func realsInUnits(reals []float64) ([]uint64, unit) {
	most := mostPlaces(reals)
	u := unit{places: min(0, most), real: true}
	for _, x := range reals {
		for !u.rounded && u.value(u.nearest(x)) != x {
			if u.rounded = u.places == most; !u.rounded {
				u.places++
			}
		}
	}
	units := make([]uint64, len(reals))
	for i, x := range reals {
		if x > 0 {
			units[i] = max(1, whole(u.nearest(x)))
		}
	}
	return units, u
}

// mostPlaces returns the most decimal places with which the total of all weights is roomy. So that a
// few huge weights do not flatten the others, it gives the median weight 12 digits in any case.
func mostPlaces(reals []float64) int {
	var total float64
	var sample []float64
	for i, x := range reals {
		if total += x; x > 0 && (len(sample) < 1000 || i%101 == 0) {
			sample = append(sample, x)
		}
	}
	if total == 0 {
		return 0
	}
	slices.Sort(sample)
	places := max(math.Log10(roomy/2)-math.Log10(total), 12-math.Log10(sample[len(sample)/2]))
	return int(min(math.Floor(places), 308))
}

// nearest returns x as a whole number of units.
func (u unit) nearest(x float64) float64 { return math.Round(x * math.Pow10(u.places)) }

func (u unit) value(units float64) float64 { return units / math.Pow10(u.places) }

// atMost returns the most units that do not exceed limit.
func (u unit) atMost(limit float64) uint64 {
	units := u.nearest(limit)
	if u.value(units) > limit {
		units--
	}
	return whole(units)
}

// check returns an error if the sum is too large to hold, or too small to trust.
func (c Cost) check() error {
	switch {
	case c.units >= overflowed || c.unit.places < 0 && math.IsInf(c.Float64(), 0):
		return ErrOverflow
	case c.unit.rounded && 0 < c.units && c.units < 1e6:
		return fmt.Errorf("its weights span too many orders of magnitude: they were rounded to multiples of 1e%d, and it is only %v", -c.unit.places, c)
	}
	return nil
}
