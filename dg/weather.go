package dg

import (
	"math"

	"swe-da/internal/numeric/kernel"
)

// Densities, in kg/m³.
const (
	airDensity   = 1.293
	waterDensity = 997
)

// setWeather evaluates the weather at time t, and puts in place of the wind its
// stress, with Garratt's drag coefficient, and divides all by the density of water.
func (m *Model) setWeather(t float64) {
	if m.config.Weather == nil {
		return
	}
	m.config.Weather.At(m.air, t)
	for i, a := range m.air {
		speed := math.Sqrt(a.WindX*a.WindX + a.WindY*a.WindY)
		drag := (0.75 + 0.067*speed) * 1e-3
		if m.config.MaxDrag > 0 {
			drag = min(drag, m.config.MaxDrag)
		}
		stress := drag * (airDensity / waterDensity) * speed
		m.air[i] = Air{stress * a.WindX, stress * a.WindY, a.Pressure / waterDensity}
	}
}

// gatherAir fills a batch from what setWeather left.
func (m *Model) gatherAir(dst *kernel.Air, first int) {
	for lane := range width {
		for k, node := range m.nodes[m.cellAt(first, lane)] {
			a := &m.air[node]
			dst.Stress[0][k][lane], dst.Stress[1][k][lane], dst.Pressure[k][lane] = a.WindX, a.WindY, a.Pressure
		}
	}
}
