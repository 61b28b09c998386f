package dg

import (
	"math"

	"swe-da/adjoint"
)

const (
	gravity = 9.81
	// Densities, in kg/m³.
	airDensity   = 1.293
	waterDensity = 997
)

// forcing is the Forcing at one time, with what its derivative by θ needs.
type forcing struct {
	Forcing
	time float64
	// head is the air's pressure over the density of water, less g times the
	// equilibrium tide, at each node. It is nil where there is neither.
	head []float64

	base   Forcing     // with θ = 0, where there are corrections
	byTide [][]float64 // by opening, place and constituent, amplitude before phase; nil unless the tide is a control
}

// zeroForcing has a stress only if the air is asked for.
func (f *fixed) zeroForcing(air bool) (z Forcing) {
	for _, o := range f.openings {
		z.Signal = append(z.Signal, make([]float64, len(o.share)))
	}
	for k := 0; k < 2 && air && f.config.Weather != nil; k++ {
		z.Stress[k] = make([]float64, len(f.depth))
	}
	return z
}

func (f *Forcing) clear() {
	for _, signal := range f.Signal {
		clear(signal)
	}
	clear(f.Stress[0])
	clear(f.Stress[1])
}

func (f *fixed) newForcing(air bool) *forcing {
	z := &forcing{Forcing: f.zeroForcing(air)}
	if air && (f.config.Weather != nil || f.config.Potential != nil) {
		z.head = make([]float64, len(f.depth))
	}
	if len(f.corrections) > 0 {
		z.base = f.zeroForcing(air)
	}
	if f.tide.len() > 0 {
		for _, o := range f.openings {
			z.byTide = append(z.byTide, make([]float64, 2*len(o.Tide)*len(o.share)))
		}
	}
	return z
}

func (f *forcing) bytes() int {
	values := len(f.head) + 2*len(f.Stress[0]) + 2*len(f.base.Stress[0])
	for _, byTide := range f.byTide {
		values += len(byTide)
	}
	return 8 * values
}

// setForcing evaluates all of dst at time t.
func (m *Model) setForcing(dst *forcing, t float64) {
	m.setAir(dst, t)
	m.setSignals(dst, t)
}

// setSignals evaluates the open boundaries at time t, and applies the corrections.
func (m *Model) setSignals(dst *forcing, t float64) {
	dst.time = t
	for i := range m.openings {
		o := &m.openings[i]
		if dst.byTide == nil {
			o.evaluate(dst.Signal[i], nil, t, nil)
		} else {
			o.evaluate(dst.Signal[i], dst.byTide[i], t, o.ofTide(m.tide.of(m.params)))
		}
		if len(m.corrections) > 0 {
			o.evaluate(dst.base.Signal[i], nil, t, nil)
		}
	}
	for k := range dst.Stress {
		copy(dst.base.Stress[k], dst.Stress[k])
	}
	for i, c := range m.config.Corrections {
		c.Apply(&dst.Forcing, &dst.base, t, m.corrections[i].of(m.params))
	}
}

// setAir evaluates the weather and the tidal potential at time t.
func (m *Model) setAir(dst *forcing, t float64) {
	c := &m.config
	if c.Potential == nil {
		clear(dst.head)
	} else {
		c.Potential.At(dst.head, t)
		for i := range dst.head {
			dst.head[i] *= -gravity
		}
	}
	if c.Weather == nil {
		return
	}
	c.Weather.At(m.air, t)
	given := dst.Stress[0]
	if c.WindDrag != nil {
		c.WindDrag.At(given, m.air, t)
	}
	for i, a := range m.air {
		speed := math.Sqrt(a.WindX*a.WindX + a.WindY*a.WindY)
		drag := (0.75 + 0.067*speed) * 1e-3 // Garratt's
		if c.WindDrag != nil {
			drag = given[i]
		} else if c.MaxDrag > 0 {
			drag = min(drag, c.MaxDrag)
		}
		stress := drag * (airDensity / waterDensity) * speed
		dst.Stress[0][i], dst.Stress[1][i] = stress*a.WindX, stress*a.WindY
		dst.head[i] += a.Pressure / waterDensity
	}
}

// forcedByParams reports whether θ changes the forcing.
func (f *fixed) forcedByParams() bool { return f.tide.len() > 0 || len(f.corrections) > 0 }

// forcingTangent sets dst to the change of f that a change of θ causes.
func (m *Model) forcingTangent(dst *Forcing, f *forcing, params []float64) {
	dst.clear()
	for i, byTide := range f.byTide {
		tide := m.openings[i].ofTide(m.tide.of(params))
		for j, derivative := range byTide {
			dst.Signal[i][j/len(tide)] += derivative * tide[j%len(tide)]
		}
	}
	for i, c := range m.config.Corrections {
		c.Apply(dst, &f.base, f.time, m.corrections[i].of(params))
	}
}

// forcingAdjoint adds the transpose of forcingTangent, applied to seed, to params.
func (m *Model) forcingAdjoint(params []float64, f *forcing, seed *Forcing) {
	for i, byTide := range f.byTide {
		tide := m.openings[i].ofTide(m.tide.of(params))
		for place, weight := range seed.Signal[i] {
			for j, derivative := range byTide[place*len(tide):][:len(tide)] {
				tide[j] += derivative * weight
			}
		}
	}
	for i, c := range m.config.Corrections {
		c.Transpose(m.corrections[i].of(params), &f.base, seed, f.time)
	}
}

func (m *Model) time(at adjoint.Clock) float64 { return float64(at.Start+at.K) * m.config.Step }
