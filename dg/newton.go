package dg

import "math"

const (
	maxNewton   = 30 // factorisations in one solve
	maxHalvings = 8  // of one Newton step
	// maxGrowth is how much worse a step of the Coastal scheme may make things and still be taken whole.
	// A gate that opens often does, and the next factors put it right. Whole steps can also go round
	// in a circle, so after the first few only every other one is.
	maxGrowth = 4
	// Corrections below these that no longer shrink are rounding error: the
	// first with any factors, and the second with fresh ones.
	noise, freshNoise = 1e-11, 1e-8
)

// size measures a correction, in m and m/s.
type size struct{ length, largest float64 }

// newton solves G(z) = 0 from the guess in m.z, and reports whether it did.
//
// It iterates with the factors at hand for as long as that pays, and otherwise
// factorises the exact Jacobian. Progress is measured by the correction that the
// same factors give next (Deuflhard's natural monotonicity test), which no
// scaling of the equations affects, and a step that makes none is halved.
func (m *Model) newton(tolerance float64) bool {
	if m.refresh.good {
		if done, _ := m.iterate(m.correctionAt(m.z), tolerance); done {
			return true
		}
	}
	for n := range maxNewton {
		m.scheme.assemble(m.z, m.update[0], m.jacobian)
		m.factorise(m.jacobian, false)
		first := m.correction(m.z)
		if math.IsInf(first.length, 1) {
			break
		}
		done, moved := m.iterate(first, tolerance)
		if done || !moved && first.largest < freshNoise {
			return true
		}
		if !moved && m.config.Scheme == Coastal && (n < 4 || n%2 == 0) && m.tried.length < maxGrowth*first.length {
			m.z, m.trial = m.trial, m.z
			continue
		}
		if !moved && !m.backtrack(first) {
			break
		}
	}
	m.refresh.good = false
	return false
}

// iterate improves m.z with fixed factors and Anderson's acceleration, starting
// from the correction in m.update. It ends when the next correction would be
// below the tolerance, or when new factors would get there sooner. If it has not
// moved, m.trial holds the step that failed.
func (m *Model) iterate(now size, tolerance float64) (done, moved bool) {
	m.anderson.Reset()
	for n, rate := 0, 1.0; !math.IsInf(now.length, 1); n++ {
		if now.largest*min(max(2*rate, 0.05), 1) <= tolerance {
			m.space.Add(m.z, 1, 1, m.update[0])
			m.scheme.confine(m.z)
			return true, true
		}
		if n > 1 && now.largest*math.Pow(rate, m.factorCost) > max(tolerance, noise) {
			break
		}
		m.space.Add(m.trial, 0, 1, m.z)
		m.anderson.Next(m.trial, m.update[0])
		m.scheme.confine(m.trial)
		m.scheme.reassemble(m.trial, m.z, m.update[0], tolerance)
		next := m.correction(m.trial)
		m.tried = next
		if !(next.length < 0.9*now.length) {
			return now.largest < noise, moved
		}
		m.z, m.trial = m.trial, m.z
		rate, now, moved = max(next.length/now.length, next.largest/now.largest), next, true
	}
	return false, moved
}

// backtrack shortens the step from m.z to m.trial until it makes progress.
func (m *Model) backtrack(first size) bool {
	fraction := 1.0
	for range maxHalvings {
		fraction /= 2
		m.space.Add(m.trial, 0.5, 0.5, m.z)
		if m.correctionAt(m.trial).length < (1-fraction/10)*first.length {
			m.z, m.trial = m.trial, m.z
			return true
		}
	}
	return false
}

func (m *Model) correctionAt(z []float64) size {
	m.scheme.assemble(z, m.update[0], nil)
	return m.correction(z)
}

// correction turns the residual at z, in m.update, into the change of z that the factors give.
func (m *Model) correction(z []float64) size {
	m.frontal.Solve(m.update[:], m.update[:], m.factors, false)
	m.refresh.last++
	m.count.solves++
	return m.scheme.temper(z)
}
