package dg

import (
	"fmt"
	"math"

	"swe-da/adjoint"
	"swe-da/internal/numeric/ranks"
	"swe-da/mesh"
)

// maxRescueWork is how many factorisations the continuation may take before it is given up.
// The Paper scheme has other equations to fall back on.
var maxRescueWork = [...]int{Paper: 200, Coastal: 600}

// relax solves a step on which Newton's method has stalled, by pseudo-transient
// continuation (Kelley and Keyes, 1998). From the last state it solves
//
//	G(z) + σ (m(z) − m(anchor)) = 0
//
// again and again, each time anchored at the solution before. A large σ is a
// short, easy step. The last has σ = 0, so the adjoint stays exact. Starting
// from σ = 0 first sees whether only the guess was at fault.
func (m *Model) relax(sigma float64, last []float64) bool {
	m.count.rescues++
	anchor, rate := m.pattern.Vector(), 1.5/m.config.Step
	m.scheme.load(anchor, last)
	for limit := m.count.factorisations + maxRescueWork[m.config.Scheme]; m.count.factorisations < limit && sigma < 1e6*rate; {
		m.scheme.hold(sigma, anchor)
		copy(m.z, anchor)
		m.refresh.good = false
		switch {
		case sigma == 0 && m.newton(m.newtonTolerance):
			return true
		case sigma > 0 && m.newton(1e-3):
			copy(anchor, m.z)
			if sigma /= 3; sigma < rate/10 {
				sigma = 0
			}
		default:
			sigma = max(4*sigma, rate)
		}
	}
	m.scheme.hold(0, anchor)
	m.refresh.good = false
	copy(m.z, anchor)
	return false
}

// StepError is a step for which no solution was found.
type StepError struct {
	Time   float64    // that the step was to reach, in seconds from the start
	Cell   int        // where the trouble is greatest
	Where  mesh.Point // the centre of that cell, on the map
	Depth  float64    // of the water there before the step, m
	Reason string
}

func (e *StepError) Error() string {
	return fmt.Sprintf("the step to t = %g s cannot be solved: %s in cell %d near (%.7g, %.7g), where the water was %.3g m deep; "+
		"try a shorter time step, a larger wetting and drying α or a longer ramp, and check the bed and the forcing there",
		e.Time, e.Reason, e.Cell+1, e.Where.X, e.Where.Y, e.Depth)
}

// failure finds the first cell whose equations are not finite, or else the one
// that is furthest from balance for its size.
func (m *Model) failure(at adjoint.Clock, last []float64) error {
	m.scheme.assemble(m.z, m.update[0], nil)
	worst, most := 0, -1.0
	for i, r := range m.update[0][:m.pattern.OwnedLen()] {
		if !finite(r) {
			worst, most = i, math.Inf(1)
			break
		}
		if size := m.scheme.imbalance(i, r); size > most {
			worst, most = i, size
		}
	}
	found := []float64{most, 0, 0}
	if cell := m.scheme.cellOf(worst); cell >= 0 {
		found[1], found[2] = float64(cell), (last[m.stateAt(cell, 0)]+last[m.stateAt(cell, 1)]+last[m.stateAt(cell, 2)])/3
	}
	ranks.Worst(m.group, found)
	e := &StepError{Time: m.time(at), Cell: int(found[1]), Depth: found[2], Reason: "Newton's method does not converge"}
	if e.Where = m.config.Mesh.Centroid(e.Cell); !finite(found[0]) {
		e.Reason = "the state or the forcing is not a finite number"
	}
	m.scheme.forget()
	return e
}
