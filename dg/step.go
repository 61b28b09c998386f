package dg

import (
	"fmt"

	"swe-da/adjoint"
)

// RestartEvery is how often the solver forgets what it has learnt from earlier
// steps. It does so at the start of a run, and after every step whose K is a
// multiple of this. A new Model that goes on from there gives the same bits.
const RestartEvery = 48

// Step implements adjoint.Model. If it finds no solution it returns a *StepError.
func (m *Model) Step(dst []float64, at adjoint.Clock, past [][]float64) error {
	if err := m.prepare(at, dst, past); err != nil {
		return err
	}
	if (at.K-1)%RestartEvery == 0 {
		m.refresh = refresh{}
		m.scheme.forget()
	}
	factorisations := m.count.factorisations
	m.scheme.begin(at, past)
	solved := m.newton(m.newtonTolerance) || m.relax(0, past[0]) || m.scheme.fallBack(at, past) && m.relax(0, past[0])
	if !solved {
		return m.failure(at, past[0])
	}
	m.scheme.conserve()
	m.refresh.endSolve()
	m.cacheFactors(at, m.count.factorisations > factorisations)
	m.scheme.store(dst, m.z)
	return nil
}

// prepare checks the arguments of a step, and readies the solver.
func (m *Model) prepare(at adjoint.Clock, z []float64, past [][]float64) error {
	if at.K < 1 || len(past) != min(at.K, 2) {
		return fmt.Errorf("dg: step %d of a run cannot follow from %d states", at.K, len(past))
	}
	if n := m.shape.State; len(z) != n || len(past[0]) != n || len(past[len(past)-1]) != n {
		return fmt.Errorf("dg: every state needs %d values", n)
	}
	if m.solver == nil {
		m.solver = newSolver(m.pattern, m.team, m.config.Tolerance)
	}
	return nil
}
