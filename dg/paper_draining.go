package dg

import (
	"swe-da/adjoint"
	"swe-da/wetdry"
)

// BDF2 starts a step from (4 d_{k−1} − d_{k−2}) / 3. Where a flat has just
// drained that is less than no water, and as d is positive the step may have no
// solution at all. Only then, and after all else has failed, the step is taken
// by backward Euler. Its derivative is that of the equations that were solved.

// draining reports whether d has fallen by half anywhere in the step before.
func (m *paper) draining(at adjoint.Clock, past [][]float64) bool {
	if at.K <= 2 {
		return false
	}
	for i := 0; i < len(past[0]); i += 3 {
		now, before := past[0][i], past[1][i]
		if before-now < m.leastAlpha/2 { // log d has a slope of at most 1/α
			continue
		}
		alpha := m.config.Alpha[m.config.Mesh.Cells[i/9][i/3%3]]
		dNow, _ := wetdry.Depth(now, alpha)
		if dBefore, _ := wetdry.Depth(before, alpha); dBefore > 2*dNow {
			return true
		}
	}
	return false
}

// fallBack turns a draining step into one of backward Euler.
func (m *paper) fallBack(at adjoint.Clock, past [][]float64) bool {
	if !m.draining(at, past) {
		return false
	}
	m.setPast(false, past)
	return true
}

// wasSecond finds the order of the step that led to z, a vector of the
// pattern's order: the one whose equations z satisfies.
func (m *paper) wasSecond(at adjoint.Clock, z []float64, past [][]float64) bool {
	if !m.draining(at, past) {
		return at.K > 2
	}
	miss := func(second bool) float64 {
		m.setPast(second, past)
		m.assemble(z, m.update[0], nil)
		length, _ := m.space.Norms(m.update[0])
		return length
	}
	m.setForcing(m.forcing, m.time(at))
	m.setOutside(m.forcing)
	return miss(true) <= miss(false)
}
