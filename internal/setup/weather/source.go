package weather

import (
	"swe-da/dg"
	"swe-da/internal/format/input"
)

// Source is weather at the nodes that Options.Nodes lists. It is safe for concurrent use.
type Source interface {
	// Fill gives the weather t seconds after the start, at as many of them as dst has room for, from the first-th on.
	Fill(dst []dg.Air, first int, t float64)
}

// From returns a source's weather at its nodes from the first-th on.
func From(s Source, first int) dg.Weather { return from{s, first} }

type from struct {
	Source
	first int
}

func (w from) At(dst []dg.Air, t float64) { w.Fill(dst, w.first, t) }

// atNodes returns the entries, of a field on the mesh or nil, at the nodes that are to have weather.
func atNodes[T any](o Options, field []T) []T {
	if o.Nodes == nil || field == nil {
		return field
	}
	return input.Pick(field, o.Nodes)
}

// InvertedBarometer returns a function that adds to the level at some nodes the
// height by which the air pressure there, if below its usual value, lifts the sea.
func InvertedBarometer(w dg.Weather) func(dst []float64, t float64) {
	return func(dst []float64, t float64) {
		air := make([]dg.Air, len(dst))
		w.At(air, t)
		for i, a := range air {
			dst[i] += (ambient - a.Pressure) / (waterDensity * 9.81)
		}
	}
}
