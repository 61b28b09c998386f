package coast

import (
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/fort19"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/field"
	"swe-da/internal/setup/weather"
	"swe-da/mesh"
)

// addFort19 adds the levels of a fort.19 to a boundary: their mean to its series, and
// the rest node by node. It returns their range during the run.
func (b builder) addFort19(key, path string, boundary *dg.Boundary, part *mesh.Boundary) (span, error) {
	listed := field.List(b.Mesh, b.Mesh.Strings, field.IsOpen)
	places := listed.Places(part)
	if places == nil {
		return span{}, b.c.Errorf(key, "use series instead", "a fort.19 follows the open boundaries of a fort.14, and %q is not one of them", part.Name)
	}
	records, err := fort19.Read(path, len(listed))
	if err == nil {
		err = records.Cover(path, 0, b.End())
	}
	if err != nil {
		return span{}, err
	}
	reach := span{math.Inf(1), math.Inf(-1)}
	for _, row := range records.Rows[:int(min(math.Ceil(b.End()/records.Interval)+1, float64(len(records.Rows))))] {
		levels := input.Pick(row, places)
		reach = span{min(reach.low, slices.Min(levels)), max(reach.high, slices.Max(levels))}
	}
	if impossible(reach.low) || impossible(reach.high) || reach.high-reach.low > 2*highestTide {
		return span{}, b.c.Errorf(key, "give metres, and a level for every node, dry ones too", "the level on %q runs from %.4g to %.4g m, which is more than any tide", part.Name, reach.low, reach.high)
	}
	mean := func(t float64) (sum float64) {
		for _, p := range places {
			sum += records.At(p, t)
		}
		return sum / float64(len(places))
	}
	if series := boundary.Series; series == nil {
		boundary.Series = mean
	} else {
		boundary.Series = func(t float64) float64 { return series(t) + mean(t) }
	}
	ramp := weather.Ramp{Start: boundary.RampStart, Length: boundary.Ramp}
	addNodal(boundary, func(dst []float64, t float64) {
		share, usual := ramp.At(t), mean(t)
		for i, p := range places {
			dst[i] += share * (records.At(p, t) - usual)
		}
	})
	return reach, nil
}

// addNodal gives a boundary one more level that differs from node to node.
func addNodal(boundary *dg.Boundary, add func(dst []float64, t float64)) {
	earlier := boundary.Nodal
	if boundary.Nodal = add; earlier != nil {
		boundary.Nodal = func(dst []float64, t float64) {
			earlier(dst, t)
			add(dst, t)
		}
	}
}
