package gaugefile

import (
	"fmt"
	"slices"
	"sort"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// Signal is a series that drives a boundary.
type Signal struct{ Gauge }

// ReadSignal reads a level or a discharge from a file in any gauge format, or
// from two columns with no header. It must cover a run of that duration.
func ReadSignal(path string, q stations.Quantity, duration float64, o Options) (*Signal, []*input.Error, error) {
	o.Quantity, o.End, o.signal = q, duration, true
	gauges, warnings, err := Read(path, o)
	if err != nil {
		return nil, nil, err
	}
	other := gauges[0].Quantity
	gauges = slices.DeleteFunc(gauges, func(g Gauge) bool { return g.Quantity != q })
	switch {
	case len(gauges) == 0:
		return nil, nil, &input.Error{File: path, Problem: fmt.Sprintf("the file holds a %s, but the boundary needs a %s", other, q), Fix: fmt.Sprintf("head the column %q, or name it in %s", q, o.Key("columns.value"))}
	case len(gauges) > 1:
		var names []string
		for _, g := range gauges {
			names = append(names, g.Station)
		}
		return nil, nil, &input.Error{File: path, Problem: "the file has several series: " + input.List(names), Fix: "set " + o.Key("station") + " to one of them"}
	case len(gauges[0].Times) == 0:
		return nil, nil, &input.Error{File: path, Fix: "check its column of values; to use flagged ones, set " + o.Key("keep_flagged") + " = true",
			Problem: fmt.Sprintf("the series has no usable values: %d are missing and %d are flagged as doubtful", gauges[0].Missing, gauges[0].Flagged)}
	}
	s := &Signal{gauges[0]}
	if err := s.skipped.Cover(o.Clock, path, s.Times[0], s.Times[len(s.Times)-1], duration); err != nil {
		return nil, nil, err
	}
	return s, append(warnings, s.Gaps(o.Clock, duration)...), nil
}

// At interpolates linearly. Beyond either end the last value holds.
func (s *Signal) At(t float64) float64 {
	i := sort.SearchFloat64s(s.Times, t)
	switch {
	case i == len(s.Times):
		return s.Values[i-1]
	case i == 0 || s.Times[i] == t:
		return s.Values[i]
	}
	w := (t - s.Times[i-1]) / (s.Times[i] - s.Times[i-1])
	return s.Values[i-1] + w*(s.Values[i]-s.Values[i-1])
}
