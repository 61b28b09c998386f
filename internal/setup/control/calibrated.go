package control

import (
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/setup/field"
)

// coefficient is the field that the friction control scales.
type coefficient struct {
	name, unit string
	attribute  string // in a fort.13
	values     []float64
}

func coefficientOf(law dg.Friction) coefficient {
	switch law := law.(type) {
	case dg.Manning:
		return coefficient{"Manning's n", "s/m^(1/3)", field.Manning, law.N}
	case dg.Linear:
		return coefficient{"linear drag", "m/s", field.Drag, law.Drag}
	case dg.Quadratic:
		return coefficient{"quadratic Cf", "", field.Quadratic, law.Cf}
	case dg.Hybrid:
		return coefficient{"hybrid Cf", "", field.Quadratic, law.Cf}
	}
	return coefficient{}
}

// Calibrated returns the model that params describe, with no controls left.
func (s *Set) Calibrated(params []float64) dg.Config {
	model := s.model
	model.Controls, model.Depth = dg.Controls{}, s.Depth(params)
	if s.friction != nil {
		model.Friction = scaleFriction(model.Friction, s.friction.of(params))
	}
	if s.tide != nil {
		model.Boundaries = shiftTide(model.Boundaries, s.tide.of(params))
	}
	return model
}

func scaleFriction(law dg.Friction, logFactor []float64) dg.Friction {
	values := slices.Clone(coefficientOf(law).values)
	for node := range values {
		values[node] *= math.Exp(logFactor[node])
	}
	switch law := law.(type) {
	case dg.Manning:
		return dg.Manning{N: values}
	case dg.Linear:
		return dg.Linear{Drag: values}
	case dg.Quadratic:
		return dg.Quadratic{Cf: values}
	case dg.Hybrid:
		law.Cf = values
		return law
	}
	return law
}

func shiftTide(boundaries []dg.Boundary, change []float64) []dg.Boundary {
	boundaries = slices.Clone(boundaries)
	for i := range boundaries {
		tide := slices.Clone(boundaries[i].Tide)
		for j := range tide {
			tide[j].Amplitude, tide[j].Phase = shiftHarmonic(tide[j].Amplitude, tide[j].Phase, change[0], change[1])
			change = change[2:]
		}
		boundaries[i].Tide = tide
	}
	return boundaries
}

// shiftHarmonic returns new amplitudes and phases.
func shiftHarmonic(amplitude, phase []float64, logFactor, lag float64) (a, p []float64) {
	for _, x := range amplitude {
		a = append(a, x*math.Exp(logFactor))
	}
	for _, x := range phase {
		p = append(p, x+lag)
	}
	return a, p
}
