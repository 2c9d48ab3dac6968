package report

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// Axis is a label and a scale. A linear axis includes 0 unless Tight.
type Axis struct {
	Label string
	Scale Scale
	Tight bool
	Ticks []Tick // nil for automatic ones
}

// Tick is a labelled position on an Axis.
type Tick struct {
	Value float64
	Label string
}

// Scale is how an Axis spaces values. A logarithmic axis that has to show 0 is
// linear from there to 1.
type Scale int

// The scales. A logarithmic one's value is its base.
const (
	Linear Scale = 0
	Log2   Scale = 2
	Log10  Scale = 10
)

func (a Axis) shows(v float64) bool {
	return !math.IsNaN(v) && !math.IsInf(v, 0) && (a.Scale == Linear || v >= 0)
}

func (a Axis) apply(axis *plot.Axis, values []float64) {
	axis.Label.Text = Printable(a.Label)
	for _, tick := range a.Ticks {
		values = append(values, tick.Value)
	}
	if len(values) == 0 {
		values = []float64{1}
	}
	low, high := slices.Min(values), slices.Max(values)
	var ticks plot.ConstantTicks
	if a.Scale == Linear {
		if !a.Tight {
			low, high = min(low, 0), max(high, 0)
		}
		axis.Min, axis.Max = low, high+(high-low)/25
		if low == high {
			axis.Max = high + max(1, math.Abs(high))
		}
		ticks = roundTicks(axis.Min, axis.Max)
	} else {
		ticks = powerTicks(float64(a.Scale), low, high)
		axis.Min, axis.Max = ticks[0].Value, ticks[len(ticks)-1].Value
		axis.Scale = logScale{}
	}
	if a.Ticks != nil {
		ticks = nil
		for _, tick := range a.Ticks {
			ticks = append(ticks, plot.Tick{Value: tick.Value, Label: Printable(tick.Label)})
		}
	}
	axis.Tick.Marker = ticks
}

// roundTicks returns up to 8 multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	least := (high - low) / 7
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	step := 10 * unit
	for _, factor := range []float64{5, 2, 1} {
		if factor*unit >= least {
			step = factor * unit
		}
	}
	for n := range 8 {
		if v := (math.Ceil(low/step) + float64(n)) * step; v <= high {
			ticks = append(ticks, plot.Tick{Value: v, Label: shortNumber(v)})
		}
	}
	return ticks
}

// powerTicks returns two or more powers of base that span low to high, and 0 if low is.
func powerTicks(base, low, high float64) (ticks []plot.Tick) {
	const rounding = 1e-9
	if low == 0 {
		ticks, low, high = []plot.Tick{{Value: 0, Label: "0"}}, 1, max(high, 1)
	}
	first := int(math.Floor(math.Log(low)/math.Log(base) + rounding))
	last := max(first+1, int(math.Ceil(math.Log(high)/math.Log(base)-rounding)))
	labelEvery := (last-first)/9 + 1
	for exponent := first; exponent <= last; exponent++ {
		tick := plot.Tick{Value: math.Pow(base, float64(exponent))}
		if (exponent-first)%labelEvery == 0 {
			tick.Label = shortNumber(tick.Value)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

func shortNumber(v float64) string {
	text := func(v float64) string { return strconv.FormatFloat(v, 'g', 7, 64) }
	for i, suffix := range []string{"G", "M", "k"} {
		unit := math.Pow10(9 - 3*i)
		if v >= max(unit, 1e4) && v < 1e12 && math.Mod(v, unit/10) == 0 {
			return text(v/unit) + suffix
		}
	}
	return text(v)
}

type logScale struct{}

func (logScale) Normalize(low, high, v float64) float64 {
	position := func(v float64) float64 {
		if low == 0 && v < 1 {
			return v - 1
		}
		return math.Log(v)
	}
	return (position(v) - position(low)) / (position(high) - position(low))
}
